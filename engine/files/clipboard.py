"""Text pasted into a table that is already open."""

import csv
import io
from collections.abc import Sequence
from itertools import chain

from engine import limits
from engine.errors import InputError
from engine.files.options import AmbiguityError
from engine.files.text import with_plain_line_ends
from engine.files.tokens import decimal_style, plain_number, tidy, token
from engine.tables import Table
from engine.tables.series import status_named

Edit = tuple[int, str, str]
_NAME_COLUMNS = ("cohort", "note")


def pasted_edits(text: str, table: Table, row: int, columns: Sequence[str]) -> list[Edit] | None:
    """The edits that put a spreadsheet's block at ``row``, from the first of ``columns`` rightward.

    None means that the text is a whole table of its own, and should be imported instead.
    """
    text = with_plain_line_ends(text).removesuffix("\n")
    if text.count("\n") > limits.TABLE_ROWS:
        return None
    try:
        block = [
            [tidy(cell) for cell in cells] or [""]
            for cells in csv.reader(io.StringIO(text), delimiter="\t")
        ]
    except csv.Error as error:
        raise InputError(f"The clipboard’s text cannot be read as cells: {error}.") from None
    if not block:
        return []
    width, by_name = max(map(len, block)), {name.casefold(): name for name in table.names}
    kinds = [token(cell) for cell in block[0]]
    has_data = any(token(cell) == "datum" for cells in block[1:50] for cell in cells)
    is_header = (
        "text" in kinds
        and "datum" not in kinds
        and has_data
        and status_named(block[0][0]) in (None, "")
    )
    unsplit = (
        width == 1
        and len(block) > 1
        and all(token(cells[0]) == "text" for cells in block[:20])
        and any(c in block[-1][0] for c in ",; ")
    )
    if is_header and table.rows and all(cell.casefold() in by_name for cell in block[0]):
        columns, block = [by_name[cell.casefold()] for cell in block[0]], block[1:]
    elif columns and columns[0].rpartition(" ")[2] in (*_NAME_COLUMNS, "status"):
        pass
    elif is_header or unsplit or (not table.rows and table.kind == "series" and width > 1):
        return None
    # Derived columns that were copied along are blank or do not fit; anything else must not be
    # lost.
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
