"""Environment and Climate Change Canada's daily climate files, from its site and from its API."""

import re

from engine.data.files.agency.common import Dated, Fields, Format, asks_for_another, separator_in
from engine.data.files.notes import FLAGGED_USED, flagged_note, other_columns
from engine.data.files.options import Imported, ImportOptions
from engine.data.timeseries.record import Mark
from engine.data.timeseries.regular import UNKNOWN_SPAN

_COLUMNS = ("Total Precip (mm)", "TOTAL_PRECIPITATION", "Total Rain (mm)", "TOTAL_RAIN")
_MARKS = {"M": Mark.MISSING, "C": Mark.MISSING, "L": Mark.MISSING, "^": Mark.AT_LEAST}
"""C and L are days of uncertain rain, which the next accumulated reading takes in."""
_ACCUMULATED, _ESTIMATED = ("A", "F"), ("B", "E", "F")
_HEADER = re.compile(
    r"Date/Time.*Total (Precip|Rain) Flag|^(?=.*LOCAL_DATE).*TOTAL_(PRECIPITATION|RAIN)_FLAG"
)


def _read(text: str, options: ImportOptions) -> Imported | None:
    fields = Fields(
        text,
        separator_in(text, "LOCAL_DATE" if "LOCAL_DATE" in text[:9999] else "Date/Time"),
        lambda cells: set(cells) & set(_COLUMNS),
    )
    own = [name for name in _COLUMNS if name in fields.names]
    if asks_for_another(options, fields, *own) or (
        "Day" not in fields.names and "LOCAL_DATE" not in fields.names
    ):
        return None
    asked = (options.column or "").casefold()
    column = next((name for name in own if asked and asked in name.casefold()), own[0])
    names = fields["Station Name" if "Station Name" in fields.names else "STATION_NAME"]
    stations = fields.keep_station(names, options)
    flags = fields[column.replace("(mm)", "Flag") if "(mm)" in column else f"{column}_FLAG"]
    dated, dates = Dated(), fields["Date/Time" if "Date/Time" in fields.names else "LOCAL_DATE"]
    for line, date, value, flag in zip(fields.lines, dates, fields[column], flags, strict=True):
        days = UNKNOWN_SPAN if flag in _ACCUMULATED else 1.0
        dated.add(line, date, "0" if flag == "T" else value, _MARKS.get(flag, Mark.NONE), days)
    notes = [other_columns(column, own)] if len(own) > 1 else []
    notes += flagged_note(flags.count("C") + flags.count("L"), "whose amount is uncertain")
    if estimated := sum(map(flags.count, _ESTIMATED)):
        notes.append(FLAGGED_USED(flagged="marks as estimated", count=estimated))
    return dated.imported(options, "mm", stations, notes)


DAILY = Format(
    "Environment Canada daily climate",
    lambda head: any(map(_HEADER.search, head.split("\n")[:40])),
    _read,
)
