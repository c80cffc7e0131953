"""Depths between the durations at which they are known."""

import numpy as np

from engine.core.arrays import Array


def between_durations(known: Array, depths: Array, minutes: Array) -> Array:
    """Straight on log paper, and beyond each end along the last piece, with a slope from 0 to 1.

    ``depths`` has a row for each ``known`` duration, and the result one for each of ``minutes``.
    """
    right = np.clip(np.searchsorted(known, minutes), 0, len(known) - 1)
    if len(known) == 1:
        return np.asarray(depths[right])
    piece = np.maximum(right, 1) - 1
    with np.errstate(all="ignore"):
        slopes = np.diff(np.log(depths), axis=0)[piece] / np.diff(np.log(known))[piece, None]
        is_outside = (minutes < known[0]) | (minutes > known[-1])
        slopes[is_outside] = np.clip(slopes[is_outside], 0.0, 1.0)
        return np.asarray(depths[right] * (minutes / known[right])[:, None] ** slopes)
