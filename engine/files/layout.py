"""Finds the table in a grid: its header, its rows, and a reason for every row left out."""

import re
from dataclasses import dataclass
from itertools import pairwise

from engine import limits
from engine.errors import InputError
from engine.files.grid import HEAD_ROWS, Row
from engine.files.headers import is_summary_label, role_of
from engine.files.options import COMMENT, LeftOut
from engine.files.tokens import TRACE_WORDS, Token, token
from engine.progress import checkpoint
from engine.tables.cells import shortened
from engine.tables.units import duration_in, known_unit

_RULE = re.compile(r"[-=_*`~:|+\s]{3,}\w{0,8}")
_TITLE_ROWS = 30


@dataclass(frozen=True, eq=False)
class Layout:
    """``names`` are blank where there is no header. Every row of ``body`` has one cell for each."""

    names: list[str]
    body: list[Row]
    left_out: list[LeftOut]

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.body]


def left_out(row: Row, reason: str) -> LeftOut:
    return LeftOut(row.line, shortened(", ".join(filter(None, row.cells)), 80), reason)


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return first.startswith("//") or (
        first.startswith("#") and token(first) == "text" and not first.endswith("!")
    )


def _is_rule(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    return (
        all(_RULE.fullmatch(cell) and token(cell) != "datum" for cell in cells)
        and token(cells[0]) != "missing"
    ) or all(len(c) > 2 and not c.strip("-") for c in cells)


class _Finder:
    """``core`` are the columns that hold data in most rows, and ``key`` is the first of them."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        counts = [0] * len(rows[0].cells)
        for row in rows[:HEAD_ROWS]:
            if not _is_comment(row):
                for column, cell in enumerate(row.cells):
                    counts[column] += token(cell) in ("datum", "missing")
        if not any(counts):
            raise InputError("The file holds no numbers.")
        self.core = [column for column, count in enumerate(counts) if count >= max(counts) / 2]
        self.key = self.core[0]

    def tokens(self, row: Row) -> list[Token]:
        return [token(row.cells[column]) for column in self.core]

    def is_data(self, row: Row) -> bool:
        kinds = self.tokens(row)
        if (
            kinds[0] == "text"
            or _is_comment(row)
            or any(map(is_summary_label, row.cells[: self.key]))
        ):
            return False
        return (
            kinds.count("datum") + kinds.count("missing") >= min(2, len(kinds)) and "datum" in kinds
        )

    def names_columns(self, row: Row) -> bool:
        """Whether the row has a word that only a header would have, and little else."""
        filled = sum(kind != "blank" for kind in self.tokens(row))
        roles = {role_of(cell) for cell in row.cells if token(cell) == "text"} - {
            None,
            "index",
            "note",
        }
        if not roles or filled < len(self.core) / 2 or row.cells[0].endswith(":"):
            return False
        return "datum" not in self.tokens(row) or (
            role_of(row.cells[self.key]) == "year" and filled > 2
        )

    def is_wordy(self, row: Row) -> bool:
        kinds = self.tokens(row)
        alone = row.cells[self.key] if len(kinds) == 1 else ""
        if _is_comment(row) or (re.match(r"[\d.]", alone) and not duration_in(alone)):
            return False
        return "datum" not in kinds and kinds.count("text") >= len(kinds) / 2

    def header_index(self) -> int | None:
        rows = self.rows
        first = next((i for i, row in enumerate(rows) if self.is_data(row)), len(rows))
        above = [i for i in range(first) if self.is_wordy(rows[i]) or self.names_columns(rows[i])]
        if not any(self.names_columns(rows[i]) for i in above):
            # A title or an export detail can look like data, if a true header follows it.
            later = range(first, min(first + _TITLE_ROWS, len(rows) - 1))
            if (found := next((i for i in later if self.names_columns(rows[i])), None)) is not None:
                return found
        if above and (
            above[-1] == first - 1 or self.names_columns(rows[above[-1]]) or len(self.core) < 3
        ):
            return above[-1]
        # Numbers can name columns, as durations do, if the first cell is a word.
        numbered = first and len(self.core) > 2 and self.tokens(rows[first - 1]).count("datum") > 1
        return first - 1 if numbered else above[-1] if above else None

    def header(self, index: int) -> tuple[list[str], int]:
        """The names, joined over a row of units or a half-filled row, and the first row used."""
        names = list(self.rows[index].cells)
        while index and (self.is_wordy(upper := self.rows[index - 1]) or self.names_columns(upper)):
            cells = [names[column] for column in self.core]
            units = [known_unit(c) or re.fullmatch(r"[(\[].*[)\]]|-|unit|units", c) for c in cells]
            only_units = all(
                unit or not cell or role_of(cell) for unit, cell in zip(units, cells, strict=True)
            )
            if upper.line != self.rows[index].line - 1 or not (
                (only_units and any(units)) or not all(cells)
            ):
                break
            if not any(units) and not self.names_columns(upper):
                break
            for column, (top, own) in enumerate(zip(upper.cells, names, strict=True)):
                own = f"({own})" if top and known_unit(own) and own[0] not in "([" else own
                keeps_own = role_of(own) and not role_of(top)
                names[column] = (
                    own if keeps_own else top if role_of(top) else f"{top} {own}".strip()
                )
            index -= 1
        return [" ".join(name.lstrip("#").split()) for name in names], index

    def why_not_data(self, row: Row, header: list[str], is_last: bool) -> str | None:
        """Whatever is not plainly something else stays in, so that a slip is an error, not a
        loss."""
        kinds = self.tokens(row)
        if _is_comment(row):
            return COMMENT
        if any(
            is_summary_label(cell) for cell in row.cells[: self.key + 1] if token(cell) == "text"
        ):
            return "a summary row"
        if kinds[0] in ("blank", "missing"):
            return "a summary row" if is_last and any(map(is_summary_label, row.cells)) else None
        if row.cells == header:
            return "a repeated header"
        if row.cells[self.key].lower() in TRACE_WORDS or not is_last:
            return None
        is_remark = re.search(r"[^\W\d].*[\s:]|^[*†]", row.cells[self.key]) or (
            len(kinds) > 1 and "datum" not in kinds
        )
        return "a footer" if is_remark and not row.cells[self.key][0].isdecimal() else None


def _transposed(rows: list[Row]) -> list[Row] | None:
    """A table with its years across the top, turned upright."""
    for index, (_, cells) in enumerate(rows[:_TITLE_ROWS]):
        years = [cell for cell in cells[1:] if cell]
        if len(years) > 4 and all(re.fullmatch(r"(1[6-9]|20)\d\d", cell) for cell in years):
            steps = {int(b) - int(a) for a, b in pairwise(years)}
            if 1 in steps and min(steps) > 0 and len(rows) - index <= len(years):
                columns = zip(*(row.cells for row in rows[index:]), strict=True)
                return [Row(rows[index].line, list(column)) for column in columns if any(column)]
    return None


def find_layout(all_rows: list[Row], header_line: int | None = None) -> Layout:
    """``header_line`` overrides the search: 0 says that there is no header."""
    rows = [row for row in all_rows if any(row.cells)]
    if not rows:
        raise InputError("The file is empty.")
    width = max(len(row.cells) for row in rows)
    if width > limits.TABLE_COLUMNS or width * len(rows) > limits.WORKBOOK_CELLS:
        raise InputError(
            f"A table holds up to {limits.TABLE_COLUMNS:,} columns and {limits.WORKBOOK_CELLS:,} "
            "cells."
        )
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    dropped = [
        left_out(row, "a ruled line")
        for row in rows
        if token(row.cells[0]) != "datum" and _is_rule(row)
    ]
    ruled = {item.line for item in dropped}
    rows = [row for row in rows if row.line not in ruled] or rows
    finder = _Finder(rows := _transposed(rows) or rows)
    if header_line is None:
        index = finder.header_index()
    else:
        index = next((i for i, row in enumerate(rows) if row.line == header_line), None)
        if header_line and index is None:
            raise InputError(f"Line {header_line} is blank or past the end, so it is no header.")
    if index is None:
        names = [""] * width
        top = start = next(
            (
                i
                for i, row in enumerate(rows)
                if finder.tokens(row)[0] == "datum" or finder.is_data(row)
            ),
            0,
        )
    else:
        (names, top), start = finder.header(index), index + 1
    dropped += [
        left_out(row, COMMENT if _is_comment(row) else "above the table") for row in rows[:top]
    ]
    key, body = finder.key, []
    last = next(
        (i for i in range(len(rows) - 1, start - 1, -1) if finder.is_data(rows[i])), start - 1
    )
    for number in range(start, len(rows)):
        row = rows[number]
        if number % 50_000 == 0:
            checkpoint()
        plain = token(row.cells[key]) == "datum" and (
            key == 0 or not any(map(is_summary_label, row.cells[:key]))
        )
        reason = None if plain else finder.why_not_data(row, rows[start - 1].cells, number > last)
        if reason:
            dropped.append(left_out(row, reason))
        else:
            body.append(row)
    if not body:
        raise InputError("The file has a header but no rows of data.")
    return Layout(names, body, sorted(dropped))
