"""Daily values laid out as in a yearbook: a month to a row, or days down and months across."""

import calendar
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from engine.core.errors import InputError
from engine.core.words import listed
from engine.data.files.columns import filled_down
from engine.data.files.dates import date_parts, month_named, split_stamp, year_and_month
from engine.data.files.grid import Grid, Row
from engine.data.files.headers import day_columns, month_columns, role_of
from engine.data.files.layout import Layout, left_out
from engine.data.files.notes import DASHES_DRY, NO_SUCH_DAYS, TITLES_DIFFER
from engine.data.files.options import Imported, ImportOptions, LeftOut
from engine.data.files.readings import Readings
from engine.data.files.titles import with_titles
from engine.data.tables.quantity import Quantity, quantities_named

_TITLE_ROWS = 60
_YEAR = re.compile(r"(?<![\d.,/-])(1[89]\d\d|20\d\d)(?![\d/-]|[.,]\d)")
_DASHES = ("-", "–", "—", "--", ".")


@dataclass
class _Days:
    lines: list[int] = field(default_factory=list)
    stamps: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    unreal: list[str] = field(default_factory=list)

    def add(self, line: int, year: int, month: int, day: int, value: str) -> None:
        if day <= calendar.monthrange(year, month)[1]:
            self.lines.append(line)
            self.stamps.append(f"{year}-{month}-{day}")
            self.values.append(value)
        elif re.match(r"[0.,]*[1-9]", value) and not re.match("[89]{3}", value):
            self.unreal.append(f"{value} on line {line}")

    def imported(
        self, options: ImportOptions, separator: str, left: list[LeftOut], name: str = ""
    ) -> Imported:
        notes = [NO_SUCH_DAYS(values=listed(self.unreal))] if self.unreal else []
        dashes = sum(value in _DASHES for value in self.values)
        has_zeros = sum(bool(re.fullmatch(r"0([.,]0*)?", v)) for v in self.values) > dashes / 10
        titles = " ".join([name, *(item.text for item in left[:_TITLE_ROWS])])
        named: list[Quantity] = [options.quantity] if options.quantity else quantities_named(titles)
        is_rain = "rain" in named or not named
        if is_rain and dashes > len(self.values) / 5 and not (has_zeros or options.missing):
            self.values = ["0" if value in _DASHES else value for value in self.values]
            notes.append(DASHES_DRY(count=dashes))
        readings = Readings(options, separator)
        readings.add(np.array(self.lines), self.stamps, self.values)
        found = readings.imported("", next(iter(quantities_named(name)), None))
        found = replace(found, notes=(*notes, *found.notes), left_out=(*left, *found.left_out))
        return with_titles(found, self.lines[0])


def years_named(text: str) -> set[int]:
    return set(map(int, _YEAR.findall(text)))


def _year_above(titles: list[Row], header: Row, of_sheet: int | None) -> int:
    """That which a word such as "Year" stands beside, or else the nearest that stands alone."""
    texts = [" ".join(row.cells) for row in reversed(titles)]
    labelled = [text for text in texts if "year" in map(role_of, re.findall(r"[^\W\d]+", text))]
    found = (
        years_named(text)
        for text in (" ".join(header.cells), *labelled, *([] if of_sheet else texts))
    )
    year = next((years.pop() for years in found if len(years) == 1), of_sheet)
    if year is None:
        raise InputError(
            f"Line {header.line} heads a calendar of days, but no single year is written above it. "
            "Write the year there, or in the sheet’s name."
        )
    return year


def _months_of_rows(
    layout: Layout, before: int, options: ImportOptions, of_sheet: int | None
) -> list[tuple[int, int] | None]:
    roles = {role_of(name): i for i, name in reversed(list(enumerate(layout.names[:before])))}
    roles |= {role: column for column, role in layout.marked.items()}
    if "year" in roles and "month" in roles:
        pairs = zip(
            filled_down(layout.cells(roles["year"])), layout.cells(roles["month"]), strict=True
        )
        return [year_and_month(f"{year}-{month_named(month)}") for year, month in pairs]
    cells = layout.cells(roles.get("date", roles.get("month", before - 1)))
    if all(len(cell) < 10 and month_named(cell) and not year_and_month(cell) for cell in cells):
        titles = [Row(item.line, [item.text]) for item in layout.titles]
        year = _year_above(titles, Row(layout.header[-1], []), of_sheet)
        return [(year, month_named(cell) or 0) for cell in cells]
    dates = [split_stamp(cell)[0] for cell in cells]
    for order in [options.date_order] if options.date_order else ("dmy", "mdy"):
        parts = [date_parts(date, order) for date in dates]
        if all(part and part[2] == 1 and 0 < part[1] < 13 for part in parts):
            return [part and part[:2] for part in parts]
    return list(map(year_and_month, cells))


def read_month_rows(
    layout: Layout, options: ImportOptions, separator: str, of_sheet: int | None
) -> Imported | None:
    """None if the table has no column for each day, or nothing that could be a month."""
    columns = day_columns(layout.names)
    if not columns or not columns[0]:
        return None
    months = _months_of_rows(layout, columns[0], options, of_sheet)
    if not any(months):
        return None
    days = _Days()
    for (line, cells), when in zip(layout.body, months, strict=True):
        if when is None:
            raise InputError(f"Line {line} does not start with a year and a month.")
        for day, column in enumerate(columns, 1):
            days.add(line, *when, day, cells[column])
    found = days.imported(options, separator, layout.left_out, layout.names[columns[0]])
    return replace(found, notes=(*layout.notes, *found.notes))


def _day_in(cell: str) -> int:
    return int(cell) if re.fullmatch(r"\d\d?", cell) and int(cell) < 32 else 0


def _day_column(rows: list[Row], months: Collection[int]) -> int | None:
    """That which counts from 1 to 28 in these rows."""
    for column in (*reversed(range(min(months))), max(months) + 1):
        days = [_day_in(cells[column]) for _, cells in rows if column < len(cells)]
        if list(filter(None, days))[:28] == list(range(1, 29)):
            return column
    return None


def read_month_columns(
    rows: list[Row], options: ImportOptions, separator: str, of_sheet: int | None
) -> Imported:
    """Each year has a header of its own, or else the rows have a column of years."""
    days, left, titles = _Days(), list[LeftOut](), list[Row]()
    months: dict[int, int] = {}
    headings: dict[int, set[str]] = {}
    day_column, year_column, year, last_day = 0, None, 0, 0
    for index, row in enumerate(rows):
        if heading := _heading(rows, index):
            months, day_column = heading
            if (order := list(months))[0] != 1 and all(b == a % 12 + 1 for a, b in pairwise(order)):
                raise InputError(
                    f"Line {row.line}: the calendar does not start in January, so it is not clear "
                    "which year each month is in. Put the months in calendar years."
                )
            if month_columns(row.cells[max(months.values()) + 1 :]):
                raise InputError(
                    f"Line {row.line}: calendars stand side by side. Mark one of them."
                )
            below = next(
                cells
                for _, cells in rows[index + 1 :]
                if _day_in("".join(cells[day_column : day_column + 1]))
            )
            year_column = next(
                (i for i in range(min(months.values())) if _YEAR.fullmatch(below[i])), None
            )
            year = _year_above(titles, row, of_sheet) if year_column is None else 0
            headings[row.line] = _words_of(titles)
            titles, last_day = [], 0
            continue
        cells = row.cells + [""] * (max(day_column, *months.values(), 0) + 1)
        day = _day_in(cells[day_column]) if months else 0
        if day and year_column is not None and cells[year_column]:
            if not _YEAR.fullmatch(cells[year_column]):
                raise InputError(f"Line {row.line}: “{cells[year_column]}” is not a year.")
            year, last_day = int(cells[year_column]), 0
        if day > last_day:
            for month, column in months.items():
                days.add(row.line, year, month, day, cells[column])
            titles, last_day = [], day
        elif day and last_day < 28:
            raise InputError(f"Line {row.line}: day {day} follows day {last_day}.")
        elif any(cells):
            titles.append(row)
            left.append(left_out(row, "not a day of the calendar"))
    found, first = days.imported(options, separator, left), next(iter(headings.values()))
    # Later blocks have the last one's footer above them too.
    odd = [line for line, words in list(headings.items())[2:] if words - list(headings.values())[1]]
    odd += [line for line, words in headings.items() if words - first and first - words]
    return replace(found, notes=(*found.notes, TITLES_DIFFER(line=min(odd)))) if odd else found


def _words_of(titles: list[Row]) -> set[str]:
    texts = (" ".join(cells) for _, cells in titles if sum(map(bool, cells)) < 10)
    return set(re.findall(r"[^\W\d]+", " ".join(texts).casefold()))


def _heading(rows: list[Row], index: int) -> tuple[dict[int, int], int] | None:
    """The months' columns and that of the days, if this row heads a calendar."""
    if len(rows[index].cells) < 13 or not (months := month_columns(rows[index].cells)):
        return None
    below = rows[index + 1 : index + 46]
    column = _day_column(below, months.values())
    if column is None:
        return None
    # Rows that are merely numbered go on past 31.
    return (
        None
        if any(cells[column : column + 1] == ["32"] for _, cells in below)
        else (months, column)
    )


def has_month_columns(grid: Grid) -> bool:
    rows = grid.rows(_TITLE_ROWS + 46)
    return any(_heading(rows, index) for index in range(min(len(rows), _TITLE_ROWS)))
