"""Findings as plain text, for the command line and the clipboard."""

import csv
import io
import re
import textwrap

from engine.core.notes import Note, gravest_first
from engine.core.words import Voice
from engine.present.findings import Cell, Findings, Sheet, cell_text

_WIDTH = 100
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")


def printable(text: str) -> str:
    """Without control characters, which a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def as_spreadsheet_text(cell: Cell) -> str:
    """Numbers in full. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(cell, str):
        return "" if cell.value is None else f"{cell.value:.12g}"
    is_number = re.fullmatch(r"[+-]?\d*\.?\d+([eE][+-]?\d+)?", cell)
    return f"'{cell}" if cell.lstrip(" ").startswith(_FORMULA_START) and not is_number else cell


def sheet_text(sheet: Sheet) -> str:
    table = [list(sheet.header), *([cell_text(cell) for cell in row] for row in sheet.rows)]
    widths = [max(len(row[i]) for row in table) for i in range(len(sheet.header))]
    are_text = [all(isinstance(row[i], str) for row in sheet.rows) for i in range(len(widths))]
    lines = [
        "  ".join(
            cell.ljust(width) if left else cell.rjust(width)
            for cell, width, left in zip(row, widths, are_text, strict=True)
        ).rstrip()
        for row in table
    ]
    return "\n".join(
        [sheet.title, *("  " + line for line in lines), *_wrapped(sheet.caption, "  ")]
    )


def _wrapped(text: str, first: str = "") -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=first, subsequent_indent=" " * len(first))


def note_text(note: Note, voice: Voice) -> str:
    """With its severity, and on the command line with the flag of its remedy."""
    text = note.text(voice)
    if voice == "command" and note.flag and not note.kind.places_flag:
        text += f" Try {note.flag}."
    return text if note.severity == "info" else f"{note.severity.capitalize()}: {text}"


def findings_text(findings: Findings, voice: Voice) -> str:
    parts = [
        "\n".join([findings.headline, *_wrapped(findings.detail), *_wrapped(findings.reply)]),
        *map(sheet_text, findings.sheets),
    ]
    if findings.notes:
        texts = (note_text(note, voice) for note in gravest_first(findings.notes))
        parts.append("\n".join(["Notes", *(line for t in texts for line in _wrapped(t, "  - "))]))
    return printable("\n\n".join(parts))


def block_text(rows: list[list[str]]) -> str:
    """Tab-separated, as spreadsheets expect on the clipboard."""
    stream = io.StringIO()
    csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(
        row if any(row) or len(row) > 1 else [] for row in rows
    )
    return stream.getvalue()
