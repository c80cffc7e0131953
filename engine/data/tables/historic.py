"""Historic floods that wait for a perception threshold, and the thresholds that would serve."""

import bisect
import itertools
import re
from collections.abc import Mapping

import numpy as np
from msgspec.structs import replace

from engine.core.arrays import Array
from engine.core.notes import Note, note_kind
from engine.core.remedies import Remedy, SetCells
from engine.data.tables.cells import number_text
from engine.data.tables.series_notes import SeriesRows, threshold_status

HISTORIC_UNUSED = note_kind(
    "historic_unused",
    "caution",
    "Historic peaks are not mixed into the gauged record: {rows}. To use them, add a row with "
    "their range of years, the status “{status}”, and the value that would have been noticed. "
    "Clearing their status{flag} fits them as ordinary years.",
)
HIGHEST_SINCE = note_kind(
    "highest_since",
    "info",
    "The peak of {year} is noted as the highest since {since}. A perception threshold over the "
    "years without a value would use that.",
)
_SINCE = re.compile(r"highest since (\d{3,4})\b")


def _since(series: SeriesRows) -> dict[int, int]:
    """For each row whose note has one, the year since which it is the highest."""
    matches = (
        (row, _SINCE.search(note)) for row, note in enumerate(series.table.cells("note")) if note
    )
    is_known = np.isfinite(series.years + series.values) & np.isin(
        series.statuses, ("", "historic")
    )
    return {
        row: int(m[1])
        for row, m in matches
        if m and is_known[row] and int(m[1]) < series.years[row]
    }


def _proposed(
    series: SeriesRows, last: Array, waiting: Array, since: Mapping[int, int]
) -> SetCells:
    """Each run of years without a gauged value gets the smallest historic peak in it, from the
    first of them on. Other years since which a peak is the highest get that peak."""
    years, values, table = series.years, series.values, series.table
    dated = np.flatnonzero(series.used & np.isfinite(years)).tolist()
    taken = {year for row in dated for year in range(int(years[row]), int(last[row]) + 1)}
    thresholds: dict[int, float] = {}
    for row in sorted(since, key=lambda row: -values[row]):
        thresholds |= dict.fromkeys(set(range(since[row], int(years[row]))) - taken, values[row])
    gauged, runs = sorted(taken), dict[int, list[int]]()
    for row in (row for row in waiting.tolist() if np.isfinite(years[row] + values[row])):
        runs.setdefault(bisect.bisect(gauged, years[row]), []).append(row)
    for place, rows in runs.items():
        first = gauged[place - 1] + 1 if place else int(years[rows].min())
        end = gauged[place] if place < len(gauged) else int(years[rows].max()) + 1
        thresholds |= dict.fromkeys(range(first, end), values[rows].min())
    edits, row = [], table.rows
    ordered = enumerate(sorted(thresholds))
    for (_, value), run in itertools.groupby(
        ordered, lambda pair: (pair[1] - pair[0], thresholds[pair[1]])
    ):
        span = [year for _, year in run]
        text = "-".join(map(str, dict.fromkeys((span[0], span[-1]))))
        edits += [
            (row, "year", text),
            (row, table.value_column, number_text(value)),
            (row, table.annotation("status"), "threshold"),
        ]
        row += 1
    return SetCells(tuple(edits))


def historic_notes(series: SeriesRows, last: Array) -> list[Note]:
    """``last`` is each row's last year."""
    waiting = np.flatnonzero((series.statuses == "historic") & ~series.used)
    is_apt = (
        not (series.table.minima or series.table.peaks) and len(series.table.value_columns) == 1
    )
    since = _since(series) if is_apt else {}
    action = (
        _proposed(series, last, waiting, since)
        if is_apt and (since or waiting.size)
        else SetCells(())
    )
    remedy = Remedy("Add a perception threshold", action) if action.edits else Remedy()
    if waiting.size:
        remedy, status = replace(remedy, flag="--historic"), threshold_status(series.table)
        return [
            HISTORIC_UNUSED(
                series.subject(waiting), remedy, rows=series.names(waiting), status=status
            )
        ]
    if not action.edits:
        return []
    row = min(since, key=since.__getitem__)
    return [
        HIGHEST_SINCE(
            series.subject(np.array([row])), remedy, year=int(series.years[row]), since=since[row]
        )
    ]
