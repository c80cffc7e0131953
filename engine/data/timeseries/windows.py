"""Sliding totals and means. What a window with a gap does hold is a lower bound on it."""

import numpy as np

from engine.core.arrays import Array
from engine.core.notes import Note, Subject, note_kind
from engine.core.words import listed
from engine.data.tables.units import MINUTES_A_DAY, duration_text
from engine.data.timeseries.record import Timeseries

_FEW_STEPS = 4

FIXED_DAYS = note_kind(
    "fixed_days",
    "caution",
    "These are totals of fixed days. The largest total in any 24 hours is typically about 13% "
    "higher; no factor has been applied.",
)
FIXED_STEPS = note_kind(
    "fixed_steps",
    "caution",
    "The record has fixed steps of {step}, which split storms. Totals that may start at any moment "
    "are typically higher: {by}. No factor has been applied.",
)
DAILY_FLOWS = note_kind(
    "daily_flows",
    "caution",
    "These are daily flows. If they are daily means, the instantaneous peaks were higher, and in a "
    "small catchment far higher.",
)


def fixed_step_notes(record: Timeseries, durations: tuple[int, ...]) -> list[Note]:
    """For n steps, Weiss's factor is n/(n − 1/8)."""
    has_one_day = record.step == MINUTES_A_DAY and record.step in durations
    if record.quantity != "rain":
        return [DAILY_FLOWS()] if record.quantity == "flow" and has_one_day else []
    few = [m for m in durations if m <= _FEW_STEPS * record.step][has_one_day:]
    notes = [FIXED_DAYS()] if has_one_day else []
    if few:
        by = [f"{1 / (8 * m / record.step - 1):.0%} for {duration_text(m)}" for m in few]
        subject = Subject.of("duration", map(duration_text, few))
        notes.append(FIXED_STEPS(subject, step=duration_text(record.step), by=listed(by)))
    return notes


def _in_windows(running: Array, width: int) -> Array:
    sums = running.copy()
    sums[width:] -= running[:-width]
    return sums


class Windows:
    """The windows that end at each step of one part of a record, and take in nothing outside it."""

    def __init__(
        self, record: Timeseries, part: slice = slice(0, None), minima: bool = False
    ) -> None:
        self.record, self._values = record, record.values[part]
        self._is_known = ~np.isnan(self._values)
        filled = np.where(self._is_known, self._values, 0.0)
        self._sums, self._counts = np.cumsum(filled), np.cumsum(self._is_known, dtype=np.int32)
        totals = record.totals - part.start
        self._totals = totals[(totals[:, 1] >= 0) & (totals[:, 0] < len(filled))].tolist()
        # A gap can only have added to rain or flow, so the rest is a bound, for maxima.
        self._has_bounds = record.quantity in ("rain", "flow") and not minima

    def of(self, minutes: int) -> tuple[Array, Array]:
        """The total or mean of each, or NaN; and whether all of it is known."""
        width = minutes // self.record.step
        if width == 1:
            sums, is_whole = self._values.copy(), self._is_known.copy()
        else:
            sums, counts = _in_windows(self._sums, width), _in_windows(self._counts, width)
            sums[counts == 0], is_whole = np.nan, counts == width
        for first, last in self._totals:
            # A window that cuts through a reading of several steps may hold none of its rain.
            cut_from = first + width if first >= 0 else 0
            is_whole[max(first, 0) : last] = is_whole[cut_from : last + width] = False
            if last < len(sums):
                sums[max(cut_from, last) : last + width] -= self._values[last]
        if width == 1 or not self._has_bounds:
            sums[~is_whole] = np.nan
        if width > 1:
            sums = np.round(sums if self.record.is_amount else sums / width, 7)
        return sums, is_whole


def sliding(record: Timeseries, minutes: int, minima: bool = False) -> Array:
    return Windows(record, minima=minima).of(minutes)[0]
