"""NOAA's Global Summary of the Day, as CSV and in the older layout of fixed columns."""

import csv
import re
from dataclasses import replace

from engine.core.errors import InputError
from engine.data.files.agency.common import (
    Dated,
    Fields,
    Format,
    asks_for_another,
    numbered_lines,
    one_station,
    separator_in,
)
from engine.data.files.notes import FLAGGED_USED, flagged_note
from engine.data.files.options import Imported, ImportOptions
from engine.data.timeseries.record import Mark

_NOT_REPORTED, _PART_DAYS = ("H", "I"), ("A", "B", "C", "E")
"""H and I come with a zero that was not measured. The others sum reports of under 24 hours."""
_FLAG = "PRCP_ATTRIBUTES"

Day = tuple[int, str, str, str]
"""Its line, date, rain and flag."""


def _record(days: list[Day], options: ImportOptions, stations: tuple[str, ...]) -> Imported:
    dated = Dated()
    for line, date, value, flag in days:
        is_missing = flag in _NOT_REPORTED or value == "99.99"
        dated.add(line, date, value, Mark.MISSING if is_missing else Mark.NONE)
    flags = [day[3] for day in days]
    notes = flagged_note(sum(map(flags.count, _NOT_REPORTED)), "that the station did not report")
    if part_days := sum(map(flags.count, _PART_DAYS)):
        notes.append(FLAGGED_USED(flagged="sums from reports of part of a day", count=part_days))
    return dated.imported(options, "in", stations, notes)


def _is_csv(head: str) -> bool:
    """GHCN-Daily has the same names, but a list of flags where this has one letter."""
    if _FLAG not in head.partition("\n")[0]:
        return False
    rows = csv.DictReader(
        head.split("\n")[:-1][:200] or [head], delimiter=separator_in(head, _FLAG)
    )
    flags = {(row.get(_FLAG) or "").strip() for row in rows} - {""}
    names = set(rows.fieldnames or ())
    return "DATE" in names and flags <= set("ABCDEFGHI") and bool(flags or "TEMP" in names)


def _read_csv(text: str, options: ImportOptions) -> Imported | None:
    fields = Fields(text, separator_in(text, _FLAG), lambda cells: _FLAG in cells)
    if asks_for_another(options, fields, "PRCP"):
        return None
    stations = fields.keep_station(fields["STATION"], options)
    days = zip(fields.lines, fields["DATE"], fields["PRCP"], fields[_FLAG], strict=True)
    return replace(_record(list(days), options, stations), places={stations[0]: fields.place})


def _read_fixed(text: str, options: ImportOptions) -> Imported:
    rows = [(n, row.split()) for n, row in numbered_lines(text) if not row.startswith("STN")]
    stations, days = one_station([words[0] for _, words in rows], options), []
    for line, words in rows:
        if len(words) < 6 or not (rain := re.fullmatch(r"(\d+\.\d\d)([A-I]?)", words[-3])):
            raise InputError(f"Line {line} is not a line of the Global Summary of the Day.")
        if words[0] == stations[0]:
            days.append((line, words[2], rain[1], rain[2]))
    return _record(days, options, stations)


CSV = Format("NOAA Global Summary of the Day", _is_csv, _read_csv)
FIXED = Format(
    "NOAA Global Summary of the Day (.op)",
    lambda head: re.match(r"\s*STN---\s+WBAN", head),
    _read_fixed,
)
