"""What the editor does to a table besides setting a cell: offer, fill, sort and find."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from engine.core.errors import InputError
from engine.data.tables.cells import parse_number
from engine.data.tables.table import Column, Table

Edit = tuple[int, str, str]
"""A row, the name of a column, and a text."""
_MOST_YEARS = 500
_ONE_YEAR = re.compile(r"(WY ?)?(\d{3,4})(?:([/-])(\d{2}|\d{4}))?")
_LEADING_NUMBER = re.compile(r"(?:WY ?|[<>≤≥]=?\s*)?(-?\d+(?:\.\d*)?)")


def _year_in(text: str) -> int | None:
    """Of 1987, WY1987 or 1987/88, but not of a longer range."""
    match = _ONE_YEAR.fullmatch(text)
    return int(match[2]) if match and str(int(match[2]) + 1).endswith(match[4] or "") else None


def _year_like(text: str, year: int) -> str:
    """Written as ``text`` is."""
    match = _ONE_YEAR.fullmatch(text)
    assert match is not None
    second = match[3] + str(year + 1)[-len(match[4]) :] if match[3] else ""
    return f"{match[1] or ''}{year}{second}"


def _next_year(table: Table, row: int) -> dict[str, str]:
    """The years run backward if the two above do."""
    cells = table.cells("year")
    if (last := _year_in(cells[row - 1])) is None:
        return {}
    step = -1 if row > 1 and _year_in(cells[row - 2]) == last + 1 else 1
    text = _year_like(cells[row - 1], last + step)
    return {} if text in cells else {"year": text}


def offered(table: Table, row: int) -> dict[str, str]:
    """What an empty row takes from the one above, by column, once anything is typed in it."""
    if not 0 < row <= table.rows or (row < table.rows and any(c.cells[row] for c in table.columns)):
        return {}
    if table.kind == "series":
        return {} if table.peaks else _next_year(table, row)
    if table.kind != "classes" or not (edge := table.cells("upper")[row - 1]):
        return {}
    cohort = table.cells("cohort")[row - 1]
    return {"lower": edge} | ({"cohort": cohort} if cohort else {})


def with_typed(table: Table, row: int, name: str, text: str) -> Table:
    """Typing something else over an offer turns it all down."""
    offer = offered(table, row) if text else {}
    cells = (offer if offer.get(name, text) == text else {}) | {name: text}
    return table.with_cells((row, column, cell) for column, cell in cells.items())


def with_entered(table: Table, edits: Sequence[Edit]) -> Table:
    """For a block of values. New rows that follow a year take the next years, as typed ones do."""
    new, rows = table.with_cells(edits), sorted({row for row, _, _ in edits})
    first = next((row for row in rows[: table.rows + 1] if "year" in offered(table, row)), None)
    if first is None or any(name == "year" for _, name, _ in edits):
        return new
    rows = [row for row in rows if first <= row < new.rows]
    if len(rows) > _MOST_YEARS or any(
        any(c.cells[first : rows[-1] + 1]) for c in table.columns if rows
    ):
        return new
    years = _continued(
        table.cells("year")[first - 1], offered(table, first)["year"], len(rows) + 1
    )[1:]
    if not set(years).isdisjoint(table.cells("year")):
        return new
    return new.with_cells((row, "year", year) for row, year in zip(rows, years, strict=True))


def filled_down(table: Table, rows: range, names: Sequence[str]) -> Table:
    """From the first of the rows or, for one alone, from the row above."""
    first = rows.start - (len(rows) <= 1)
    if first < 0:
        raise InputError("Select the cell to copy and those below it.")
    rest = range(first + 1, max(rows.stop, first + 2))
    return with_entered(
        table, [(row, name, table.cells(name)[first]) for name in names for row in rest]
    )


def _continued(first: str, second: str, count: int) -> list[str]:
    """In steps from the first to the second, or of one if the second is blank."""
    if (year := _year_in(first)) is not None and (not second or _year_in(second)):
        years = (_year_in(second) or year + 1) - year
        if year + years * count >= 100:
            return [_year_like(first, year + years * index) for index in range(count)]
    start = parse_number(first)
    then = parse_number(second) if second else start + 1
    if math.isnan(start + then):
        raise InputError("A series starts from a number, or from two that set its step.")
    origin, step = Decimal(repr(start)), Decimal(repr(then)) - Decimal(repr(start)) if second else 1
    return [f"{(origin + step * index).normalize():f}" for index in range(count)]


def filled_series(table: Table, rows: range, names: Sequence[str]) -> Table:
    """From one row alone, it runs to the end of the table."""
    rows = rows if len(rows) > 1 else range(rows.start, table.rows)
    if len(rows) < 2:
        raise InputError("Select the first number and the cells below it.")
    edits: list[Edit] = []
    for name in names:
        first, second = table.cells(name)[rows.start : rows.start + 2]
        edits += zip(rows, [name] * len(rows), _continued(first, second, len(rows)), strict=True)
    return table.with_cells(edits)


def _sort_key(text: str) -> tuple[bool, float, str]:
    """Numbers go before words."""
    try:
        value = parse_number(text)
    except InputError:
        value = float(match[1]) if (match := _LEADING_NUMBER.match(text)) else math.nan
    return (True, 0.0, text.casefold()) if math.isnan(value) else (False, value, "")


def sorted_by(table: Table, name: str, falling: bool) -> Table:
    """Whole rows move. Those that are blank in this column go last, and ties keep their order."""
    cells = table.cells(name)
    keys = {text: _sort_key(text) for text in set(cells)}
    order = sorted(
        (row for row, text in enumerate(cells) if text),
        key=lambda row: keys[cells[row]],
        reverse=falling,
    )
    order += [row for row, text in enumerate(cells) if not text]
    columns = (Column(c.name, tuple(c.cells[row] for row in order)) for c in table.columns)
    return replace(table, columns=tuple(columns))


def cells_holding(table: Table, names: Sequence[str], text: str) -> list[tuple[int, int]]:
    """The row, and the place among ``names``, of each, in reading order."""
    wanted = text.casefold()
    return sorted(
        (row, place)
        for place, name in enumerate(names)
        for row, cell in enumerate(table.cells(name))
        if wanted in cell.casefold()
    )
