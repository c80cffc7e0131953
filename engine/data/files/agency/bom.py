"""The Australian Bureau of Meteorology's daily rainfall, whose readings can cover several days."""

import re

from engine.data.files.agency.common import Dated, Fields, Format, number_at, separator_in
from engine.data.files.notes import FLAGGED_USED
from engine.data.files.options import Imported, ImportOptions

_AMOUNT = "rainfall amount (millimetres)"


def _read(text: str, options: ImportOptions) -> Imported:
    fields = Fields(
        text, separator_in(text, _AMOUNT), lambda cells: _AMOUNT in map(str.lower, cells)
    )
    fields.names = [name.lower() for name in fields.names]
    station = next((name for name in fields.names if "station" in name), "station")
    stations = fields.keep_station(fields[station], options)
    period = next((name for name in fields.names if re.search(r"period|days", name)), "period")
    dated, columns = Dated(), (fields[name] for name in ("year", "month", "day", _AMOUNT, period))
    for line, *date, amount, days in zip(fields.lines, *columns, strict=True):
        dated.add(line, "-".join(date), amount, days=max(1.0, number_at(line, days)))
    notes = []
    if unchecked := fields["quality"].count("N"):
        notes.append(FLAGGED_USED(flagged="has not yet quality-controlled", count=unchecked))
    return dated.imported(options, "mm", stations, notes)


BOM = Format(
    "BoM daily rainfall",
    lambda head: re.search(r"year.*month.*day.*" + re.escape(_AMOUNT), head[:2000].lower()),
    _read,
)
