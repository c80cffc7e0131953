"""What the user chooses about a fit. These values are stored in project files as they stand."""

import math

from msgspec import Struct

from engine import limits
from engine.errors import InputError

DEFAULT_PERIODS = (2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0)
DEFAULT_PERCENTILES = (1.0, 5.0, 10.0, 25.0, 50.0, 75.0, 90.0, 95.0, 99.0)
DEFAULT_SEED = 1


class Value(Struct, frozen=True, forbid_unknown_fields=True):
    """The base of everything in a project: immutable, comparable, and JSON."""


class FitSettings(Value, frozen=True):
    """``interval`` None means the default for the data and the method."""

    distribution: str = "gumbel_max"
    method: str = "ml"
    interval: str | None = None
    level: float = 0.95
    seed: int = DEFAULT_SEED
    periods: tuple[float, ...] = DEFAULT_PERIODS
    percentiles: tuple[float, ...] = DEFAULT_PERCENTILES

    @property
    def design_period(self) -> float:
        """The period that leads a result: 100 years, or the nearest one that was asked for."""
        return min(self.periods, key=lambda period: abs(math.log(period / 100)))

    def validate(self) -> None:
        check_level(self.level)
        check_seed(self.seed)
        check_periods(self.periods)
        if len(self.percentiles) > limits.RETURN_PERIODS:
            raise InputError(f"Give at most {limits.RETURN_PERIODS} percentiles.")
        for percent in self.percentiles:
            if not 0 < percent < 100:
                raise InputError(f"A percentile must lie between 0 and 100; {percent:g} does not.")


def check_level(level: float) -> None:
    if not 0.5 <= level <= 0.999:
        raise InputError(f"The confidence level must be from 0.5 to 0.999; {level:g} is not.")


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**63:
        raise InputError("The seed must be a whole number from 0 to 2⁶³ − 1.")


def check_periods(periods: tuple[float, ...]) -> None:
    if not 0 < len(periods) <= limits.RETURN_PERIODS:
        raise InputError(f"Give from 1 to {limits.RETURN_PERIODS} return periods.")
    for period in periods:
        if not 1 < period <= limits.RETURN_PERIOD:
            raise InputError(
                f"A return period must be more than 1 and at most {limits.RETURN_PERIOD:g}; "
                f"{period:g} is not."
            )


def number_list(text: str, what: str) -> tuple[float, ...]:
    """Numbers separated by commas, semicolons or spaces. ``0*12`` repeats a number."""
    numbers: list[float] = []
    for word in text.replace(",", " ").replace(";", " ").replace("−", "-").split():
        number, star, times = word.partition("*")
        try:
            value, repeats = float(number), int(times) if star else 1
        except ValueError:
            raise InputError(f"{what}: “{word}” is not a number.") from None
        if not math.isfinite(value) or repeats < 0:
            raise InputError(f"{what}: “{word}” is not a finite number.")
        if len(numbers) + repeats > limits.SIMULATED_UNITS:
            raise InputError(f"{what}: give at most {limits.SIMULATED_UNITS:,} numbers.")
        numbers += [value] * repeats
    return tuple(numbers)


def count_list(text: str, what: str) -> tuple[int, ...]:
    numbers = number_list(text, what)
    for number in numbers:
        if not 0 <= number <= limits.COUNT or number != int(number):
            raise InputError(
                f"{what}: {number:g} is not a whole number from 0 to {limits.COUNT:g}."
            )
    return tuple(int(number) for number in numbers)


def list_text(numbers: tuple[float, ...]) -> str:
    """The inverse of `number_list`, with long runs shortened."""
    words, start = [], 0
    for end in range(1, len(numbers) + 1):
        if end == len(numbers) or numbers[end] != numbers[start]:
            word, run = f"{numbers[start]:.12g}", end - start
            words += [f"{word}*{run}"] if run > 4 else [word] * run
            start = end
    return ", ".join(words)


def one_number(text: str, what: str) -> float:
    if len(numbers := number_list(text, what)) != 1:
        raise InputError(f"{what}: give one number, with a decimal point.")
    return numbers[0]


def one_count(text: str, what: str) -> int:
    digits = text.strip().replace(",", "").replace(" ", "")
    if not (digits.isdecimal() and len(digits) < 19):
        raise InputError(f"{what}: give one whole number, 0 or more.")
    return int(digits)
