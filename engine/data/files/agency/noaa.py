"""NOAA's GHCN-Daily and Climate Data Online records, and Atlas 14's annual maxima."""

import calendar
import math
import re
from dataclasses import replace

from engine.core.errors import InputError
from engine.data.files.agency.common import (
    Fields,
    Format,
    Peak,
    flagged_note,
    number_at,
    numbered_lines,
    one_station,
    peaks_table,
    rain_record,
)
from engine.data.files.dates import date_parts
from engine.data.files.notes import SERIES_TITLE, WHOLE_NUMBERS
from engine.data.files.options import Imported, ImportOptions
from engine.data.tables.units import known_unit

_GHCN_LINE = re.compile(r"[A-Z]{2}[\w-]{9}\d{4}(0[1-9]|1[0-2])[A-Z\d]{4}[ \d-]{5}")
_TITLE_LINES = 20
_FAILED = "that failed the agency’s quality checks"


def _with_totals(
    daily: list[str], totals: list[str], days: list[float]
) -> tuple[list[str], list[float]]:
    """MDPR is a total over the DAPR days that end on its date. With no DAPR, it is at least two."""
    values = [total or value for value, total in zip(daily, totals, strict=True)]
    covers = [1.0 if not t else d if d >= 1 else 2.0 for t, d in zip(totals, days, strict=True)]
    return values, covers


def _read_ghcn(text: str, options: ImportOptions) -> Imported:
    cards = list(numbered_lines(text))
    stations = one_station([card[:11] for _, card in cards], options)
    elements: dict[str, dict[str, float]] = {"PRCP": {}, "MDPR": {}, "DAPR": {}}
    lines: dict[str, int] = {}
    failed = 0
    for line, card in cards:
        if not _GHCN_LINE.match(card):
            raise InputError(f"Line {line} is not a GHCN-Daily line.")
        if card[:11] != stations[0] or card[17:21] not in elements:
            continue
        year, month = int(card[11:15]), int(card[15:17])
        for day in range(calendar.monthrange(year, month)[1]):
            slot, date = card[21 + 8 * day : 29 + 8 * day].ljust(8), f"{year:04}-{month}-{day + 1}"
            if slot[4] == " ":
                raise InputError(f"Line {line} is cut short.")
            value = number_at(line, slot[:5])
            lines.setdefault(date, line)
            failed += value != -9999 and slot[6] != " "
            if value != -9999 and slot[6] == " ":
                elements[card[17:21]][date] = value
    if not elements["PRCP"]:
        raise InputError("The file holds no rainfall (PRCP).")
    daily, totals = (
        [f"{tenths[date] / 10:.1f}" if date in tenths else "" for date in lines]
        for tenths in (elements["PRCP"], elements["MDPR"])
    )
    values, covers = _with_totals(
        daily, totals, [elements["DAPR"].get(date, math.nan) for date in lines]
    )
    notes = flagged_note(failed, _FAILED)
    return rain_record(
        list(lines.values()), list(lines), values, options, "mm", stations, notes, covers
    )


def _is_cdo(head: str) -> bool:
    """As it is downloaded; or, if it has quality flags that must not be lost, saved anew."""
    lines = head.lstrip().split("\n")[:_TITLE_LINES]
    is_original = {"STATION", "DATE", "PRCP"} <= set(re.split(r'[",]+', lines[0]))
    flags = re.compile(r"[,;\t]\W*prcp[_ ]attributes|prcp[_ ]attributes\W*[,;\t]", re.IGNORECASE)
    return is_original or any(map(flags.search, lines))


def _read_cdo(text: str, options: ImportOptions) -> Imported:
    header = next(line for line in text.split("\n", _TITLE_LINES) if "PRCP" in line.upper())
    fields = Fields(text, max(",;\t", key=header.count), lambda row: "PRCP" in map(str.upper, row))
    fields.names = [name.upper().replace(" ", "_") for name in fields.names]
    names = zip(fields["STATION"], fields["NAME"], strict=True)
    stations = fields.keep_station(
        [f"{station} {name}".strip() for station, name in names], options
    )
    passed, failed = {}, 0
    for element in ("PRCP", "MDPR"):
        flags = [
            (attributes + ",").split(",")[1].strip()
            for attributes in fields[f"{element}_ATTRIBUTES"]
        ]
        passed[element] = [
            "" if flag else value for value, flag in zip(fields[element], flags, strict=True)
        ]
        failed += sum(map(bool, flags))
    days = [number_at(line, cell) for line, cell in zip(fields.lines, fields["DAPR"], strict=True)]
    values, covers = _with_totals(passed["PRCP"], passed["MDPR"], days)
    # The order form offers hundredths of an inch or tenths of a millimetre, and the file says
    # neither.
    decimals = max((len(value.partition(".")[2]) for value in values), default=0)
    notes = flagged_note(failed, _FAILED)
    if not decimals and not options.unit:
        notes.append(WHOLE_NUMBERS())
    unit = "in" if decimals > 1 else "mm" if decimals else ""
    imported = rain_record(
        fields.lines, fields["DATE"], values, options, unit, stations, notes, covers
    )
    return replace(imported, unit_is_guess=bool(unit))


def _read_atlas(text: str, options: ImportOptions) -> Imported:
    (_, title), *rest = numbered_lines(text)
    stations: dict[str, list[Peak]] = {}
    peaks: list[Peak] | None = None
    first_month = int(stated[1]) if (stated := re.search(r"WaterYear=(\d\d?)", title)) else 1
    for line, row in rest:
        if station := re.match(r"\s*(\d\d-\d{4})[\s,]+([^,]*)", row):
            peaks = stations.setdefault(f"{station[1]} {' '.join(station[2].split())}".strip(), [])
            continue
        date, _, depth = row.strip().partition(" ")
        parts = date_parts(date.replace("-9/", "1/").replace("/-9", "/1"), "mdy")
        if peaks is None or parts is None:
            raise InputError(f"Line {line} is neither a station nor a date with a value.")
        year, value = parts[0] + (1 < first_month <= parts[1]), number_at(line, depth)
        peaks.append(Peak(line, year, value if value >= 0 else math.nan, note=date))
    unit = known_unit(title.strip().rpartition(" ")[2])
    notes = [SERIES_TITLE(title=title.strip())]
    return peaks_table(stations, title.partition(",")[0].strip() or "value", unit, notes)


GHCN = Format("NOAA GHCN-Daily", lambda head: _GHCN_LINE.match(head.lstrip()), _read_ghcn)
CDO = Format("NOAA Climate Data Online", _is_cdo, _read_cdo)
ATLAS_14 = Format(
    "NOAA Atlas 14 annual maxima",
    lambda head: re.match(r"\s*[^\n]*Annual Maximum[^\n]*\n\s*\d\d-\d{4}", head, re.IGNORECASE),
    _read_atlas,
)
