"""Brazil's ANA Hidroweb rain, flow and stage: one row a month, with a value and a status for each
day."""

import calendar
import re

from engine.core.errors import InputError
from engine.data.files.agency.common import Dated, Fields, Format
from engine.data.files.dates import date_parts, split_stamp, year_and_month
from engine.data.files.notes import FLAGGED_USED, RAW_MONTHS
from engine.data.files.options import Imported, ImportOptions
from engine.data.tables.quantity import Quantity
from engine.data.timeseries.regular import UNKNOWN_SPAN

_ESTIMATED, _DOUBTFUL, _ACCUMULATED = "2", "3", "4"
_HEADER = re.compile(r"EstacaoCodigo.*([;,])(Chuva|Vazao|Cota)01")
_KINDS: dict[str, tuple[Quantity, str]] = {
    "Chuva": ("rain", "mm"),
    "Vazao": ("flow", "m3/s"),
    "Cota": ("level", "cm"),
}


def _read(text: str, options: ImportOptions) -> Imported:
    header = _HEADER.search(text)
    assert header is not None
    separator, stem = header.groups()
    quantity, unit = _KINDS[stem]
    fields = Fields(text, separator, lambda cells: f"{stem}01" in cells)
    stations = fields.keep_station(fields.at(0), options)
    # A month can appear raw (level 1) and checked (level 2); the checked one stands.
    # Stages are given for each hour of reading, and as the day's mean, which stands.
    if "1" in (means := fields["MediaDiaria"]):
        fields.rows = [row for row, mean in zip(fields.rows, means, strict=True) if mean != "0"]
    best: dict[tuple[int, int], tuple[str, int]] = {}
    for row, (date, level) in enumerate(
        zip(fields["Data"], fields["NivelConsistencia"], strict=True)
    ):
        parts = date_parts(split_stamp(date)[0], options.date_order or "dmy")
        if parts is None and (month_alone := year_and_month(date)):
            parts = (*month_alone, 1)
        if parts is None or not 1 <= parts[1] <= 12 or parts[2] != 1:
            raise InputError(f"Line {fields.lines[row]}: “{date}” is not the first day of a month.")
        best[parts[:2]] = max(best.get(parts[:2], ("", -1)), (level, row))
    amounts = [fields[f"{stem}{day:02}"] for day in range(1, 32)]
    flags = [fields[f"{stem}{day:02}Status"] for day in range(1, 32)]
    dated, all_lines, statuses = Dated(), fields.lines, []
    for (year, month), (_, row) in sorted(best.items()):
        for day in range(calendar.monthrange(year, month)[1]):
            statuses.append(flags[day][row])
            days = UNKNOWN_SPAN if statuses[-1] == _ACCUMULATED and quantity == "rain" else 1.0
            value = amounts[day][row].replace(",", ".")
            dated.add(all_lines[row], f"{year:04}-{month}-{day + 1}", value, days=days)
    notes = []
    if repeated := len(fields.rows) - len(best):
        notes.append(RAW_MONTHS(count=repeated))
    if unsure := statuses.count(_ESTIMATED) + statuses.count(_DOUBTFUL):
        notes.append(FLAGGED_USED(flagged="marks as estimated or doubtful", count=unsure))
    return dated.imported(options, unit, stations, notes, quantity)


ANA = Format("ANA Hidroweb", _HEADER.search, _read)
