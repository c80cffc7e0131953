"""Samples that repeat the data's own censoring, grouping and entry."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.core.arrays import Array
from engine.stats.distributions import Distribution
from engine.stats.samples.draw import CohortPlan, draw_cohort, draw_ordered
from engine.stats.samples.views import Ranges, Sample

Redraw = Callable[[int, np.random.Generator], Sample]


def units_redrawn(sample: Sample) -> int:
    """How many rows a repeat of one sample has."""
    if sample.cohorts or sample.ranges is None:
        return sample.rows
    return int(sample.ranges.count.sum())


def redrawer(sample: Sample, dist: Distribution, parameters: Array) -> Redraw:
    """A function that draws batches like the one sample given, from the fitted distribution."""
    if sample.cohorts:
        plans = [CohortPlan.repeating(cohort) for cohort in sample.cohorts]
        return lambda size, rng: Sample(
            cohorts=tuple(draw_cohort(dist, parameters, plan, size, rng) for plan in plans),
            origin=sample.origin,
        )
    if sample.ranges is not None:
        scheme = _Scheme(sample.ranges)
        return lambda size, rng: Sample(
            scheme.draw(dist, parameters, size, rng), origin=sample.origin
        )
    assert sample.ordered is not None
    removed = sample.ordered.removed
    return lambda size, rng: replace(
        sample, ordered=draw_ordered(dist, parameters, removed, size, rng)
    )


class _Limits:
    """Each unit's upper limit of observation.

    A censored unit keeps its own. For the others it is unknown but beyond their value, and is drawn
    from the product-limit estimate of the limits: the conditional bootstrap. A limit that all
    units share, such as a fixed censoring time, is then given to all.
    """

    def __init__(self, censored: Array, reached: Array, entry: Array) -> None:
        self.censored, self.reached = censored, reached
        limits, ended = np.unique(reached[censored], return_counts=True)
        watched = np.searchsorted(np.sort(entry), limits, side="right")
        beyond = watched - np.searchsorted(np.sort(reached), limits, side="right")
        with np.errstate(divide="ignore"):
            steps = np.minimum(np.log1p(ended / np.maximum(beyond, 0)), 700.0)
        self.hazard = np.cumsum(steps)
        self.limits = np.append(limits, np.inf)
        self.passed = np.append(0.0, self.hazard)[np.searchsorted(limits, reached, side="left")]

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        if not self.censored.any():
            return np.full((1, 1), np.inf)
        hazard = self.passed[:, None] + rng.standard_exponential((len(self.passed), size))
        drawn = self.limits[np.searchsorted(self.hazard, hazard)]
        return np.where(self.censored[:, None], self.reached[:, None], drawn)


class _Scheme:
    """How free rows were observed: entry, limits on both sides, and the width of their ranges."""

    def __init__(self, ranges: Ranges) -> None:
        repeats = ranges.count[:, 0].astype(int)
        lower, upper, self.entry = (
            np.repeat(array[:, 0], repeats) for array in (ranges.lower, ranges.upper, ranges.entry)
        )
        above, below = upper == np.inf, lower == -np.inf
        exact = lower == upper
        ranged = ~(exact | above | below)
        self.ceilings = _Limits(above, np.where(above, lower, upper), self.entry)
        self.floors = _Limits(below, -np.where(below, upper, lower), np.full(len(lower), -np.inf))
        self.only_limits = not (exact | ranged).any()
        self.binned = ranged if exact.any() else np.full(len(lower), True)
        self.anchor = np.where(below, upper, lower)
        widths = upper[ranged] - lower[ranged]
        self.width = np.where(ranged, upper - lower, np.median(widths) if ranged.any() else 1.0)
        # Ranges that never cut into one another come from one set of inspections.
        edges = np.unique(np.concatenate([lower, upper, [-np.inf, np.inf]]))
        spans = np.searchsorted(edges, upper[ranged]) - np.searchsorted(edges, lower[ranged])
        self.grid = edges if not exact.any() and (spans == 1).all() else None

    def draw(
        self, dist: Distribution, parameters: Array, size: int, rng: np.random.Generator
    ) -> Ranges:
        entry = self.entry[:, None]
        hazard = rng.standard_exponential((len(entry), size)) - dist.working_log_sf(
            entry, parameters
        )
        value = dist.working_level(hazard, parameters)
        if self.only_limits:
            ceiling = floor = self.anchor[:, None]
        else:
            ceiling, floor = self.ceilings.draw(size, rng), -self.floors.draw(size, rng)
        lower, upper = self._bins(value)
        lower, upper = np.maximum(lower, floor), np.minimum(upper, ceiling)
        lower = np.where(value > ceiling, ceiling, np.where(value <= floor, -np.inf, lower))
        upper = np.where(value > ceiling, np.inf, np.where(value <= floor, floor, upper))
        return Ranges(np.maximum(lower, entry), upper, np.ones_like(entry), entry)

    def _bins(self, value: Array) -> tuple[Array, Array]:
        if self.grid is not None:
            index = np.searchsorted(self.grid, value)
            return self.grid[index - 1], self.grid[index]
        anchor, width, binned = (a[:, None] for a in (self.anchor, self.width, self.binned))
        lower = anchor + width * np.floor((value - anchor) / width)
        return np.where(binned, lower, value), np.where(binned, lower + width, value)
