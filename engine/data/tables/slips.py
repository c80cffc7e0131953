"""Cells that can be read, but look mistyped."""

from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from engine.core import limits
from engine.core.arrays import Array
from engine.core.notes import Note, note_kind
from engine.core.remedies import go_to_cell
from engine.core.words import listed
from engine.data.tables.cells import CellReader
from engine.data.tables.codes import missing_codes
from engine.data.tables.durations import depth_of, duration_columns
from engine.data.tables.record import Slip
from engine.data.tables.series_notes import SeriesRows
from engine.data.tables.units import duration_text

DURATIONS_CONTRADICT = note_kind(
    "durations_contradict",
    "caution",
    "These years’ durations cannot both be right: {years}. Check them against their source.",
)
LIKELY_SLIP = note_kind(
    "likely_slip",
    "caution",
    "Check for a misplaced decimal point: {values}. A true extreme must stay in; to confirm one, "
    "type “ok” as its status.",
)
YEAR_APART = note_kind(
    "year_apart", "caution", "Check the year {years}, which lies centuries from the others."
)
_ROUNDING, _MOST_NAMED, _YEARS_APART = 0.03, 20, 300
_LEAST_VALUES, _NEIGHBOURS = 5, 5
_FAR, _DEVIATIONS = 5.0, 4.0
"""A slip is this many times its neighbours' median, and this many of their deviations from it."""

Found = tuple[list[Slip], list[Note]]


def _is_plain(series: SeriesRows, name: str) -> Array:
    table = replace(series.table, column=name)
    return np.array([not cell for cell in table.cells(table.annotation("status"))], bool)


def _tenfold(series: SeriesRows) -> Found:
    """Very low flows and minima are common, so of those only high ones are doubted."""
    table, name = series.table, series.table.value_column
    rows = np.flatnonzero(series.used & (series.statuses == "") & (series.values > 0))
    if table.peaks or not _LEAST_VALUES <= len(rows) <= limits.SCREENED_VALUES:
        return [], []
    logs = np.log(series.values[rows])
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(logs, _NEIGHBOURS, constant_values=np.nan), 2 * _NEIGHBOURS + 1
    )
    gaps = logs - np.nanmedian(np.delete(around, _NEIGHBOURS, axis=1), axis=1)
    deviation = 1.4826 * np.median(np.abs(logs - np.median(logs)))
    sizes = gaps if table.minima or table.measured == "flow" else np.abs(gaps)
    is_far = (sizes > max(np.log(_FAR), _DEVIATIONS * deviation)) & _is_plain(series, name)[rows]
    slips = []
    for row, gap in zip(rows[is_far].tolist(), gaps[is_far], strict=True):
        times = f"{np.exp(abs(gap)):,.0f} times" if gap > 0 else f"1/{np.exp(-gap):,.0f} of"
        slips.append(
            Slip(
                row,
                name,
                f"{series.values[row]:g} in {series.names(np.array([row]))} is {times} its "
                "neighbours",
            )
        )
    if not slips:
        return [], []
    values = listed([slip.cause for slip in slips], _MOST_NAMED)
    return slips, [
        LIKELY_SLIP(series.subject(rows[is_far]), go_to_cell(slips[0].row, name), values=values)
    ]


def _repeated(series: SeriesRows, is_single: Array) -> list[Slip]:
    years, times = np.unique(series.years[is_single], return_counts=True)
    rows = np.flatnonzero(is_single & np.isin(series.years, years[times > 1]))[
        : limits.SCREENED_VALUES
    ]
    return [
        Slip(row, "year", f"{series.years[row]:.0f} is given more than once")
        for row in rows.tolist()
    ]


def _apart(series: SeriesRows, is_single: Array) -> Found:
    """From both the next earlier year and the next later. A historic value may well be."""
    rows = np.flatnonzero(is_single & (series.statuses != "historic"))
    rows = rows[np.argsort(series.years[rows])]
    if len(rows) < _LEAST_VALUES:
        return [], []
    is_far = np.diff(series.years[rows], prepend=-np.inf, append=np.inf) > _YEARS_APART
    if not (rows := rows[is_far[:-1] & is_far[1:]][:_MOST_NAMED]).size:
        return [], []
    slips = [
        Slip(row, "year", f"{series.years[row]:.0f} is far from the other years")
        for row in rows.tolist()
    ]
    return slips, [
        YEAR_APART(series.subject(rows), go_to_cell(slips[0].row, "year"), years=series.names(rows))
    ]


def _contradictions(series: SeriesRows) -> Found:
    """A longer duration holds no less rain, and no more than the shorter ones that cover it."""
    table, found = series.table, dict[int, str]()
    if table.minima or table.measured not in ("rain", None) or len(table.value_columns) < 2:
        return [], []
    reader, columns = CellReader(table), duration_columns(table)
    units, depths = set(), {}
    for minutes, name in columns.items():
        unit, factor = depth_of(table, minutes, name)
        values = reader.numbers(name)
        depths[minutes] = np.where(
            _is_plain(series, name) & ~missing_codes(values), factor * values, np.nan
        )
        units.add(unit)
    if len(units - {""}) > 1:
        return [], []
    slips = []
    for short, long in pairwise(depths):
        most = np.ceil(long / short) * depths[short]
        wrong = (depths[long] < (1 - _ROUNDING) * depths[short]) | (
            depths[long] > (1 + 5 * _ROUNDING) * most
        )
        for row in np.flatnonzero(wrong).tolist():
            pair = " but ".join(
                f"{depths[m][row]:.4g} in {duration_text(m)}" for m in (short, long)
            )
            found.setdefault(row, f"{series.names(np.array([row]))} ({pair})")
            slips += [Slip(row, columns[m], f"The depth is {pair}") for m in (short, long)]
    if not found:
        return [], []
    rows, remedy = np.array(sorted(found)), go_to_cell(*min(slips)[:2])
    years = listed([found[row] for row in rows], _MOST_NAMED)
    return slips, [DURATIONS_CONTRADICT(series.subject(rows), remedy, years=years)]


def slips_in(series: SeriesRows, is_single: Array) -> Found:
    """``is_single`` marks the rows that should each have a year to themselves."""
    found = (_tenfold(series), _apart(series, is_single), _contradictions(series))
    slips = [slip for own, _ in found for slip in own] + _repeated(series, is_single)
    return slips, [note for _, notes in found for note in notes]
