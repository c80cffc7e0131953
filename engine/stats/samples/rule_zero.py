"""From observations to a progressive Type-II sample, by Kusanagi and Fukuda's Rule 0."""

import numpy as np

from engine.core import limits
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.stats.samples.observations import Observations
from engine.stats.samples.views import Ordered, Ranges, Sample


def censoring_stage(values: Array, bound: Array) -> Array:
    """Rule 0: the index of the first of the rising ``values`` that is at or above ``bound``."""
    if values.ndim == 1:
        return np.searchsorted(values, bound, side="left")
    return np.asarray((values < bound).sum(axis=0))


def sample_of(observations: Observations) -> Sample:
    """The observations as a batch of one, with an ordered view where they allow one."""
    lower = observations.lower
    if observations.is_truncated:
        lower = np.maximum(lower, observations.entry)
    arrays = (lower, observations.upper, observations.count, observations.entry)
    ranges = Ranges(*(array[:, None] for array in arrays))
    try:
        ordered, is_exact = _ordered(observations)
    except InputError as reason:
        return Sample(ranges, why_unordered=reason.with_traceback(None))
    return Sample(None if is_exact else ranges, ordered)


def _ordered(observations: Observations) -> tuple[Ordered, bool]:
    """The ordered view, and whether every bound is itself a kept value."""
    exact, above = observations.is_exact, observations.upper == np.inf
    for unfit, cause in (
        (observations.entry > -np.inf, "This row has an entry point."),
        (~exact & ~above, "This row is known only as a range or an upper bound."),
    ):
        if unfit.any():
            raise InputError(cause, int(observations.row[unfit.argmax()]))
    if not exact.any():
        raise InputError("No value is known exactly.")
    if observations.count[exact].sum() > limits.TABLE_ROWS:
        raise InputError(f"There are more than {limits.TABLE_ROWS:,} exact values.")
    values = np.sort(np.repeat(observations.lower[exact], observations.count[exact].astype(int)))
    bounds = observations.lower[above]
    stage = censoring_stage(values, bounds)
    if (stage == len(values)).any():
        raise InputError(
            "This bound lies above every exact value. Rule 0 would have to lower it, which would "
            "understate the design value.",
            int(observations.row[above][stage.argmax()]),
        )
    at_value = values[stage] == bounds
    # A unit known to outlast a tied value has outlasted all of its copies.
    stage = np.where(at_value, np.searchsorted(values, bounds, side="right") - 1, stage)
    removed = np.bincount(stage, observations.count[above], len(values)).astype(float)
    return Ordered(values[:, None], removed[:, None]), bool(at_value.all())
