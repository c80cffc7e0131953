"""Environment and Climate Change Canada's IDF text files: the annual maxima of their Table 1."""

import math
import re

from engine.core.errors import InputError
from engine.data.files.agency.common import Format, number_at, numbered_lines
from engine.data.files.options import Imported, ImportOptions
from engine.data.tables import Table
from engine.data.tables.cells import number_text

_TABLE_1 = r"Table 1\s*:\s*Annual Maximum"


def _read(text: str, options: ImportOptions) -> Imported:
    station = re.search(r"={20,}\s+(\S.*)", text)
    columns: dict[str, list[str]] = {}
    lines, begun = [], False
    for line, row in numbered_lines(text):
        begun = begun or bool(re.search(_TABLE_1, row))
        if begun and not columns and row.split()[0] == "Year":
            columns = {name: [] for name in ("year", *re.findall(r"\d+ (?:min|h)", row))}
        elif columns and re.match(r"\s*\d{4}\s", row):
            year, *cells = row.replace("-", " -").split()
            if len(cells) != len(columns) - 1:
                raise InputError(
                    f"Line {line} has {len(cells)} values for {len(columns) - 1} durations."
                )
            values = (number_at(line, cell) for cell in cells)
            texts = [year, *(number_text(value if value >= 0 else math.nan) for value in values)]
            for column, cell in zip(columns.values(), texts, strict=True):
                column.append(cell)
            lines.append(line)
        elif lines:
            break
    if not lines or len(columns) < 2:
        raise InputError("The file’s Table 1 holds no annual maxima.")
    name = " ".join(station[1].split()) if station else ""
    return Imported(Table.of("series", dict(columns), "mm"), "", lines=lines, station=name)


ECCC = Format("Environment Canada IDF", lambda head: re.search(_TABLE_1, head), _read)
