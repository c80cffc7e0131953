"""Deutscher Wetterdienst station files: the rainfall of the climate and rain products."""

import re

from engine.core.errors import InputError
from engine.data.files.agency.common import Dated, Fields, Format, separator_in
from engine.data.files.options import Imported, ImportOptions
from engine.data.timeseries.record import Mark

_RAIN_COLUMNS = ("RSK", "RS", "R1", "RWS_10", "RS_05", "RS_01", "NIEDERSCHLAGSHOEHE")


def _read(text: str, options: ImportOptions) -> Imported:
    fields = Fields(text, separator_in(text, "MESS_DATUM"), lambda cells: "MESS_DATUM" in cells)
    column = next((name for name in _RAIN_COLUMNS if name in fields.names), None)
    if column is None:
        raise InputError(f"The file holds no rainfall: it has none of {', '.join(_RAIN_COLUMNS)}.")
    stations = fields.keep_station(fields["STATIONS_ID"], options)
    dated = Dated()
    for line, stamp, value in zip(fields.lines, fields["MESS_DATUM"], fields[column], strict=True):
        dated.add(line, stamp, value, Mark.MISSING if value.startswith("-999") else Mark.NONE)
    return dated.imported(options, "mm", stations)


DWD = Format(
    "DWD station record",
    lambda head: re.match(r"\s*STATIONS_ID\s*[;,]\s*MESS_DATUM\s*[;,]", head),
    _read,
)
