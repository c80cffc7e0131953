"""Annual maxima, or minima, of a daily or sub-daily record."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from engine.core.arrays import Array
from engine.core.notes import Note, Subject, note_kind
from engine.core.progress import checkpoint
from engine.core.remedies import Remedy, Show
from engine.core.words import listed
from engine.data.tables import Table
from engine.data.tables.cells import number_text
from engine.data.tables.units import duration_text
from engine.data.tables.years import year_runs
from engine.data.timeseries.record import Timeseries
from engine.data.timeseries.windows import Derivation, Year, fixed_day_notes, sliding, years_of

_SAMPLE = 200_000

DERIVED = note_kind("maxima_derived", "info", "{record} {what} are taken by {year}.")
NO_COMPLETE_YEAR = note_kind(
    "no_complete_year",
    "caution",
    "No year is at least {percent:g}% complete, so the record is too short or too broken to give "
    "annual maxima.",
)
YEARS_DROPPED = note_kind(
    "years_dropped",
    "info",
    "Less than {percent:g}% complete, and so dropped when derived: {years}.",
)
MAXIMUM_HIDDEN = note_kind(
    "maximum_hidden",
    "caution",
    "A reading that covers several days exceeds the year’s maximum in {years}. The true maximum "
    "may lie between the two: consider the status “between”.",
)
EMPTY_YEARS = note_kind("empty_years", "info", "There are no values at all in {years}.")
ALL_ZERO = note_kind(
    "all_zero", "caution", "Every value is zero: there is no usable rainfall in this record."
)
TOTAL_OR_MEAN = note_kind("total_or_mean", "info", "A duration’s value is its {what}.")
RUNNING_TOTAL = note_kind(
    "running_total",
    "grave",
    "The values seldom fall, as in a running total. If that is what they are, these maxima are "
    "wrong: give the rain of each step instead.",
)
SHOW_RECORD = Remedy("Look at the record", Show("record"))
WHY_TOO_FEW = (NO_COMPLETE_YEAR, YEARS_DROPPED, ALL_ZERO)
"""The notes that can explain why a derived series has no fit."""


@dataclass(frozen=True, eq=False)
class Maxima:
    """``values`` and their last steps ``ends`` have the shape (durations, years)."""

    record: Timeseries
    derivation: Derivation
    durations: tuple[int, ...]
    years: Array
    complete: Array
    kept: Array
    values: Array
    ends: Array
    notes: tuple[Note, ...]

    def table(self) -> Table:
        """Incomplete years are rows marked excluded, so that they can be taken back in."""
        columns = {"year": [str(year) for year in self.years]}
        for minutes, values in zip(self.durations, self.values, strict=True):
            columns[duration_text(minutes)] = [number_text(value) for value in values]
        columns["status"] = ["" if kept else "excluded" for kept in self.kept]
        columns["note"] = [
            ", ".join(
                [self.record.stamp_text(end)] * bool(len(self.durations) == 1 and end >= 0)
                + [f"{np.floor(100 * share):.0f}% complete"] * bool(share < 1)
            )
            for end, share in zip(self.ends[0].tolist(), self.complete, strict=True)
        ]
        table = Table.of("series", dict(columns), self.record.unit)
        return replace(table, minima=self.derivation.minima)


def _extremes(totals: Array, years: list[Year], sign: float) -> tuple[Array, Array]:
    values, ends = np.full(len(years), np.nan), np.full(len(years), -1)
    for index, year in enumerate(years):
        if not np.isnan(part := totals[year.part]).all():
            ends[index] = year.part.start + np.nanargmax(sign * part)
            values[index] = totals[ends[index]]
    return values, ends


def _dropped_notes(maxima: Maxima) -> list[Note]:
    percent = 100 * maxima.derivation.min_complete
    if not maxima.kept.any():
        remedy = Remedy("Change how the series is derived…", Show("derive"), "--min-complete")
        return [NO_COMPLETE_YEAR(remedy=remedy, percent=percent)]
    if not (dropped := maxima.years[~maxima.kept].tolist()):
        return []
    years = listed(year_runs(dropped), 30)
    return [YEARS_DROPPED(Subject.of("year", dropped), percent=percent, years=years)]


def _hidden_notes(maxima: Maxima, years: list[Year]) -> list[Note]:
    """A reading of several days may hide a year's true maximum."""
    record, hiding = maxima.record, {}
    ends = record.totals[:, 1]
    for year, largest in zip(years, maxima.values[0], strict=True):
        inside = ends[(ends >= year.part.start) & (ends < year.part.stop)]
        if inside.size and not record.values[inside].max() <= largest:
            hiding[year.name] = f"{year.name} ({record.values[inside].max():g})"
    if not hiding or maxima.derivation.minima:
        return []
    return [MAXIMUM_HIDDEN(Subject.of("year", hiding), years=listed(list(hiding.values())))]


def _looks_cumulative(values: Array) -> bool:
    changes = np.diff(values[:_SAMPLE])
    return bool((changes > 0).sum() > 20 * ((changes < 0).sum() + 1))


def annual_maxima(record: Timeseries, derivation: Derivation) -> Maxima:
    """A window belongs to the year of its last step, by the stamp that the file gives it."""
    durations, every_year = derivation.checked_durations(record), years_of(record, derivation)
    valid = [int(np.isfinite(record.values[year.part]).sum()) for year in every_year]
    years = [year for year, count in zip(every_year, valid, strict=True) if count]
    names = np.array([year.name for year in years], int)
    complete = np.array(
        [count / y.steps for y, count in zip(every_year, valid, strict=True) if count]
    )
    found = []
    for minutes in durations:
        checkpoint()
        found.append(_extremes(sliding(record, minutes), years, -1.0 if derivation.minima else 1.0))
    values, ends = (np.array(part) for part in zip(*found, strict=True))
    kept = (complete >= derivation.min_complete - 1e-12) | np.isin(names, derivation.keep_years)
    maxima = Maxima(record, derivation, durations, names, complete, kept, values, ends, ())
    notes = _dropped_notes(maxima) + _hidden_notes(maxima, years)
    if empty := [year.name for year, count in zip(every_year, valid, strict=True) if not count]:
        notes.append(EMPTY_YEARS(Subject.of("year", empty), years=listed(year_runs(empty))))
    if years and not derivation.minima and not np.nan_to_num(values).any():
        notes.append(ALL_ZERO())
    if not derivation.minima:
        notes += fixed_day_notes(record, durations)
    if max(durations) > record.step:
        notes.append(TOTAL_OR_MEAN(what="total" if record.is_amount else "mean"))
    if record.is_amount and _looks_cumulative(record.values):
        notes.append(RUNNING_TOTAL(remedy=SHOW_RECORD))
    what = "Minima" if derivation.minima else "Maxima"
    notes.insert(0, DERIVED(record=record.describe(), what=what, year=derivation.describe_year()))
    return Maxima(record, derivation, durations, names, complete, kept, values, ends, tuple(notes))
