"""Numbers that stand for a missing value."""

import numpy as np

from engine.core.arrays import Array

_NEGATIVE = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0)
_POSITIVE = (99.99, 999.9, 999.99, 9999.0, 9999.9, 32766.0, 32767.0, 99999.0, 1e20, 1e30)
_POSSIBLE = (99.9, 888.8, 999.0, 8888.0)
"""These could be true values, so they are codes only where they recur."""


def missing_codes(values: Array) -> Array:
    """Which values are codes such as −9999: those that the other values show cannot be data."""
    recurring = [code for code in _POSSIBLE if np.count_nonzero(values == code) > 1]
    negative, positive = np.isin(values, _NEGATIVE), np.isin(values, (*_POSITIVE, *recurring))
    if not (negative.any() or positive.any()):
        return negative
    rest = values[~(negative | positive) & np.isfinite(values)]
    if not rest.size:
        return np.asarray(negative | positive)
    low, high = rest.min(), rest.max()
    far_below = values < 1.5 * low if low < 0 else True
    return np.asarray((negative & far_below) | (positive & (values > 5 * max(high, 0.0))))


def doubtful_codes(values: Array) -> list[float]:
    """The ends of a series that look like codes, though nothing proves it."""
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) < 4:
        return []
    suspects = []
    if distinct[-1] in (*_POSITIVE, *_POSSIBLE) and distinct[-1] > 1.5 * distinct[-2]:
        suspects.append(distinct[-1])
    if distinct[0] < 0 < distinct[1] and distinct[0] == round(distinct[0]):
        suspects.append(distinct[0])
    return suspects
