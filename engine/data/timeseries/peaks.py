"""Independent peaks over a threshold."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import Note, note_kind
from engine.core.words import counted
from engine.data.tables import Table
from engine.data.tables.cells import number_text
from engine.data.tables.table import Peaks
from engine.data.tables.units import duration_text
from engine.data.timeseries.record import Timeseries
from engine.data.timeseries.windows import Derivation, fixed_day_notes, sliding, years_of

USUAL_PEAKS_A_YEAR = 3.0

PEAKS_DERIVED = note_kind(
    "peaks_derived",
    "info",
    "{record} It has {peaks} over {threshold:g} in {years:.1f} years of valid record, or "
    "{rate:.2f} a year{apart}.",
)


@dataclass(frozen=True, eq=False)
class Exceedances:
    """The sliding totals of one duration, NaN out of season, from which peaks are picked."""

    record: Timeseries
    minutes: int
    totals: Array
    gap: int
    """Steps at or below the threshold that separate two events."""
    years: float
    """The years' worth of valid steps."""
    step_years: Array
    """The first step and the name of each year, as two rows."""

    @classmethod
    def of(cls, record: Timeseries, derivation: Derivation) -> "Exceedances":
        if derivation.minima:
            raise InputError("Peaks over a threshold are for maxima only.")
        if not 0 <= derivation.separation_hours <= 24 * 366:
            raise InputError("The time between peaks can be from 0 hours to a year.")
        minutes, *others = derivation.checked_durations(record)
        if others:
            raise InputError("Peaks are taken for one duration at a time.")
        everything, totals = sliding(record, minutes), np.full(len(record.values), np.nan)
        years, length = years_of(record, derivation), 0.0
        for year in years:
            totals[year.part] = everything[year.part]
            length += np.isfinite(totals[year.part]).sum() / year.steps
        if not length:
            raise InputError("The record has no values in this season.")
        # Windows that overlap share their rain, so they are never separate events.
        gap = max(
            int(np.ceil(derivation.separation_hours * 60 / record.step)), minutes // record.step - 1
        )
        starts = np.array([[year.part.start for year in years], [year.name for year in years]])
        return cls(record, minutes, totals, gap, float(length), starts)

    def peaks(self, threshold: float) -> Array:
        """The step of the largest total in each cluster: runs declustering."""
        over = np.flatnonzero(self.totals > threshold)
        cluster = np.cumsum(np.diff(over, prepend=-self.gap - 2) > self.gap)
        order = np.lexsort((-self.totals[over], cluster))
        return np.asarray(over[order][np.diff(cluster[order], prepend=0) > 0])

    def threshold_for(self, peaks_a_year: float) -> float:
        """A round threshold that about this many peaks a year exceed."""
        values = np.sort(self.totals[np.isfinite(self.totals)])[::-1]
        wanted = rank = max(int(peaks_a_year * self.years), 1)
        while rank < len(values) // 4 and len(self.peaks(values[rank])) < wanted:
            rank = int(rank * 1.2) + 1
        return float(f"{values[min(rank, len(values) - 1)]:.2g}")


def with_threshold(record: Timeseries, derivation: Derivation) -> Derivation:
    """For peaks: with its longest duration alone, and the usual threshold unless it has one."""
    derivation = replace(derivation, durations=derivation.durations[-1:])
    if derivation.threshold is not None:
        return derivation
    threshold = Exceedances.of(record, derivation).threshold_for(USUAL_PEAKS_A_YEAR)
    return replace(derivation, threshold=threshold)


def peaks_table(exceedances: Exceedances, threshold: float) -> tuple[Table, list[Note]]:
    record, steps = exceedances.record, exceedances.peaks(threshold)
    if not steps.size:
        raise InputError(
            f"Nothing exceeds the threshold {threshold:g}: the largest "
            f"{duration_text(exceedances.minutes)} value is {np.nanmax(exceedances.totals):g}. "
            f"Try about {exceedances.threshold_for(USUAL_PEAKS_A_YEAR):g}."
        )
    starts, names = exceedances.step_years
    columns = {
        "year": [str(name) for name in names[np.searchsorted(starts, steps, side="right") - 1]],
        duration_text(exceedances.minutes): [number_text(v) for v in exceedances.totals[steps]],
        "note": [record.stamp_text(step) for step in steps.tolist()],
    }
    table = Table.of("series", dict(columns), record.unit)
    apart = ", with no declustering"
    if exceedances.gap:
        apart = f". Peaks are at least {duration_text(exceedances.gap * record.step)} apart"
    note = PEAKS_DERIVED(
        record=record.describe(),
        peaks=counted(len(steps), "peak"),
        threshold=threshold,
        years=exceedances.years,
        rate=len(steps) / exceedances.years,
        apart=apart,
    )
    return replace(table, peaks=Peaks(threshold, exceedances.years)), [
        note,
        *fixed_day_notes(record, (exceedances.minutes,)),
    ]
