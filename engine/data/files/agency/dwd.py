"""Deutscher Wetterdienst station files: the rainfall of the climate and rain products."""

import re

from engine.core.errors import InputError
from engine.data.files.agency.common import Fields, Format, rain_record
from engine.data.files.options import Imported, ImportOptions

_RAIN_COLUMNS = ("RSK", "RS", "R1", "RWS_10", "RS_05", "RS_01", "NIEDERSCHLAGSHOEHE")


def _read(text: str, options: ImportOptions) -> Imported:
    fields = Fields(text, ";", lambda cells: "MESS_DATUM" in cells)
    column = next((name for name in _RAIN_COLUMNS if name in fields.names), None)
    if column is None:
        raise InputError(f"The file holds no rainfall: it has none of {', '.join(_RAIN_COLUMNS)}.")
    stations = fields.keep_station(fields["STATIONS_ID"], options)
    values = ["" if value.startswith("-999") else value for value in fields[column]]
    return rain_record(fields.lines, fields["MESS_DATUM"], values, options, "mm", stations)


DWD = Format(
    "DWD station record", lambda head: re.match(r"\s*STATIONS_ID\s*;\s*MESS_DATUM\s*;", head), _read
)
