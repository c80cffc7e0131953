"""Three views of a batch of samples. Arrays follow `engine.core.arrays`: (rows, batch)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.core.arrays import Array, running_sum, take
from engine.core.errors import InputError
from engine.stats.floods.record import Floods

Transform = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Ranges:
    """Free rows, as in `Observations`. Any data can be seen this way."""

    lower: Array
    upper: Array
    count: Array
    entry: Array

    def transformed(self, transform: Transform) -> "Ranges":
        entry = transform(self.entry) if (self.entry > -np.inf).any() else self.entry
        return Ranges(transform(self.lower), transform(self.upper), self.count, entry)

    def take(self, columns: Array) -> "Ranges":
        arrays = (self.lower, self.upper, self.count, self.entry)
        return Ranges(*(take(array, columns) for array in arrays))

    def distinct_bounds(self) -> int:
        """How many different bounds, ranges and entry points the first sample has."""
        lower, upper, entry = self.lower[:, 0], self.upper[:, 0], self.entry[:, 0]
        ranges = np.unique(np.array([lower, upper])[:, lower < upper], axis=1)
        return int(ranges.shape[1] + len(np.unique(entry[entry > -np.inf])))

    def overlap(self) -> Array:
        """Whether one point lies in, or at an end of, every range of a sample."""
        lower, upper = np.broadcast_arrays(self.lower, self.upper, self.count)[:2]
        present = self.count > 0
        highest = lower.max(axis=0, initial=-np.inf, where=present)
        return np.asarray(highest <= upper.min(axis=0, initial=np.inf, where=present))


@dataclass(frozen=True, eq=False)
class Ordered:
    """A progressive Type-II sample: rising ``values``, and the units ``removed`` at each."""

    values: Array
    removed: Array

    @property
    def at_risk(self) -> Array:
        """The number of units still present just before each value."""
        return running_sum((self.removed + 1.0)[::-1])[::-1]

    @property
    def units(self) -> int:
        return int(len(self.values) + self.removed[:, 0].sum())

    @property
    def is_complete(self) -> bool:
        return not self.removed.any()

    def transformed(self, transform: Transform) -> "Ordered":
        return Ordered(transform(self.values), self.removed)

    def take(self, columns: Array) -> "Ordered":
        return Ordered(take(self.values, columns), take(self.removed, columns))

    def overlap(self) -> Array:
        return np.asarray(self.values[0] == self.values[-1])


@dataclass(frozen=True, eq=False)
class Cohort:
    """One table of adjacent, closed classes.

    ``count`` fall in each class, ``removed`` leave at its upper edge and ``entered`` join at its
    lower edge. An open last class is part of the last removals. Without ``entered``, everyone is
    present from the start, the first class takes everything up to its upper edge, and ``start``
    serves only its mid-point.
    """

    name: str
    start: float
    upper: Array
    """Upper edges, of shape (classes,), shared by the batch."""
    count: Array
    removed: Array
    entered: Array | None
    interim: bool
    """Whether the design lets anyone enter after the first edge or leave before the last."""

    @property
    def is_truncated(self) -> bool:
        if self.entered is None:
            return False
        return self.start > -np.inf or bool(self.entered[1:].any())

    @property
    def lower(self) -> Array:
        """The lower edges as the likelihood takes them."""
        return np.append(-np.inf if self.entered is None else self.start, self.upper[:-1])

    @cached_property
    def at_risk(self) -> Array:
        """The number present at the start of each class."""
        leaving = self.count + self.removed
        if self.entered is None:
            return running_sum(leaving[::-1])[::-1]
        return np.asarray(running_sum(self.entered - leaving) + leaving)

    @property
    def units(self) -> Array:
        return np.asarray((self.count + self.removed).sum(axis=0))

    def transformed(self, transform: Transform) -> "Cohort":
        start = float(transform(np.array([self.start]))[0])
        return replace(self, start=start, upper=transform(self.upper))

    def take(self, columns: Array) -> "Cohort":
        return replace(
            self,
            count=take(self.count, columns),
            removed=take(self.removed, columns),
            entered=None if self.entered is None else take(self.entered, columns),
        )


def _cohorts_overlap(cohorts: tuple[Cohort, ...]) -> Array:
    highest, lowest = np.array(-np.inf), np.array(np.inf)
    for cohort in cohorts:
        lower, upper = cohort.lower[:, None], cohort.upper[:, None]
        occupied = cohort.count > 0
        reached = np.where(cohort.removed > 0, upper, np.where(occupied, lower, -np.inf))
        highest = np.maximum(highest, reached.max(axis=0))
        lowest = np.minimum(lowest, np.where(occupied, upper, np.inf).min(axis=0))
    return np.asarray(highest <= lowest)


@dataclass(frozen=True, eq=False)
class Sample:
    """A batch of samples in each view that it has. Estimators take it on the working scale.

    The likelihood reads ``cohorts`` if there are any, else ``ranges`` if there are any, else
    ``ordered``. So where both of the last are present, ``ordered`` is Rule 0's approximation.
    """

    ranges: Ranges | None = None
    ordered: Ordered | None = None
    cohorts: tuple[Cohort, ...] = ()
    why_unordered: InputError | None = None
    origin: float = 0.0
    """The location of a family that does not estimate it: the threshold of the excesses."""
    floods: Floods | None = None
    """Of a single sample, where its perception thresholds and its zeros are known."""

    @property
    def size(self) -> int:
        """The number of samples in the batch."""
        if self.cohorts:
            return int(self.cohorts[0].count.shape[1])
        if self.ranges is not None:
            return int(max(self.ranges.lower.shape[1], self.ranges.count.shape[1]))
        assert self.ordered is not None
        return int(self.ordered.values.shape[1])

    @property
    def rows(self) -> int:
        """About how many numbers make up one sample."""
        if self.cohorts:
            return sum(len(cohort.upper) for cohort in self.cohorts)
        if self.ranges is not None:
            return len(self.ranges.lower)
        assert self.ordered is not None
        return len(self.ordered.values)

    @property
    def is_type_two(self) -> bool:
        """Whether the data are exactly a complete or progressive Type-II sample."""
        return self.ordered is not None and self.ranges is None

    @property
    def is_complete(self) -> bool:
        return self.ordered is not None and self.is_type_two and self.ordered.is_complete

    def transformed(self, transform: Transform) -> "Sample":
        return Sample(
            self.ranges and self.ranges.transformed(transform),
            self.ordered and self.ordered.transformed(transform),
            tuple(cohort.transformed(transform) for cohort in self.cohorts),
            self.why_unordered,
            self.origin,
        )

    def take(self, columns: Array) -> "Sample":
        return Sample(
            self.ranges and self.ranges.take(columns),
            self.ordered and self.ordered.take(columns),
            tuple(cohort.take(columns) for cohort in self.cohorts),
            self.why_unordered,
            self.origin,
            self.floods,
        )

    def overlap(self) -> Array:
        """Which samples fit a single point, so that their likelihood rises as the scale → 0."""
        if self.cohorts:
            return _cohorts_overlap(self.cohorts)
        view = self.ranges or self.ordered
        assert view is not None
        return view.overlap()
