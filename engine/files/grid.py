"""Rows of cells, from delimited text or from a workbook's sheet."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, Protocol

import numpy as np

from engine import limits
from engine.arrays import Array
from engine.errors import InputError
from engine.files.tokens import tidy, token
from engine.progress import checkpoint, report_progress

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|", "none": "\n"}
HEAD_ROWS = 3_000
_BLOCK_CHARACTERS = 2_000_000
_LONGEST_LINE = 1_000_000


class Row(NamedTuple):
    line: int
    cells: list[str]


class Grid(Protocol):
    @property
    def separator(self) -> str: ...

    def rows(self, most: int | None = None) -> list[Row]:
        """Tidied rows from the top, blank ones included."""

    def columns(self, line: int, wanted: Sequence[int]) -> Iterator[tuple[Array, list[list[str]]]]:
        """Some columns from a line onward, untidied, in blocks that each come with their lines."""


def _as_columns(rows: Sequence[Row], wanted: Sequence[int]) -> tuple[Array, list[list[str]]]:
    rows = [row for row in rows if any(row.cells)]
    columns = [[cells[i] if i < len(cells) else "" for _, cells in rows] for i in wanted]
    return np.array([row.line for row in rows], np.int32), columns


def _too_many_rows() -> InputError:
    return InputError(f"A table holds up to {limits.TABLE_ROWS:,} rows, and this file has more.")


@dataclass(frozen=True)
class SheetGrid:
    all_rows: list[Row]
    separator: str = "\t"

    def rows(self, most: int | None = None) -> list[Row]:
        return self.all_rows[:most]

    def columns(self, line: int, wanted: Sequence[int]) -> Iterator[tuple[Array, list[list[str]]]]:
        yield _as_columns([row for row in self.all_rows if row.line >= line], wanted)


class TextGrid:
    def __init__(self, text: str, separator: str | None) -> None:
        head = text[: _BLOCK_CHARACTERS + _LONGEST_LINE].split("\n", HEAD_ROWS)[:HEAD_ROWS]
        if max(map(len, head)) > _LONGEST_LINE:
            raise InputError(
                f"A line is longer than {_LONGEST_LINE:,} characters: this is no table."
            )
        if separator is not None and separator not in SEPARATORS:
            raise InputError(
                f"“{separator}” is not a separator. Choose from {', '.join(SEPARATORS)}."
            )
        declared = re.fullmatch(r'"?sep=([,;\t|])"?', head[0].strip(" "))
        self.text = text
        self.separator = (
            SEPARATORS[separator] if separator else declared[1] if declared else _detect(head)
        )
        self._head = head
        self._spans = _column_spans(head) if self.separator == " " else []

    def _parse(self, text: str, first_line: int) -> Iterator[Row]:
        if self.separator in " \n":
            for number, line in enumerate(text.split("\n"), first_line):
                cells = (
                    [line.strip('" ')]
                    if self.separator == "\n"
                    else _split_spaced(line, self._spans, number)
                )
                yield Row(number, cells)
            return
        reader = csv.reader(io.StringIO(text), delimiter=self.separator, skipinitialspace=True)
        done = 0
        try:
            for cells in reader:
                if reader.line_num - done > 20:
                    raise csv.Error("a quotation mark is never closed")
                yield Row(first_line + done, cells)
                done = reader.line_num
        except csv.Error as error:
            raise InputError(f"Line {first_line + done} cannot be read: {error}.") from None

    def rows(self, most: int | None = None) -> list[Row]:
        if most is None and self.text.count("\n") > limits.TABLE_ROWS + HEAD_ROWS:
            raise _too_many_rows()
        rows = []
        for line, cells in islice(
            self._parse(self.text if most is None else "\n".join(self._head), 1), most
        ):
            if line % 50_000 == 0:
                checkpoint()
            rows.append(Row(line, [tidy(cell) for cell in cells]))
        return rows

    def columns(self, line: int, wanted: Sequence[int]) -> Iterator[tuple[Array, list[list[str]]]]:
        text, start = self.text, sum(len(skipped) + 1 for skipped in self._head[: line - 1])
        while start < len(text):
            report_progress(start / len(text))
            stop = text.find("\n", start + _BLOCK_CHARACTERS)
            stop = len(text) if stop < 0 else stop
            block = text[start:stop]
            count = block.count("\n") + 1
            yield self._even_block(block, line, count, wanted) or _as_columns(
                list(self._parse(block, line)), wanted
            )
            start, line = stop + 1, line + count

    def _even_block(
        self, block: str, line: int, count: int, wanted: Sequence[int]
    ) -> tuple[Array, list[list[str]]] | None:
        """The fast way, for a block with no quotes and the same number of fields on every line."""
        separator = self.separator
        if separator in " \n" or '"' in block:
            return None
        width = block.partition("\n")[0].count(separator) + 1
        codes = np.frombuffer(block.encode(), np.uint8)
        marks = codes[(codes == ord(separator)) | (codes == ord("\n"))]
        even = len(marks) == count * width - 1 and (marks[width - 1 :: width] == ord("\n")).all()
        if not even or width <= max(wanted):
            return None
        fields = block.replace("\n", separator).split(separator)
        return np.arange(line, line + count, dtype=np.int32), [fields[i::width] for i in wanted]


def _share_of_data(lines: list[list[str]]) -> float:
    """How much of a split looks like data: the mean share of its cells, over lines that split."""
    kinds = [[token(tidy(cell)) for cell in cells] for cells in lines if len(cells) > 1]
    return sum(k.count("datum") / max(1, k.count("datum") + k.count("text")) for k in kinds) / len(
        lines
    )


def _detect(head: list[str]) -> str:
    lines = [line.strip(" ") for line in head if line.strip() and not line.startswith("#")]
    numbered = [line for line in lines if re.search(r"\d", line)]
    body = [line for line in numbered if not re.match(r'"?[^\W\d_]', line)]
    body = (body if len(body) > len(numbered) / 3 else numbered)[-300:]
    if not body:
        return next((s for s in "\t;," if lines and s in lines[0]), "\n")
    for separator in "\t;|":
        if sum(separator in line for line in body) > len(body) / 2:
            return separator
    above = lines[: lines.index(body[0])][-1:] if len(numbered) <= 300 else lines[:1]
    headers = [line for line in above if not re.match(r'"?[\d+-]', line)]
    starts_with_years = (
        all(re.match(r"(1[5-9]|20)\d\d[, ]", line) for line in body) and len(body) > 1
    )
    if not starts_with_years and all(token(tidy(line.strip('"'))) != "text" for line in body):
        # Every line is one number, such as 12,5 or 1 234, unless the header or a pattern says not.
        is_split = any("," in line for line in headers) or any(
            line.count(",") > 1 and "." not in line for line in body
        )
        spaced = any(
            " " in line and not re.fullmatch(r"\d{1,3}( \d{3})+([.,]\d+)?", line) for line in body
        )
        dotted = any(re.search(r"\.\d*,\d*\.|\.\d{1,2},|,\d{1,2}\.", line) for line in body)
        if not (is_split or spaced or dotted):
            return "\n"
    try:
        by_comma = _share_of_data(list(csv.reader(body, skipinitialspace=True)))
    except csv.Error:
        by_comma = 0.0
    by_space = _share_of_data([_words(line) for line in body])
    if any("," in line for line in headers) and sum("," in line for line in body) > len(body) / 2:
        return ","
    if max(by_comma, by_space) < 0.15:
        return "\n"
    return "," if by_comma >= by_space else " "


_WORD = re.compile(r'"[^"]*"|at (?:least|most)|[^ \t]+(?: +[(\[][^)\]]*[)\]])?', re.IGNORECASE)


def _words(line: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(line)]


def _column_spans(head: list[str]) -> list[tuple[int, int]]:
    """Where the columns of a space-separated file lie, if they are aligned; else one (0, 0)
    each."""
    spans = [[m.span() for m in _WORD.finditer(line)] for line in head if re.match(r" *\d", line)]
    if not spans:
        return []
    width = int(np.bincount([len(row) for row in spans]).argmax())
    full = np.array([row for row in spans if len(row) == width])
    starts, stops = full[:, :, 0].min(axis=0), full[:, :, 1].max(axis=0)
    if (starts[1:] <= stops[:-1]).any():
        return [(0, 0)] * width
    return list(zip(starts.tolist(), stops.tolist(), strict=True))


def _split_spaced(line: str, spans: list[tuple[int, int]], number: int) -> list[str]:
    """Split at spaces. A blank cell leaves no trace there, so short rows go by position."""
    words, width = _words(line), len(spans)
    is_data = bool(re.match(r" *\d", line)) and all(token(tidy(w)) != "text" for w in words)
    if not is_data:
        if len(words) > width > 1 and not re.match(r" *\d", line):
            wide = re.split(r" {2,}", line.strip())
            paired = re.findall(r"\d+ [^\W\d]+|\S+", line)
            fitting = [cells for cells in (wide, paired) if len(cells) == width]
            return (
                fitting[0]
                if fitting
                else words
                if width > 2 or "status" in line.lower()
                else [words[0], " ".join(words[1:])]
            )
        return words
    if not 1 < len(words) < width:
        return words
    cells = [""] * width
    for match in _WORD.finditer(line):
        under = [
            i
            for i, (start, stop) in enumerate(spans)
            if match.start() < stop and match.end() > start
        ]
        if len(under) != 1 or cells[under[0]]:
            raise InputError(
                f"Line {number} has {len(words)} values where the others have {width}, and spaces "
                "do not show which is missing. Write NA in the gap."
            )
        cells[under[0]] = match[0]
    return cells
