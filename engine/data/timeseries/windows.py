"""How a series is derived from a record: its durations, its years, and sliding totals."""

import calendar
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import Note, note_kind
from engine.core.value import Value
from engine.data.tables.units import MINUTES_A_DAY, duration_text
from engine.data.timeseries.record import Timeseries

_USUAL_DURATIONS = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_MOST_DURATIONS = 60
MONTHS = tuple(calendar.month_name)[1:]

FIXED_DAYS = note_kind(
    "fixed_days",
    "caution",
    "These are totals of fixed days. The largest total in any 24 hours is typically about 13% "
    "higher; no factor has been applied.",
)


class Derivation(Value, frozen=True):
    """Durations are in minutes; none means the record's own step.

    A year starts with the month ``year_start`` and has ``season_months`` months. With a
    ``threshold``, the series is the peaks above it that lie ``separation_hours`` apart.
    """

    durations: tuple[int, ...] = ()
    year_start: int = 1
    season_months: int = 12
    min_complete: float = 0.9
    keep_years: tuple[int, ...] = ()
    minima: bool = False
    threshold: float | None = None
    separation_hours: float = 24.0

    def checked_durations(self, record: Timeseries) -> tuple[int, ...]:
        if not (1 <= self.year_start <= 12 and 1 <= self.season_months <= 12):
            raise InputError("A month is a number from 1 to 12.")
        if not 0 <= self.min_complete <= 1:
            raise InputError("The completeness is a share from 0 to 1.")
        if len(self.durations) > _MOST_DURATIONS:
            raise InputError(f"Give at most {_MOST_DURATIONS} durations.")
        step = duration_text(record.step)
        for minutes in self.durations:
            duration = f"The duration {duration_text(minutes)}"
            if minutes < record.step:
                raise InputError(f"{duration} is shorter than the record’s time step of {step}.")
            if minutes % record.step:
                raise InputError(
                    f"{duration} is not a multiple of the record’s time step of {step}."
                )
            if minutes > 366 * MINUTES_A_DAY:
                raise InputError(f"{duration} is longer than a year.")
        return self.durations or (record.step,)

    def describe_year(self) -> str:
        first, last = (
            MONTHS[self.year_start - 1],
            MONTHS[(self.year_start + self.season_months - 2) % 12],
        )
        if self.year_start == 1 and self.season_months == 12:
            return "calendar years"
        return f"{first} to {last}, named for the year in which it ends"


def fixed_day_notes(record: Timeseries, durations: tuple[int, ...]) -> list[Note]:
    is_daily_rain = record.is_amount and record.step == MINUTES_A_DAY
    return [FIXED_DAYS()] if is_daily_rain and record.step in durations else []


def usual_durations(record: Timeseries) -> tuple[int, ...]:
    """The durations of an IDF table that the record's step allows."""
    if record.step == MINUTES_A_DAY:
        return tuple(days * MINUTES_A_DAY for days in (1, 2, 3, 5))
    return tuple(sorted({record.step, *(d for d in _USUAL_DURATIONS if d % record.step == 0)}))


@dataclass(frozen=True)
class Year:
    """The steps stamped in one year or season; ``steps`` counts those beyond the record too."""

    name: int
    part: slice
    steps: int


def years_of(record: Timeseries, derivation: Derivation) -> list[Year]:
    ends = record.stamps(np.array([0, len(record.values) - 1])).astype("datetime64[Y]").astype(int)
    first_months = 12 * np.arange(ends[0] - 1, ends[1] + 1) + derivation.year_start - 1
    months = np.array([first_months, first_months + derivation.season_months])
    minutes = months.astype("datetime64[M]").astype("datetime64[m]").astype(np.int64)
    starts, stops = -((record.start - minutes) // record.step)
    names = 1970 + (months[1] - 1) // 12
    return [
        Year(int(name), slice(max(start, 0), min(stop, len(record.values))), int(stop - start))
        for name, start, stop in zip(names, starts, stops, strict=True)
        if stop > 0 and start < len(record.values)
    ]


def sliding(record: Timeseries, minutes: int) -> Array:
    """The total, or mean, of the window that ends at each step. It is NaN where the window has a
    gap, or cuts through a reading of several steps."""
    width, values = minutes // record.step, record.values
    if width == 1:
        result = values.copy()
    else:
        gaps = np.isnan(values)
        sums = np.concatenate([[0.0], np.cumsum(np.where(gaps, 0.0, values))])
        holes = np.concatenate([[0], np.cumsum(gaps, dtype=np.int32)])
        result = np.full(len(values), np.nan)
        if width <= len(values):
            whole = holes[width:] == holes[:-width]
            result[width - 1 :] = np.where(whole, sums[width:] - sums[:-width], np.nan)
        result = np.round(result / (1 if record.is_amount else width), 7)
    for first, last in record.totals.tolist():
        result[first:last] = result[first + width : last + width] = np.nan
    return result
