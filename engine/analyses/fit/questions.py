"""Design questions the other way round: a storm's return period, and the risk over a life."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from engine.analyses.fit.fitting import interval_request
from engine.analyses.fit.result import Fit, details_of
from engine.core import limits
from engine.core.arrays import Array, finite
from engine.core.errors import InputError
from engine.data.tables import Record
from engine.stats.intervals.request import FIRST_LEVEL

_LOGITS = np.linspace(-12.0, math.log(limits.RETURN_PERIOD), 34)


@dataclass(frozen=True)
class Rarity:
    """The return period of ``value`` and the risk of passing it within ``life`` years, with limits.

    A period of None is longer than `limits.RETURN_PERIOD`. With ``has_interval`` off, the limits
    are all None.
    """

    value: float
    life: float
    period: float | None
    period_lower: float | None
    period_upper: float | None
    risk: float
    risk_lower: float | None
    risk_upper: float | None
    has_interval: bool


def risk_over_life(record: Record, period: float, life: float) -> float:
    """The chance of at least one exceedance: of Poisson peaks, or of independent years."""
    if record.table.peaks:
        return -math.expm1(-life / period)
    return 1.0 if period <= 1 else -math.expm1(life * math.log1p(-1 / period))


def _crossings(fit: Fit, working: float) -> list[float]:
    """The logits at which the lower and the upper limit of the level reach this value."""
    details = details_of(fit)
    sign = -1.0 if details.model.record.table.minima else 1.0
    grids = [np.sort(sign * _LOGITS)] * 2
    crossings = [math.nan, math.nan]
    for _ in range(3):
        found = details.interval.limits(
            interval_request(fit, -scipy.special.log_expit(-np.concatenate(grids)))
        )
        split = FIRST_LEVEL + len(grids[0])
        for side, curve in enumerate((found.lower[FIRST_LEVEL:split, 0], found.upper[split:, 0])):
            known = ~np.isnan(curve)
            if known.sum() < 2:
                continue
            grid, curve = grids[side][known], np.maximum.accumulate(curve[known])
            after = int(np.searchsorted(curve, working))
            if 0 < after < len(grid):
                crossings[side] = float(np.interp(working, np.nan_to_num(curve), grid))
                grids[side] = np.linspace(grid[after - 1], grid[after], 9)
            elif math.isnan(crossings[side]):
                crossings[side] = math.inf if after else -math.inf
    return crossings


def rarity(fit: Fit, value: float, life: float) -> Rarity:
    """The interval inverts the fit's own band, so the two directions always agree."""
    model = details_of(fit).model
    record = model.record
    if not abs(value) <= limits.MAGNITUDE or not 0 < life <= limits.RETURN_PERIOD:
        raise InputError("Give a finite value, and a design life of more than 0 years.")
    if record.table.peaks and value <= record.table.peaks.threshold:
        raise InputError(f"The fit describes only values above {record.table.peaks.threshold:g}.")
    working = model.dist.to_working(np.array([value]))
    period = float(record.periods(-model.dist.working_log_sf(working, model.parameters))[0])
    ends: Array = np.full(2, np.nan)
    if details_of(fit).interval.has_limits:
        ends = np.sort(
            record.periods(-scipy.special.log_expit(-np.array(_crossings(fit, float(working[0])))))
        )
    known = not np.isnan(ends).any()
    periods = [finite(p) if p <= limits.RETURN_PERIOD else None for p in (period, *ends)]
    low, high = (risk_over_life(record, p, life) if known else None for p in ends[::-1])
    risk = risk_over_life(record, period, life)
    return Rarity(value, life, periods[0], periods[1], periods[2], risk, low, high, known)
