"""A batch of samples as the kernel wants it: standardised, and sorted by kind of term."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.core.arrays import Array, take
from engine.stats.samples.views import Cohort, Ordered, Ranges, Sample

_ROWS_FOR_SPREAD = 4096
_AS_GOOD_AS_EXACT = 1e-5


@dataclass(frozen=True, eq=False)
class Block:
    """Terms of one kind. Arrays are (rows, batch); ``weight`` may be None for all ones.

    - ``exact``: ln f(x). ``above``: ln S(x), with negative weights for entries. ``below``: ln F(x).
    - ``between``: ln(F(``other``) − F(x)).
    - ``grid``: x holds k edges and ``weight`` the counts of the k − 1 classes between them;
      ``other`` weights ln S at each edge. Each edge is evaluated once.
    """

    kind: Literal["exact", "above", "below", "between", "grid"]
    x: Array
    weight: Array | None
    other: Array | None = None

    def take(self, columns: Array) -> "Block":
        weight, other = (None if a is None else take(a, columns) for a in (self.weight, self.other))
        return Block(self.kind, take(self.x, columns), weight, other)

    def part(self, rows: slice) -> "Block":
        weight, other = (None if a is None else a[rows] for a in (self.weight, self.other))
        return Block(self.kind, self.x[rows], weight, other)


@dataclass(frozen=True, eq=False)
class Rows:
    """Blocks whose values are (working value − ``centre``)/``spread``."""

    blocks: tuple[Block, ...]
    centre: Array
    spread: Array

    def take(self, columns: Array) -> "Rows":
        blocks = tuple(block.take(columns) for block in self.blocks)
        return Rows(blocks, take(self.centre, columns), take(self.spread, columns))

    def thinned(self, step: int) -> "Rows":
        """Every ``step``-th row: a cheap stand-in for a very long sample."""
        every = slice(None, None, step)
        return replace(self, blocks=tuple(block.part(every) for block in self.blocks))

    def to_theta(self, parameters: Array, size: int) -> Array:
        """(location, scale, shape) → the kernel's (a, b[, shape]), with z = a + bx."""
        location, scale, shape = parameters
        return np.array([(self.centre - location) / scale, self.spread / scale, shape][:size])

    def to_parameters(self, theta: Array) -> Array:
        scale = self.spread / theta[1]
        shape = theta[2] if len(theta) == 3 else np.zeros_like(scale)
        return np.array([self.centre - theta[0] * scale, scale, shape])

    def to_covariance(self, theta: Array, covariance: Array) -> Array:
        """The covariance of θ → that of (location, scale, shape), of shape (3, 3, batch)."""
        scale = self.spread / theta[1]
        (aa, ab), bb = covariance[0, :2], covariance[1, 1]
        by_b, scale_by_b = theta[0] * scale / theta[1], -scale / theta[1]
        result = np.zeros((3, 3, len(scale)))
        result[0, 0] = scale * scale * aa - 2 * scale * by_b * ab + by_b * by_b * bb
        result[0, 1] = result[1, 0] = scale_by_b * (by_b * bb - scale * ab)
        result[1, 1] = scale_by_b * scale_by_b * bb
        if len(theta) == 3:
            result[0, 2] = result[2, 0] = by_b * covariance[1, 2] - scale * covariance[0, 2]
            result[1, 2] = result[2, 1] = scale_by_b * covariance[1, 2]
            result[2, 2] = covariance[2, 2]
        return result


def rows_of(sample: Sample, centred: bool = True) -> Rows:
    """Standardise a sample. With ``centred`` off, the sample's origin becomes zero."""
    centre, spread = _centre_and_spread(sample)
    if not centred:
        spread = np.maximum(spread, np.abs(centre - sample.origin))
        centre = np.full_like(centre, sample.origin)
    if sample.cohorts:
        blocks = [b for cohort in sample.cohorts for b in _cohort_blocks(cohort, centre, spread)]
    elif sample.ranges is not None:
        blocks = _range_blocks(sample.ranges, centre, spread)
    else:
        assert sample.ordered is not None
        blocks = _ordered_blocks(sample.ordered, centre, spread)
    return Rows(tuple(blocks), centre, spread)


def _centre_and_spread(sample: Sample) -> tuple[Array, Array]:
    """From quartiles, so that one wild bound cannot cost the other rows their precision."""
    if sample.cohorts:
        edges = [np.append(cohort.lower[0], cohort.upper) for cohort in sample.cohorts]
        points = np.unique(np.concatenate(edges))
        points = points[np.isfinite(points), None]
    elif sample.ranges is not None:
        step = max(1, len(sample.ranges.lower) // _ROWS_FOR_SPREAD)
        lower, upper = sample.ranges.lower[::step], sample.ranges.upper[::step]
        ends = [np.where(np.isinf(lower), upper, lower), np.where(np.isinf(upper), lower, upper)]
        points = np.sort(np.nan_to_num(np.concatenate(ends), posinf=0.0, neginf=0.0), axis=0)
    else:
        assert sample.ordered is not None
        points = sample.ordered.values
    last = len(points) - 1
    centre = points[last // 2]
    spread = points[last - last // 4] - points[last // 4]
    for fallback in (points[last] - points[0], np.abs(centre), 1.0):
        spread = np.where(spread > 0, spread, fallback)
    return centre, spread


def _ordered_blocks(ordered: Ordered, centre: Array, spread: Array) -> list[Block]:
    x = (ordered.values - centre) / spread
    stages = np.flatnonzero(ordered.removed.any(axis=1))
    blocks = [Block("exact", x, None)]
    if len(stages):
        blocks.append(Block("above", x[stages], ordered.removed[stages]))
    return blocks


def _cohort_blocks(cohort: Cohort, centre: Array, spread: Array) -> list[Block]:
    first = cohort.lower[0]
    survivors = cohort.removed
    if cohort.entered is not None:
        survivors = survivors - np.roll(cohort.entered, -1, axis=0)
        survivors[-1] = cohort.removed[-1]
    edges = (cohort.upper[:, None] - centre) / spread
    if first == -np.inf:
        below = Block("below", edges[:1], cohort.count[:1])
        return [below, Block("grid", edges, cohort.count[1:], survivors)]
    assert cohort.entered is not None
    entrants = np.broadcast_to(-cohort.entered[:1], (1, survivors.shape[1]))
    edges = np.vstack([(first - centre) / spread, edges])
    return [Block("grid", edges, cohort.count, np.vstack([entrants, survivors]))]


def _range_blocks(ranges: Ranges, centre: Array, spread: Array) -> list[Block]:
    lower, upper, count = ranges.lower, ranges.upper, ranges.count
    unweighted = bool((count == 1).all())

    def select(chosen: Array, *ends: Array) -> tuple[list[Array], Array | None]:
        """The rows that are of this kind in any sample, with weight zero in the others."""
        rows = np.flatnonzero(chosen.any(axis=1))
        chosen = chosen.take(rows, axis=0)
        points = [(end.take(rows, axis=0) - centre) / spread for end in ends]
        if chosen.all():
            return points, None if unweighted else count.take(rows, axis=0)
        stand_ins = [np.where(chosen, point, index) for index, point in enumerate(points)]
        return stand_ins, chosen * count.take(rows, axis=0)

    # A difference of probabilities over so narrow a range is mostly rounding; its density is not.
    exact = upper - lower <= _AS_GOOD_AS_EXACT * spread
    open_below, open_above = lower == -np.inf, upper == np.inf
    with np.errstate(invalid="ignore"):
        middle = lower if (exact == (lower == upper)).all() else (lower + upper) / 2
    blocks = []
    (x,), weight = select(exact, middle)
    blocks.append(Block("exact", x, weight))
    (x,), weight = select(open_above & ~open_below, lower)
    blocks.append(Block("above", x, weight))
    (x,), weight = select(open_below & ~open_above, upper)
    blocks.append(Block("below", x, weight))
    (x, other), weight = select(~(exact | open_below | open_above), lower, upper)
    blocks.append(Block("between", x, weight, other))
    (x,), weight = select(ranges.entry > -np.inf, ranges.entry)
    blocks.append(Block("above", x, -np.ones((len(x), 1)) if weight is None else -weight))
    return [block for block in blocks if len(block.x)]
