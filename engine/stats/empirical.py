"""The distribution-free estimate, and the plotting positions that follow from it.

It is Turnbull's estimate, iterated in terms of hazards. With exact and right-censored values, or a
life table, the first pass is already the product-limit estimate, entry points included.
"""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Array
from engine.core.progress import checkpoint
from engine.stats.samples.observations import Observations

PLOTTING_POSITIONS = {
    "gringorten": ("Gringorten", 0.44),
    "cunnane": ("Cunnane", 0.4),
    "weibull": ("Weibull", 0.0),
    "hazen": ("Hazen", 0.5),
    "blom": ("Blom", 0.375),
}
"""The label and the constant a of (i − a)/(n + 1 − 2a)."""

_MOST_PASSES, _LEAST_PASSES, _ROW_PASSES = 2_000, 30, 20_000_000


@dataclass(frozen=True, eq=False)
class Empirical:
    """``mass`` lies somewhere in each rising, disjoint interval from ``lower`` to ``upper``."""

    lower: Array
    upper: Array
    mass: Array

    def cdf(self, x: Array) -> Array:
        """The mass that is certainly at or below x."""
        return np.append(0.0, np.cumsum(self.mass))[np.searchsorted(self.upper, x, side="right")]


def empirical(seen: Observations) -> Empirical:
    lower = np.maximum(seen.lower, seen.entry)
    points, index = np.unique(np.concatenate([lower, seen.upper, seen.entry]), return_inverse=True)
    low, high, entry = index.reshape(3, -1)
    # Position 2k is the k-th point, and 2k + 1 the gap after it.
    starts, ends = 2 * low + ~seen.is_exact, 2 * high
    joins = np.minimum(2 * entry + 1, starts)
    opening, closing = np.unique(starts), np.unique(np.append(ends, joins - 1))
    next_closing = closing[np.searchsorted(closing, opening)]
    innermost = next_closing < np.append(opening[1:], np.inf)
    opening, closing = opening[innermost], next_closing[innermost]
    size = len(opening)
    first, after = np.searchsorted(opening, starts), np.searchsorted(closing, ends, side="right")
    censored = seen.upper == np.inf
    changes = np.bincount(np.searchsorted(opening, joins), seen.count, size + 1)
    changes -= np.bincount(first[censored], seen.count[censored], size + 1)
    present = np.cumsum(changes)[:size]

    first, after, count = first[~censored], after[~censored], seen.count[~censored]
    single = after - first == 1
    certain = np.bincount(first[single], count[single], size)
    first, after, count = first[~single], after[~single], count[~single]
    mass = np.full(size, 1.0 / size)
    for _ in range(int(np.clip(_ROW_PASSES // (len(first) + size), _LEAST_PASSES, _MOST_PASSES))):
        checkpoint()
        below = np.append(0.0, np.cumsum(mass))
        pull = count / np.maximum(below[after] - below[first], 1e-300)
        pulled = np.cumsum(np.bincount(first, pull, size + 1) - np.bincount(after, pull, size + 1))
        failed = certain + mass * pulled[:size]
        at_risk = present - np.cumsum(failed) + failed
        hazard = np.clip(failed / np.maximum(at_risk, 1e-9), 0.0, 1.0 - 1e-12)
        hazard[-1] = 1.0
        previous, mass = mass, hazard * np.append(1.0, np.cumprod(1.0 - hazard[:-1]))
        if not len(first) or np.abs(mass - previous).max() < 1e-9:
            break
    return Empirical(points[opening // 2], points[closing // 2], mass)


def plotting_positions(seen: Observations, estimate: Empirical, constant: float) -> Array:
    """A non-exceedance probability for each row.

    An exact value that carries the mass m, with F below it, is at (F + (1 − a)m)/(1 + (1 − 2a)m).
    For complete data that is (i − a)/(n + 1 − 2a); above a historical threshold, n becomes the
    whole period. Other rows are placed at their bound, or at the middle of their range.
    """
    at_lower, at_upper = estimate.cdf(seen.lower), estimate.cdf(seen.upper)
    middle = np.where(seen.lower == -np.inf, at_upper, (at_lower + at_upper) / 2)
    nearest = (1 - constant) / (seen.n + 1 - 2 * constant)
    positions = np.clip(np.where(seen.upper == np.inf, at_lower, middle), nearest, 1 - nearest)
    exact = np.flatnonzero(seen.is_exact)
    exact = exact[np.argsort(seen.lower[exact], kind="stable")]
    values, count = seen.lower[exact], seen.count[exact]
    before = np.append(0.0, np.cumsum(count))
    tied_from = before[np.searchsorted(values, values, side="left")]
    tied = before[np.searchsorted(values, values, side="right")] - tied_from
    mass = estimate.mass[np.searchsorted(estimate.upper, values, side="left")]
    rank = before[:-1] - tied_from + (count + 1) / 2
    each = mass / tied
    positions[exact] = at_upper[exact] - mass + (rank - constant) * each
    positions[exact] /= 1 + (1 - 2 * constant) * each
    return np.asarray(positions)
