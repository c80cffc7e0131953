"""Text pasted into a table that is already open."""

import csv
import io
from collections.abc import Sequence
from itertools import chain

from engine.core import limits
from engine.core.errors import InputError
from engine.data.files.options import AmbiguityError
from engine.data.files.text import with_plain_line_ends
from engine.data.files.tokens import decimal_style, plain_number, tidy, token
from engine.data.tables import Table
from engine.data.tables.series import status_named

Edit = tuple[int, str, str]
_NAME_COLUMNS = ("cohort", "note")


def _block_of(text: str) -> list[list[str]]:
    rows = csv.reader(io.StringIO(with_plain_line_ends(text).removesuffix("\n")), delimiter="\t")
    try:
        return [[tidy(cell) for cell in cells] or [""] for cells in rows]
    except csv.Error as error:
        raise InputError(f"The clipboard’s text cannot be read as cells: {error}.") from None


def _has_header(block: list[list[str]]) -> bool:
    kinds = [token(cell) for cell in block[0]]
    has_data = any(token(cell) == "datum" for cells in block[1:50] for cell in cells)
    return has_data and "text" in kinds and "datum" not in kinds and not status_named(block[0][0])


def _is_unsplit(block: list[list[str]]) -> bool:
    """Lines of a text file, whose fields are not separated by tabs."""
    is_text = all(len(cells) == 1 and token(cells[0]) == "text" for cells in block[:20])
    return len(block) > 1 and is_text and any(mark in block[-1][0] for mark in ",; ")


def pasted_edits(text: str, table: Table, row: int, columns: Sequence[str]) -> list[Edit] | None:
    """The edits that put a spreadsheet's block at ``row``, from the first of ``columns`` rightward.

    None means that the text is a whole table of its own, and should be imported instead.
    """
    if text.count("\n") > limits.TABLE_ROWS:
        return None
    if not (block := _block_of(text)):
        return []
    width, by_name = max(map(len, block)), {name.casefold(): name for name in table.names}
    is_header = _has_header(block)
    if is_header and table.rows and all(cell.casefold() in by_name for cell in block[0]):
        columns, block = [by_name[cell.casefold()] for cell in block[0]], block[1:]
    elif columns and columns[0].rpartition(" ")[2] in (*_NAME_COLUMNS, "status"):
        pass
    elif (
        is_header or _is_unsplit(block) or (not table.rows and table.kind == "series" and width > 1)
    ):
        return None
    # No cell of the block may be lost.
    if any(any(cells[len(columns) :]) for cells in block):
        raise InputError(
            f"The block is {width} columns wide, but only {len(columns)} can be typed in from here."
        )
    try:
        style = decimal_style(chain.from_iterable(block), "\t")
    except AmbiguityError:
        # Left as they are, cells such as 1,234 are marked where they stand.
        return [
            (row + i, name, cell)
            for i, cells in enumerate(block)
            for name, cell in zip(columns, cells, strict=False)
        ]
    return [
        (row + i, name, cell if name in _NAME_COLUMNS else plain_number(cell, style)[0])
        for i, cells in enumerate(block)
        for name, cell in zip(columns, cells, strict=False)
    ]
