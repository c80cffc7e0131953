"""A record at a regular time step, and its making from dated readings."""

import zlib
from dataclasses import dataclass

import numpy as np

from engine.core import limits
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import Note, Subject, note_kind
from engine.core.value import Value
from engine.core.words import counted, listed
from engine.data.tables.codes import missing_codes
from engine.data.tables.units import MINUTES_A_DAY, duration_text, is_intensity

_RARE = 0.02
"""Negative values, or clashing times, rarer than this are slips, not a feature of the record."""
_STATES = ("m3/s", "cfs", "l/s", "ML/day", "m", "ft", "m/s", "km/h", "°C")

CODED_MISSING = note_kind("coded_missing", "info", "Counted as missing: {values} coded {codes}.")
NEGATIVE_MISSING = note_kind("negative_missing", "info", "Counted as missing: {values}.")
REPEATED_TIMES = note_kind(
    "repeated_times",
    "caution",
    "Times that appear more than once: {count:,}, the first on line {line}. Each counts once, with "
    "its largest value.",
)
TOTALS = note_kind(
    "totals_of_days",
    "info",
    "Readings that cover several days: {count:,}. Each counts only in durations that hold all of "
    "its days.",
)
TOTALS_UNPLACED = note_kind(
    "totals_unplaced",
    "caution",
    "Totals of several days that start before the record, or whose days have readings of their "
    "own, count as missing: {values}.",
)


@dataclass(frozen=True, eq=False)
class Timeseries:
    """``values`` at ``start``, ``start + step`` and so on, in minutes from 1970; NaN is missing.

    Each row (first, last) of ``totals`` is a run of steps that was read as one sum, which stands at
    its last step. A window may hold all of such a run or none of it.
    """

    start: int
    step: int
    values: Array
    totals: Array
    unit: str = ""
    is_state: bool = False
    """Whether the values are known to be flows, levels or the like, whatever their unit."""

    @property
    def is_amount(self) -> bool:
        """Amounts such as rain are summed over a duration; flows and levels are averaged."""
        unit = self.unit.rpartition(" ")[2]
        return not (self.is_state or unit in _STATES or is_intensity(unit))

    def stamps(self, index: Array) -> Array:
        return np.asarray(self.start + self.step * index).astype("datetime64[m]")

    def stamp_text(self, index: int) -> str:
        text = str(self.stamps(np.array(index)))
        return text[:-6] if self.step == MINUTES_A_DAY else text.replace("T", " ")

    def describe(self) -> str:
        step = "Daily" if self.step == MINUTES_A_DAY else duration_text(self.step)
        gaps = int(np.isnan(self.values).sum())
        return (
            f"{step} record from {self.stamp_text(0)} to {self.stamp_text(len(self.values) - 1)}: "
            f"{counted(len(self.values) - gaps, 'value')}, {gaps:,} missing."
        )

    def packed(self) -> "PackedTimeseries":
        data = zlib.compress(self.values.astype("<f8").tobytes(), 1)
        totals = tuple((first, last) for first, last in self.totals.tolist())
        return PackedTimeseries(self.start, self.step, data, totals, self.unit, self.is_state)


class PackedTimeseries(Value, frozen=True):
    """As stored in a project: ``values`` are little-endian doubles, compressed with zlib."""

    start: int
    step: int
    values: bytes
    totals: tuple[tuple[int, int], ...] = ()
    unit: str = ""
    is_state: bool = False

    def unpacked(self) -> Timeseries:
        inflater = zlib.decompressobj()
        try:
            values = np.frombuffer(inflater.decompress(self.values, 8 * limits.TIME_STEPS), "<f8")
        except (zlib.error, ValueError) as error:
            raise InputError(f"The stored record is damaged: {error}.") from None
        sound = all(0 <= first <= last < len(values) for first, last in self.totals)
        sound &= 0 < self.step <= MINUTES_A_DAY and abs(self.start) < 2**33
        if not (inflater.eof and len(values) and sound):
            raise InputError("The stored record is damaged or too long.")
        return Timeseries(
            self.start, self.step, values, _pairs(self.totals), self.unit, self.is_state
        )


def _pairs(totals: object) -> Array:
    return np.array(totals, dtype=np.int64).reshape(-1, 2)


def time_step(minutes: Array) -> int:
    """The commonest gap between rising times. One reading a day, at any hour, is daily."""
    gaps = np.diff(minutes[:200_000] if len(minutes) > 400_000 else minutes)
    if not gaps.any():
        return MINUTES_A_DAY
    lengths, times = np.unique(gaps[gaps > 0], return_counts=True)
    step = int(lengths[times.argmax()])
    return MINUTES_A_DAY if 0.75 < step / MINUTES_A_DAY < 1.25 else step


def _without_slips(values: Array, notes: list[Note]) -> Array:
    codes = missing_codes(values)
    negative = (values < 0) & ~codes
    if codes.any():
        names = ", ".join(f"{code:g}" for code in np.unique(values[codes]))
        notes.append(CODED_MISSING(values=counted(int(codes.sum()), "value"), codes=names))
    if 0 < negative.sum() < _RARE * len(values) or (
        negative.any() and np.ptp(values[negative]) == 0
    ):
        notes.append(NEGATIVE_MISSING(values=counted(int(negative.sum()), "negative value")))
        codes = codes | negative
    return np.where(codes, np.nan, values) if codes.any() else values


def regular(
    minutes: Array, values: Array, lines: Array, unit: str, covers: Array | None = None
) -> tuple[Timeseries, list[Note]]:
    """Put dated readings, in any order, on their grid. ``covers`` is the number of steps that each
    reading spans, and ``lines`` gives its line of the file, for messages."""
    if not len(minutes):
        raise InputError("The file holds no readings.")
    notes: list[Note] = []
    values = _without_slips(values, notes)
    if (np.diff(minutes) < 0).any():
        order = np.argsort(minutes, kind="stable")
        minutes, values, lines = minutes[order], values[order], lines[order]
        covers = None if covers is None else covers[order]
    step = MINUTES_A_DAY if covers is not None else time_step(minutes)
    if step > MINUTES_A_DAY or MINUTES_A_DAY % step:
        raise InputError(
            f"The readings are mostly {duration_text(step)} apart. That is neither one value a "
            "year nor a daily or sub-daily record whose step divides a day."
        )
    if step == MINUTES_A_DAY:
        minutes = minutes - minutes % step
        unit = "mm" if unit == "mm/day" else unit
    index, off_grid = np.divmod(minutes - minutes[0], step)
    if off_grid.any():
        usual = np.bincount(off_grid).argmax()
        raise InputError(
            f"Line {lines[(off_grid != usual).argmax()]}: this time is off the record’s step of "
            f"{duration_text(step)}. A record needs one regular step."
        )
    if index[-1] >= limits.TIME_STEPS:
        raise InputError(
            f"From line {lines[0]} to line {lines[-1]}, the record spans {index[-1]:,} steps, and "
            f"the limit is {limits.TIME_STEPS:,}. Check the dates on those lines."
        )
    grid = np.full(index[-1] + 1, np.nan)
    grid[index] = values
    if (repeats := np.flatnonzero(np.diff(index) == 0)).size:
        notes.append(_settle_repeats(grid, index, values, lines, repeats))
    totals = _pairs(()) if covers is None else _spread_totals(grid, index, covers, values, notes)
    return Timeseries(int(minutes[0]), step, grid, totals, unit), notes


def _settle_repeats(grid: Array, index: Array, values: Array, lines: Array, repeats: Array) -> Note:
    clashes = repeats[np.abs(values[repeats] - values[repeats + 1]) > 0]
    if len(clashes) > max(2, _RARE * np.count_nonzero(values > 0)):
        raise InputError(
            f"Lines {lines[clashes[0]]} and {lines[clashes[0] + 1]} give different values for the "
            f"same time, as do {len(clashes) - 1:,} more pairs. If the file holds several "
            "stations, keep one."
        )
    both = np.concatenate([repeats, repeats + 1])
    np.fmax.at(grid, index[both], values[both])
    line = lines[repeats[0] + 1]
    return REPEATED_TIMES(Subject.of("line", [line]), count=len(repeats), line=line)


def _spread_totals(
    grid: Array, index: Array, covers: Array, values: Array, notes: list[Note]
) -> Array:
    totals, unplaced = [], []
    for reading in np.flatnonzero((covers > 1) & (values >= 0)):
        last = int(index[reading])
        first = last - int(covers[reading]) + 1
        if first < 0 or (grid[first:last] > 0).any():
            grid[last] = np.nan
            unplaced.append(f"{values[reading]:g}")
            continue
        grid[first:last] = 0.0
        if values[reading] > 0:
            totals.append((first, last))
    if totals:
        notes.append(TOTALS(count=len(totals)))
    if unplaced:
        notes.append(TOTALS_UNPLACED(values=listed(unplaced)))
    return _pairs(totals)
