"""Makes a daily or sub-daily record from dated rows, a block at a time.

A long record repeats a few thousand dates, times and values millions of times. So each distinct
text is parsed once, and rows are only looked up.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import itemgetter

import numpy as np

from engine.core import limits
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import Note
from engine.core.words import shortened
from engine.data.files.columns import Roles
from engine.data.files.dates import (
    NO_DATE,
    clock_text,
    minute_of_day,
    month_number,
    ordinal_date,
    resolve_dates,
    split_stamp,
)
from engine.data.files.grid import Grid
from engine.data.files.headers import (
    find_column,
    is_summary_label,
    likeliest_value_column,
    names_a_state,
)
from engine.data.files.layout import Layout
from engine.data.files.notes import TRACES_IN_RECORD, column_chosen
from engine.data.files.options import COMMENT, AmbiguityError, Imported, ImportOptions, LeftOut
from engine.data.files.tokens import TRACE_WORDS, decimal_style, plain_number, tidy
from engine.data.tables.cells import MISSING_WORDS, parse_number
from engine.data.tables.units import MINUTES_A_DAY, unit_in
from engine.data.timeseries.record import regular

_MANY_DISTINCT = 5_000


class _Codebook(dict[str, int]):
    """Numbers texts in the order in which they are first seen."""

    def __missing__(self, text: str) -> int:
        self[text] = code = len(self)
        return code

    def codes(self, texts: Iterable[str], count: int) -> Array:
        return np.fromiter(map(self.__getitem__, texts), np.int32, count)


class Readings:
    """Collects blocks of stamps and values as text, and turns them into times and numbers."""

    def __init__(self, options: ImportOptions, separator: str = ",", serial: bool = False) -> None:
        self._options, self._separator, self._serial = options, separator, serial
        self._style = options.decimal
        self._dates = _Codebook()
        self._parts: list[tuple[Array, Array, Array, Array]] = []
        self._bad_values: dict[int, str] = {}
        self.units: set[str] = set()
        self._has_traces = False

    @property
    def trace_notes(self) -> list[Note]:
        return [TRACES_IN_RECORD()] if self._has_traces else []

    def add(
        self, lines: Array, stamps: list[str], values: list[str], times: list[str] | None = None
    ) -> None:
        if not stamps:
            return
        if sum(len(part[0]) for part in self._parts) > limits.TIME_STEPS:
            raise InputError(f"A record holds up to {limits.TIME_STEPS:,} readings.")
        dates: Iterable[str] = stamps
        if times is not None:
            minutes = _minutes(times, len(stamps))
        else:
            # Most files put the time at the same place on every line, and slicing is far faster.
            cut = len(split_stamp(stamps[0])[0])
            tails = _Codebook()
            codes = tails.codes(map(itemgetter(slice(cut, None)), stamps), len(stamps))
            if all(
                not tail or (tail[0] in " T" and minute_of_day(tail) is not None) for tail in tails
            ):
                dates = map(itemgetter(slice(cut)), stamps)
                minutes = _minutes(tails, len(tails))[codes]
            else:
                dates, clock = zip(*map(split_stamp, stamps), strict=True)
                minutes = _minutes(clock, len(stamps))
        codes = self._dates.codes(dates, len(stamps))
        self._parts.append((lines, codes, minutes, self._numbers(lines, values)))

    def _numbers(self, lines: Array, texts: list[str]) -> Array:
        book = _Codebook()
        codes = book.codes(texts, len(texts))
        cells = [tidy(text) for text in book]
        self._style = self._style or decimal_style(cells, self._separator)
        if len(cells) > _MANY_DISTINCT and self._style == "point":
            try:
                quick = np.array([float(cell) if cell else math.nan for cell in cells])
                if not (np.abs(quick) > limits.MAGNITUDE).any():
                    return np.asarray(quick[codes])
            except ValueError:
                pass
        numbers = np.full(len(cells), np.nan)
        for code, cell in enumerate(cells):
            text, unit = plain_number(cell, self._style)
            self.units |= {unit} if unit else set()
            try:
                is_trace = text.lower() in TRACE_WORDS or (
                    text[:1] == "<" and parse_number(text[1:]) <= 1
                )
                numbers[code] = 0.0 if is_trace else parse_number(text)
                self._has_traces |= is_trace
            except InputError as error:
                if len(self._bad_values) < 1_000:
                    self._bad_values |= dict.fromkeys(
                        lines[codes == code][:50].tolist(), error.cause
                    )
        return np.asarray(numbers[codes])

    def finish(self) -> tuple[Array, Array, Array, list[LeftOut]]:
        """Minutes from 1970, values and lines of the dated rows; and the rows left out."""
        if not self._parts:
            raise InputError("The file holds no readings.")
        lines, codes, minutes, values = (
            np.concatenate(part) for part in zip(*self._parts, strict=True)
        )
        self._parts = []
        texts = [tidy(text) for text in self._dates]
        days = resolve_dates(texts, self._options.date_order, self._serial)[codes]
        dated = (days != NO_DATE) & (minutes >= 0)
        last = lines[dated][-1] if dated.any() else math.inf
        skipped = []
        for index in np.flatnonzero(~dated):
            text, line = texts[codes[index]], int(lines[index])
            reason = _why_undated(text, line > last, math.isnan(values[index]))
            if reason is None:
                what = (
                    f"“{shortened(text)}” is not a date"
                    if days[index] == NO_DATE
                    else "its time cannot be read"
                )
                raise InputError(f"Line {line}: {what}.")
            skipped.append(LeftOut(line, shortened(text, 80), reason))
        for line in sorted(set(self._bad_values) - {item.line for item in skipped})[:1]:
            raise InputError(f"Line {line}: {self._bad_values[line]}")
        days *= MINUTES_A_DAY
        days += minutes
        if skipped:
            return days[dated], values[dated], lines[dated], skipped
        return days, values, lines, skipped


def _minutes(times: Iterable[str], count: int) -> Array:
    """−1 for a time that cannot be read."""
    book = _Codebook()
    codes = book.codes(times, count)
    known = (minute_of_day(text) for text in book)
    return np.asarray(
        np.array([-1 if minute is None else minute for minute in known], np.int16)[codes]
    )


def _why_undated(text: str, is_last: bool, has_no_value: bool) -> str | None:
    if is_summary_label(text):
        return "a summary row"
    if not has_no_value and (text.endswith("!") or text.lower() in MISSING_WORDS - {""}):
        return None  # A reading whose date was lost, as to a spreadsheet's #REF!.
    if text.startswith(("#", "//")) or (is_last and not text[:1].isdecimal()):
        return "a footer" if is_last else COMMENT
    return "a row with no date and no value" if has_no_value else None


def _whole(cell: str) -> str:
    return cell.strip().partition(".")[0]


def _stamps(parts: dict[str, list[str]]) -> tuple[list[str], list[str] | None]:
    if "date" in parts:
        dates = parts["date"]
    elif "day" not in parts:
        dates = list(map(ordinal_date, parts["year"], parts["day_of_year"]))
    else:
        dates = [
            f"{_whole(year)}-{month_number(_whole(month))}-{_whole(day)}"
            if year.strip()[:1].isdecimal()
            else year
            for year, month, day in zip(parts["year"], parts["month"], parts["day"], strict=True)
        ]
    if "time" in parts:
        is_written_out = any(":" in time for time in parts["time"][:50])
        return dates, parts["time"] if is_written_out else list(map(clock_text, parts["time"]))
    if "hour" in parts:
        minutes: Sequence[str] = parts.get("minute", ["0"] * len(dates))
        return dates, [
            f"{_whole(h)}:{_whole(m):0>2}" for h, m in zip(parts["hour"], minutes, strict=True)
        ]
    return dates, None


def as_record(grid: Grid, head: Layout, roles: Roles, options: ImportOptions) -> Imported:
    names = list(roles.values)
    if not names:
        raise InputError("The file has dates but no column of values.")
    chosen = find_column(names, options.column) if options.column else likeliest_value_column(names)
    if chosen is None:
        raise AmbiguityError("The record has several columns of values.", "column", names)
    used = {
        r: roles.known[r]
        for r in ("date", "year", "month", "day", "day_of_year", "time", "hour", "minute")
        if r in roles.known
    }
    readings, first = Readings(options, grid.separator, roles.serial_dates), head.body[0].line
    for lines, (values, *others) in grid.columns(first, [roles.values[chosen], *used.values()]):
        stamps, times = _stamps(dict(zip(used, others, strict=True)))
        readings.add(lines, stamps, values, times)
    minutes, numbers, lines, skipped = readings.finish()
    if len(readings.units) > 1:
        raise InputError(
            f"The values come in different units: {', '.join(sorted(readings.units))}."
        )
    record, notes = regular(minutes, numbers, lines, next(iter(readings.units), unit_in(chosen)))
    record = replace(record, is_state=names_a_state(chosen))
    notes += readings.trace_notes
    if len(names) > 1 and not options.column:
        notes.append(column_chosen(chosen, "of values"))
    above = [item for item in head.left_out if item.line < first]
    columns = (chosen, *(name for name in names if name != chosen))
    return Imported(record, "", tuple(notes), (*above, *skipped), columns=columns)
