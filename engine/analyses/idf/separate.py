"""A fit for each duration alone."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.analyses.fit.fitting import estimate, with_intervals
from engine.analyses.fit.result import Fit, details_of
from engine.analyses.idf.columns import Columns, naming
from engine.core.arrays import Array
from engine.core.notes import Note, merged
from engine.stats.between_durations import between_durations
from engine.stats.settings import FitSettings


@dataclass(frozen=True, eq=False)
class Separate:
    """Arrays are (durations, periods), and limits (2, durations, periods)."""

    columns: Columns
    fits: tuple[Fit, ...]

    @classmethod
    def estimated(cls, columns: Columns, settings: FitSettings) -> "Separate":
        fits = []
        for record in columns.records:
            with naming(record.table.value_column):
                fits.append(estimate(record, settings))
        return cls(columns, tuple(fits))

    def with_intervals(self) -> "Separate":
        return replace(self, fits=tuple(map(with_intervals, self.fits)))

    @cached_property
    def table(self) -> Array:
        """The depths and their two limits, at the observed durations."""
        rows = [[(r.level, r.lower, r.upper) for r in fit.return_levels] for fit in self.fits]
        factors = np.array(self.columns.factors)[:, None]
        return np.asarray(np.moveaxis(np.array(rows, float), 2, 0) * factors)

    def depths(self, minutes: Array) -> Array:
        return between_durations(self.columns.minutes, self.table[0], minutes)

    def limits(self, minutes: Array) -> Array:
        return np.array(
            [between_durations(self.columns.minutes, side, minutes) for side in self.table[1:]]
        )

    @property
    def notes(self) -> tuple[Note, ...]:
        each = (details_of(fit).notes for fit in self.fits)
        return merged("duration", list(zip(self.columns.names, each, strict=True)))
