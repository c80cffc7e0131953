"""The Australian Bureau of Meteorology's daily rainfall, whose readings can cover several days."""

import re

from engine.data.files.agency.common import Fields, Format, number_at, rain_record
from engine.data.files.notes import FLAGGED_USED
from engine.data.files.options import Imported, ImportOptions

_AMOUNT = "rainfall amount (millimetres)"


def _read(text: str, options: ImportOptions) -> Imported:
    header = next(line for line in text.split("\n", 50) if _AMOUNT in line.lower())
    separator = max(",;\t", key=header.count)
    fields = Fields(text, separator, lambda cells: _AMOUNT in map(str.lower, cells))
    fields.names = [name.lower() for name in fields.names]
    station = next((name for name in fields.names if "station" in name), "station")
    stations = fields.keep_station(fields[station], options)
    period = next((name for name in fields.names if re.search(r"period|days", name)), "period")
    covers = [
        number_at(line, cell) for line, cell in zip(fields.lines, fields[period], strict=True)
    ]
    stamps = [
        "-".join(parts)
        for parts in zip(fields["year"], fields["month"], fields["day"], strict=True)
    ]
    notes = []
    if unchecked := fields["quality"].count("N"):
        notes.append(FLAGGED_USED(flagged="has not yet quality-controlled", count=unchecked))
    return rain_record(
        fields.lines, stamps, fields[_AMOUNT], options, "mm", stations, notes, covers
    )


BOM = Format(
    "BoM daily rainfall",
    lambda head: re.search(r"year.*month.*day.*" + re.escape(_AMOUNT), head[:2000].lower()),
    _read,
)
