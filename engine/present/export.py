"""Sheets as CSV and xlsx files. A user's text is never written as a formula."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from engine.core.atomic import write_atomically
from engine.core.errors import InputError
from engine.present.findings import Sheet
from engine.present.text import as_spreadsheet_text

SUFFIXES = (".xlsx", ".csv")
_XLSX_ROWS = 1_048_575


def _csv(sheets: Sequence[Sheet]) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream)
    for index, sheet in enumerate(sheets):
        if len(sheets) > 1:
            writer.writerows([[]] * bool(index) + [[as_spreadsheet_text(sheet.title)]])
        writer.writerows(
            [as_spreadsheet_text(cell) for cell in row] for row in (sheet.header, *sheet.rows)
        )
    # Without the mark, Excel takes the file for the local code page.
    return stream.getvalue().encode("utf-8-sig", errors="replace")


def _xlsx(sheets: Sequence[Sheet]) -> bytes:
    import xlsxwriter  # Only exports need it.

    stream, taken = io.BytesIO(), set()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for number, sheet in enumerate(sheets, 1):
            if len(sheet.rows) > _XLSX_ROWS:
                raise InputError(f"An xlsx sheet holds up to {_XLSX_ROWS:,} rows. Export as CSV.")
            name = re.sub(r"[\[\]:*?/\\']", " ", sheet.title)[:27].strip() or "Sheet"
            name = f"{name} {number}" if name.lower() in taken else name
            taken.add(name.lower())
            page = book.add_worksheet(name)
            page.freeze_panes(1, 0)
            for column, title in enumerate(sheet.header):
                page.write_string(0, column, title, bold)
                page.set_column(column, column, min(40, max(12, len(title) + 2)))
            for row, cells in enumerate(sheet.rows, 1):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        page.write_string(row, column, cell)
                    elif cell.value is not None:
                        page.write_number(row, column, cell.value)
            if sheet.caption:
                page.write_string(len(sheet.rows) + 2, 0, sheet.caption)
    return stream.getvalue()


def export_sheets(sheets: Sequence[Sheet], path: Path) -> None:
    """The format follows the file's ending."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"Tables are saved as {' or '.join(SUFFIXES)}; “{path.name}” is neither.")
    write_atomically(path, _xlsx(sheets) if path.suffix.lower() == ".xlsx" else _csv(sheets))
