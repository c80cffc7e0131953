"""Years as they are written in a series: 1987, 1987/88, or a range such as 1897-1929."""

import re
from typing import NamedTuple

from engine.core import limits
from engine.core.errors import InputError
from engine.core.words import shortened

_YEAR = re.compile(r"(?:WY ?)?(-?\d{1,5})(?:\.0+)?(?:\s*(/|-|–|—|to)\s*(\d{1,5}))?年?度?")


class Years(NamedTuple):
    first: int
    last: int
    may_be_one_year: bool
    """1987/88 and 1987-88 can name one water year."""


def parse_years(text: str) -> Years:
    if (match := _YEAR.fullmatch(text.strip())) is None:
        raise InputError(f"“{shortened(text)}” is not a year, such as 1987, 1987/88 or 1897-1929.")
    first = int(match[1])
    if match[3] is None:
        return Years(first, first, True)
    last = int(match[3])
    if len(match[3]) <= 2 and first >= 100:
        last = first + (last - first) % 10 ** len(match[3])
    if not first <= last < first + limits.YEAR_RANGE:
        raise InputError(f"The years of “{text}” are out of order.")
    if match[2] == "/" and last == first + 1:
        return Years(first, first, True)
    return Years(first, last, last <= first + 1)


def year_runs(years: list[int]) -> list[str]:
    """Years in order, with runs written as 1900–1912."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return [str(first) if first == last else f"{first}–{last}" for first, last in runs]
