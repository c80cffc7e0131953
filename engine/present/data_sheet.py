"""A table as it was typed, as a sheet."""

from engine.core.errors import InputError
from engine.data.tables import Table
from engine.data.tables.cells import parse_number
from engine.present.findings import Cell, Number, Sheet


def _typed(text: str) -> Cell:
    try:
        value = parse_number(text)
    except InputError:
        return text
    return Number(value, text) if value == value else text


def data_sheet(table: Table, names: list[str] | None = None, most: int | None = None) -> Sheet:
    """The table as typed, with its numbers as numbers."""
    names = names or table.names
    are_text = [name.rpartition(" ")[2] in ("note", "cohort", "status") for name in names]
    rows = [
        [cell if is_text else _typed(cell) for cell, is_text in zip(row, are_text, strict=True)]
        for row in zip(*(table.cells(name)[:most] for name in names), strict=True)
    ]
    caption = f"The first {len(rows):,} of {table.rows:,} rows." if len(rows) < table.rows else ""
    return Sheet.of("Data", names, rows, caption)
