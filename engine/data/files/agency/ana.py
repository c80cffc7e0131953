"""Brazil's ANA Hidroweb rainfall: one row a month, with a value and a status for each day."""

import calendar
import re

from engine.core.errors import InputError
from engine.data.files.agency.common import Dated, Fields, Format
from engine.data.files.dates import date_parts, split_stamp
from engine.data.files.notes import FLAGGED_USED, RAW_MONTHS
from engine.data.files.options import Imported, ImportOptions
from engine.data.timeseries.regular import UNKNOWN_SPAN

_ESTIMATED, _DOUBTFUL, _ACCUMULATED = "2", "3", "4"


def _read(text: str, options: ImportOptions) -> Imported:
    fields = Fields(text, ";" if ";Chuva01" in text else ",", lambda cells: "Chuva01" in cells)
    stations = fields.keep_station(fields.at(0), options)
    # A month can appear raw (level 1) and checked (level 2); the checked one stands.
    best: dict[tuple[int, int], tuple[str, int]] = {}
    for row, (date, level) in enumerate(
        zip(fields["Data"], fields["NivelConsistencia"], strict=True)
    ):
        parts = date_parts(split_stamp(date)[0], options.date_order or "dmy")
        if parts is None or not 1 <= parts[1] <= 12 or parts[2] != 1:
            raise InputError(f"Line {fields.lines[row]}: “{date}” is not the first day of a month.")
        best[parts[:2]] = max(best.get(parts[:2], ("", -1)), (level, row))
    amounts = [fields[f"Chuva{day:02}"] for day in range(1, 32)]
    flags = [fields[f"Chuva{day:02}Status"] for day in range(1, 32)]
    dated, all_lines, statuses = Dated(), fields.lines, []
    for (year, month), (_, row) in sorted(best.items()):
        for day in range(calendar.monthrange(year, month)[1]):
            statuses.append(flags[day][row])
            days = UNKNOWN_SPAN if statuses[-1] == _ACCUMULATED else 1.0
            value = amounts[day][row].replace(",", ".")
            dated.add(all_lines[row], f"{year:04}-{month}-{day + 1}", value, days=days)
    notes = []
    if repeated := len(fields.rows) - len(best):
        notes.append(RAW_MONTHS(count=repeated))
    if unsure := statuses.count(_ESTIMATED) + statuses.count(_DOUBTFUL):
        notes.append(FLAGGED_USED(flagged="marks as estimated or doubtful", count=unsure))
    return dated.imported(options, "mm", stations, notes)


ANA = Format(
    "ANA Hidroweb rainfall", lambda head: re.search(r"EstacaoCodigo.*[;,]Chuva01", head), _read
)
