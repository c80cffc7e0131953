"""The one validated form of data: weighted ranges with entry points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.core import limits
from engine.core.arrays import Array
from engine.core.errors import InputError

Ends = ArrayLike | Sequence[float | None]


@dataclass(frozen=True, eq=False, init=False)
class Observations:
    """Rows of ``count`` units that each lie above ``lower`` and at or below ``upper``.

    Equal ends are an exact value. ``None`` or an infinity is an open end. ``entry`` is a
    left-truncation point: the unit could be seen only because it got that far. Rows with a count
    of zero are dropped. ``row`` gives the place of each row in its table, for messages.
    """

    lower: Array
    upper: Array
    count: Array
    entry: Array
    row: Array

    def __init__(
        self,
        lower: Ends,
        upper: Ends,
        count: ArrayLike | None = None,
        entry: Ends | None = None,
        *,
        row: ArrayLike | None = None,
    ) -> None:
        low = _numbers(lower, "lower", -np.inf)
        size = len(low)
        fields = {
            "lower": low,
            "upper": _numbers(upper, "upper", np.inf),
            "count": _filled(1.0, size) if count is None else _numbers(count, "count", np.nan),
            "entry": _filled(-np.inf, size) if entry is None else _numbers(entry, "entry", -np.inf),
            "row": np.arange(size, dtype=np.int32) if row is None else np.array(row, np.int32),
        }
        if any(len(values) != size for values in fields.values()):
            raise InputError("lower, upper, count and entry must have the same length.")
        _validate(**fields)
        present = fields["count"] > 0
        everyone = present.all()
        for name, values in fields.items():
            kept = values if everyone else values[present]
            kept.flags.writeable = False
            object.__setattr__(self, name, kept)

    @classmethod
    def exact(cls, values: ArrayLike, count: ArrayLike | None = None) -> "Observations":
        """Values that were all observed exactly."""
        return cls(values, values, count)

    @property
    def n(self) -> int:
        """The number of units."""
        return int(self.count.sum())

    @property
    def is_exact(self) -> Array:
        return np.asarray(self.lower == self.upper)

    @property
    def is_truncated(self) -> bool:
        return bool((self.entry > -np.inf).any())


def _filled(value: float, size: int) -> Array:
    return np.broadcast_to(value, (size,))


def _numbers(values: Ends, name: str, blank: float) -> Array:
    try:
        array = np.asarray(values)
        if array.dtype == object:
            array = np.array([blank if value is None else value for value in array])
        array = np.array(array, dtype=float)
    except (TypeError, ValueError):
        raise InputError("Every entry must be a number.", column=name) from None
    if array.ndim != 1:
        raise InputError("Give a flat list of numbers.", column=name)
    return array


def _too_large(values: Array) -> Array:
    return np.asarray(
        ((values > limits.MAGNITUDE) | (values < -limits.MAGNITUDE)) & ~np.isinf(values)
    )


def _validate(lower: Array, upper: Array, count: Array, entry: Array, row: Array) -> None:
    too_large = f"Values beyond ±{limits.MAGNITUDE:g} cannot be used."
    checks = (
        (np.isnan(lower) | (lower == np.inf), "lower", "This is not a finite number."),
        (np.isnan(upper) | (upper == -np.inf), "upper", "This is not a finite number."),
        (np.isnan(entry), "entry", "This is not a finite number."),
        (_too_large(lower), "lower", too_large),
        (_too_large(upper), "upper", too_large),
        (lower > upper, "upper", "The upper end is below the lower end."),
        (np.isinf(lower) & np.isinf(upper), "lower", "Both ends are open; give at least one."),
        (
            ~(count >= 0) | (count != np.floor(count)),
            "count",
            "A count is a whole number, 0 or more.",
        ),
        (count > limits.COUNT, "count", f"A count can be {limits.COUNT:g} at most."),
        (
            (entry > -np.inf) & ((entry > upper) | ((entry == upper) & (lower < upper))),
            "entry",
            "The unit enters only after its value: it could not have been seen.",
        ),
        (
            (entry > lower) & (lower > -np.inf),
            "entry",
            "The entry point is above the lower end; a unit’s range starts at its entry or later.",
        ),
    )
    problems = [
        InputError(cause, int(row[index]), column)
        for failed, column, cause in checks
        for index in np.flatnonzero(failed)[:200]
    ]
    if problems:
        first = min(problems, key=lambda problem: problem.row or 0)
        raise InputError(first.cause, first.row, first.column, problems)
