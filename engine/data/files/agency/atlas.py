"""NOAA Atlas 14's annual maxima."""

import math
import re
from dataclasses import replace

from engine.core.errors import InputError
from engine.data.files.agency.common import Format, Peak, number_at, numbered_lines, peaks_table
from engine.data.files.dates import date_parts
from engine.data.files.notes import SERIES_TITLE
from engine.data.files.options import Imported, ImportOptions
from engine.data.files.places import place_in
from engine.data.place import Place
from engine.data.tables.units import known_unit


def _read(text: str, options: ImportOptions) -> Imported:
    (_, title), *rest = numbered_lines(text)
    stations: dict[str, list[Peak]] = {}
    peaks: list[Peak] | None = None
    places: dict[str, Place] = {}
    first_month = int(stated[1]) if (stated := re.search(r"WaterYear=(\d\d?)", title)) else 1
    for line, row in rest:
        if station := re.match(r"\s*(\d\d-\d{4})[\s,]+([^,]*)", row):
            name = f"{station[1]} {' '.join(station[2].split())}".strip()
            peaks = stations.setdefault(name, [])
            places[name] = place_in(("lat", "lon", "elevation"), row.strip(" ,").split(",")[-3:])
            continue
        date, _, depth = row.strip().partition(" ")
        parts = date_parts(date.replace("-9/", "1/").replace("/-9", "/1"), "mdy")
        if peaks is None or parts is None:
            raise InputError(f"Line {line} is neither a station nor a date with a value.")
        year, value = parts[0] + (1 < first_month <= parts[1]), number_at(line, depth)
        peaks.append(Peak(line, year, value if value >= 0 else math.nan, note=date))
    unit = known_unit(title.strip().rpartition(" ")[2])
    notes = [SERIES_TITLE(title=title.strip())]
    imported = peaks_table(stations, title.partition(",")[0].strip() or "value", unit, notes)
    return replace(imported, places=places)


ATLAS_14 = Format(
    "NOAA Atlas 14 annual maxima",
    lambda head: re.match(r"\s*[^\n]*Annual Maximum[^\n]*\n\s*\d\d-\d{4}", head, re.IGNORECASE),
    _read,
)
