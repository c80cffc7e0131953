"""A column of a block of plain text, whose fields become strings only as they are needed."""

from collections.abc import Iterator, Sequence
from typing import overload

import numpy as np

from engine.core.arrays import Array

_WORD = 8
_MOST_WORDS = 4
_MASKS = np.array([2 ** (8 * count) - 1 for count in range(_WORD + 1)], np.uint64)


def _ranks(keys: Array) -> Array:
    ordered = np.sort(keys)
    return np.searchsorted(ordered[np.r_[True, ordered[1:] != ordered[:-1]]], keys)


class FieldColumn(Sequence[str]):
    """``words`` has, for each place in the text, the eight bytes from there on."""

    def __init__(self, text: str, words: Array, starts: Array, stops: Array) -> None:
        self._text, self._words, self._starts, self._stops = text, words, starts, stops

    def __len__(self) -> int:
        return len(self._starts)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return self._texts(index)
        return self._text[self._starts[index] : self._stops[index]]

    def __iter__(self) -> Iterator[str]:
        return iter(by_code(*self.distinct()))

    def _texts(self, rows: slice | Array) -> list[str]:
        places = zip(self._starts[rows].tolist(), self._stops[rows].tolist(), strict=True)
        return [self._text[start:stop] for start, stop in places]

    def cut(self, place: int) -> tuple["FieldColumn", "FieldColumn"]:
        middle = np.minimum(self._starts + place, self._stops)
        return (
            FieldColumn(self._text, self._words, self._starts, middle),
            FieldColumn(self._text, self._words, middle, self._stops),
        )

    def distinct(self) -> tuple[list[str], Array]:
        lengths = self._stops - self._starts
        if (longest := max(int(lengths.max()), 1)) > _WORD * _MOST_WORDS:
            return distinct(self[:])
        words = [
            self._words[self._starts + at] & _MASKS[np.clip(lengths - at, 0, _WORD)]
            for at in range(0, longest, _WORD)
        ]
        # Dates and dry steps come in long runs, of which only the first rows need sorting.
        changes = np.logical_or.reduce([word[1:] != word[:-1] for word in words])
        heads = np.flatnonzero(np.r_[True, changes])
        codes = _ranks(words[0][heads])
        for word in words[1:]:
            codes = _ranks(codes * len(heads) + _ranks(word[heads]))
        examples = np.empty(codes.max() + 1, np.intp)
        examples[codes] = heads
        return self._texts(examples), np.repeat(codes, np.diff(heads, append=len(self)))


def even_columns(block: str, separator: str, wanted: Sequence[int]) -> list[Sequence[str]] | None:
    """None unless the block has no quotes, and the same number of fields on every line."""
    if separator in " \n" or '"' in block:
        return None
    width = block.partition("\n")[0].count(separator) + 1
    # A character that is not ASCII becomes one byte, so that places in the two agree.
    data = block.encode("ascii", "replace") + b"\n" + bytes(_WORD * _MOST_WORDS)
    codes = np.frombuffer(data, np.uint8)
    stops = np.flatnonzero((codes == ord(separator)) | (codes == ord("\n")))
    ends = np.flatnonzero(codes[stops] == ord("\n"))
    if width <= max(wanted) or not np.array_equal(ends, np.arange(width - 1, len(stops), width)):
        return None
    if not block.isascii():
        fields = block.replace("\n", separator).split(separator)
        return [fields[i::width] for i in wanted]
    starts = np.r_[0, stops[:-1] + 1]
    words: Array = np.ndarray(len(data) - _WORD + 1, "<u8", data, strides=(1,))
    return [FieldColumn(block, words, starts[i::width], stops[i::width]) for i in wanted]


def distinct(cells: Sequence[str]) -> tuple[list[str], Array]:
    """The different texts, and which of them each cell is."""
    if isinstance(cells, FieldColumn):
        return cells.distinct()
    codes = {text: code for code, text in enumerate(dict.fromkeys(cells))}
    return list(codes), np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells))


def by_code(texts: Sequence[str], codes: Array) -> list[str]:
    return list(np.array(texts, object)[codes])


def cut_at(cells: Sequence[str], place: int) -> tuple[Sequence[str], Sequence[str]]:
    if isinstance(cells, FieldColumn):
        return cells.cut(place)
    return [cell[:place] for cell in cells], [cell[place:] for cell in cells]
