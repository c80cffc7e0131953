"""A list of months by name, whose years stand in the same column."""

import re
from dataclasses import replace
from itertools import pairwise

from engine.core.errors import InputError
from engine.data.files.dates import month_number
from engine.data.files.grid import Row
from engine.data.files.headers import role_of
from engine.data.files.layout import Layout, left_out

_YEAR = re.compile(r"(?:[^\W\d]+[ :]+)?((?:1[6-9]|20)\d\d)(?:\.0)?")
_LEAST_MONTHS, _SAMPLE = 18, 200


def _month_in(cell: str) -> int | None:
    return month_number(cell) if cell.isalpha() else None


def column_of_months(layout: Layout) -> int | None:
    """One in which the names of months follow each other."""
    for column in range(len(layout.names)):
        months = [_month_in(row.cells[column]) for row in layout.body[:_SAMPLE]]
        in_turn = sum(bool(a) and b == (a or 0) % 12 + 1 for a, b in pairwise(months))
        if in_turn >= max(_LEAST_MONTHS, len(months) / 2):
            return column
    return None


def _year_above(layout: Layout, column: int) -> str:
    """The first heading can pass for a title, or for the column's name."""
    texts = (*(item.text for item in layout.titles[-1:]), layout.names[column])
    return next((match[1] for match in map(_YEAR.fullmatch, texts) if match), "")


def with_years_apart(layout: Layout) -> Layout:
    """A year heads its twelve months, or stands in place of the first. It gets a column of its
    own, and holds until the next, so that a year from October to September stays whole."""
    if "year" in layout.marked.values() or (column := column_of_months(layout)) is None:
        return layout
    if not any(map(_YEAR.fullmatch, labels := layout.cells(column))):
        return layout
    body, headings, year = [], [], _year_above(layout, column)
    for index, (line, cells) in enumerate(layout.body):
        month = _month_in(cells[column])
        if match := _YEAR.fullmatch(cells[column]):
            year = match[1]
            following = list(map(_month_in, labels[index + 1 : index + 13]))
            if following[:1] in ([], [None], [1]) or any(following[11:]):
                headings.append(left_out(Row(line, cells), "a year that heads its months"))
                continue
            month = (following[0] or 0) - 1
        if not (year and month):
            raise InputError(f"Line {line} does not give a year and a month.")
        body.append(Row(line, [*cells[:column], str(month), *cells[column + 1 :], year]))
    names = ["" if role_of(name) in ("year", "month") else name for name in layout.names]
    names[column] = "month" if any(layout.names) else ""
    return replace(
        layout,
        names=[*names, "year" if any(layout.names) else ""],
        body=body,
        left_out=sorted(layout.left_out + headings),
        marked={**layout.marked, column: "month", len(names): "year"},
    )
