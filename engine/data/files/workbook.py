"""Sheets of xlsx, xls and ods workbooks, with their size checked before they are unpacked."""

import datetime
import io
import re
import zipfile
import zlib

from engine.core import limits
from engine.core.errors import InputError
from engine.core.progress import checkpoint
from engine.data.files.grid import Row, SheetGrid
from engine.data.files.options import AmbiguityError
from engine.data.files.tokens import Computed, tidy

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLSX_CELL = re.compile(rb"""\br=["']([A-Za-z]{1,3})(\d{1,10})["'][^>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d{1,15})""")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def _xlsx_extent(xml: bytes) -> int:
    places = _XLSX_CELL.findall(xml)
    letters = max({column.upper() for column, _ in places}, key=lambda c: (len(c), c), default=b"")
    width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    return int(width * max((int(row) for _, row in places), default=0))


def _ods_extent(xml: bytes) -> int:
    total = height = width = row = column = 0
    for tag, attributes in _ODS_TAG.findall(xml):
        repeats = int(match[1]) if (match := _ODS_REPEAT.search(attributes)) else 1
        if tag == b"table":
            total, height, width, row = total + height * width, 0, 0, 0
        elif tag == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes:
                height, width = row, max(width, column)
    return total + height * width


def _check_size(data: bytes) -> None:
    """A sheet is held as a full rectangle, so one stray far cell can be as bad as a zip bomb."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > limits.WORKBOOK_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to more than the limit of "
                f"{limits.WORKBOOK_UNPACKED_BYTES // 10**6} MB. Save the sheet as CSV."
            )
        for part in parts:
            checkpoint()
            # Reading stops at the stated size, and fails its checksum if that was a lie.
            with archive.open(part) as stream:
                xml = stream.read(part.file_size + 1)
            extent = _ods_extent(xml) if part.filename == "content.xml" else _xlsx_extent(xml)
            if extent > limits.WORKBOOK_CELLS:
                raise InputError(
                    f"A sheet reaches over {extent:,} cells, and the limit is "
                    f"{limits.WORKBOOK_CELLS:,}. Clear any stray cells far from the table."
                )


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Computed(f"{value:.15g}")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    return tidy(str(value))


def _choose(names: list[str], wanted: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(names):
        return names[int(wanted) - 1]
    raise AmbiguityError(f"The workbook has no sheet “{wanted}”.", "sheet", names)


def _load(data: bytes, wanted: str | None) -> tuple[list[list[object]], str, list[str]]:
    from python_calamine import CalamineWorkbook  # Only workbooks need it.

    if data.startswith(_ZIP):
        _check_size(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = list(book.sheet_names)
    filled = (
        [_choose(names, wanted)]
        if wanted
        else [n for n in names if book.get_sheet_by_name(n).height]
    )
    if len(filled) > 1:
        raise AmbiguityError("The workbook has several sheets.", "sheet", filled)
    if not filled:
        raise InputError("The workbook is empty.")
    sheet = book.get_sheet_by_name(filled[0])
    return [list(row) for row in sheet.to_python(skip_empty_area=False)], filled[0], names


def read_sheet(data: bytes, wanted: str | None) -> tuple[SheetGrid, str, tuple[str, ...]]:
    """The grid, the name of its sheet, and the names of all sheets."""
    from python_calamine import CalamineError

    try:
        values, name, names = _load(data, wanted)
    except InputError:
        raise
    except BaseException as error:
        # The reader reports some damage by a panic, which is no Exception and cannot be imported.
        damage = (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            OSError,
            EOFError,
            ValueError,
            RuntimeError,
            OverflowError,
        )
        if not (isinstance(error, damage) or type(error).__name__ == "PanicException"):
            raise
        raise InputError(f"This is not a workbook that can be read: {error}.") from None
    rows = [Row(line, [_text(value) for value in row]) for line, row in enumerate(values, 1)]
    return SheetGrid(rows), name, tuple(names)
