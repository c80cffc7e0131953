"""Daily values laid out as in a yearbook: days across and months down, or the other way."""

import calendar
from dataclasses import replace

import numpy as np

from engine.core.errors import InputError
from engine.data.files.dates import month_number
from engine.data.files.grid import Grid
from engine.data.files.headers import role_of
from engine.data.files.layout import left_out
from engine.data.files.options import Imported, ImportOptions
from engine.data.files.readings import Readings
from engine.data.files.rows import TITLE_ROWS
from engine.data.files.titles import with_titles

_DAYS, _MONTHS = list(range(1, 32)), list(range(1, 13))


def _across(names: list[str]) -> list[int] | None:
    """The day or the month of each column after the first two, if this is such a header."""
    roles, rest = [role_of(name) for name in names[:2]], names[2:]
    if roles == ["year", "month"] and [n.lstrip("DdAaYy _0") for n in rest[:31]] == [
        str(day) for day in _DAYS
    ]:
        return _DAYS
    is_by_month = roles == ["year", "day"] and list(map(month_number, rest[:12])) == _MONTHS
    return _MONTHS if is_by_month else None


def read_calendar_sheet(grid: Grid, options: ImportOptions) -> Imported | None:
    """None if the grid is laid out in some other way."""
    found = ((row.line, _across(row.cells)) for row in grid.rows(TITLE_ROWS))
    header, across = next((item for item in found if item[1]), (0, None))
    if across is None:
        return None
    lines, stamps, values = [], [], []
    for line, cells in grid.rows():
        if line <= header or not any(cells):
            continue
        year, down, *rest = *cells, ""
        number = month_number(down) if across is _DAYS else down.isdecimal() and int(down[:3])
        if not (year.isdecimal() and len(year) == 4 and number):
            raise InputError(f"Line {line} does not start with a year and a month or day.")
        for other, value in zip(across, rest, strict=False):
            month, day = (number, other) if across is _DAYS else (other, number)
            if day <= calendar.monthrange(int(year), month)[1]:
                lines.append(line)
                stamps.append(f"{year}-{month}-{day}")
                values.append(value)
    readings = Readings(options, grid.separator)
    readings.add(np.array(lines), stamps, values)
    imported = readings.imported("")
    above = [left_out(row, "above the table") for row in grid.rows(header - 1) if any(row.cells)]
    return with_titles(replace(imported, left_out=(*above, *imported.left_out)), header)
