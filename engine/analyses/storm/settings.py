"""What the user chooses about a design storm. What is blank is left to the curves."""

import datetime

from engine.analyses.storm.pattern import pattern_in_file, read_pattern
from engine.core import limits
from engine.core.errors import InputError
from engine.core.lists import number_list
from engine.core.options import Option, checked_by
from engine.core.value import Value
from engine.data.adjustments import number_within
from engine.data.tables.units import one_duration
from engine.stats.hyetographs import USUAL_PEAK
from engine.stats.settings import check_periods

KEY = "storm"
ALTERNATING, CHICAGO, EULER = "alternating", "chicago", "euler2"
PATTERN_LABELS = {ALTERNATING: "Alternating block", CHICAGO: "Chicago", EULER: "Euler II"}
AS_FITTED = "same"
SERIES_FILE, GAGE_FILE = "series", "gage"


class StormSettings(Value, frozen=True, omit_defaults=True):
    """``pattern`` is a name, or cumulative shares as typed. The last three are for exports."""

    period: tuple[float, ...] = ()
    length: str = ""
    step: str = ""
    pattern: str = ALTERNATING
    peak: float | None = None
    export_unit: str = AS_FITTED
    dat: str = SERIES_FILE
    start: str = ""


def _periods(text: str, what: str) -> tuple[float, ...]:
    periods = tuple(sorted(set(number_list(text, what))))
    if len(periods) > limits.STORM_PERIODS:
        raise InputError(f"{what}: give at most {limits.STORM_PERIODS}.")
    check_periods(periods or (2.0,), 0.0)
    return periods


def _pattern(text: str, what: str) -> str:
    text = text.strip() or ALTERNATING
    return text if text in PATTERN_LABELS else checked_by(read_pattern)(text, what)


def _peak(text: str, what: str) -> float | None:
    return number_within(text, what, 0.01, 0.99) if text.strip() else None


def read_start(text: str, what: str) -> datetime.datetime:
    try:
        start = datetime.datetime.fromisoformat(text)
    except ValueError:
        start = None
    if start is None or start.tzinfo or start.second or not 1900 <= start.year <= 9000:
        raise InputError(
            f"{what}: write it as 2030-01-31 or 2030-01-31 06:00, in a year from 1900."
        )
    return start


PERIOD = Option(
    "period",
    "Years",
    "the return period, or several for a set of storms; the default is 100",
    _periods,
    "100",
)
LENGTH = Option("length", "Length", "of the storm, such as 2h", checked_by(one_duration), "auto")
STEP = Option(
    "step", "Step", "the length of a block, such as 5min", checked_by(one_duration), "auto"
)
PATTERN = Option(
    "pattern",
    "Pattern",
    "how the rain is arranged; or your own cumulative shares, in a file or as 0.1,0.6,0.9,1",
    _pattern,
    "file",
    PATTERN_LABELS,
    takes_other_text=True,
    from_file=pattern_in_file,
)
PEAK = Option(
    "peak",
    "Peak at",
    "the share of a Chicago storm that comes before its peak",
    _peak,
    f"{USUAL_PEAK:g}",
)
EXPORT_UNIT = Option(
    "export_unit",
    "Unit",
    "of the exported depths: a metric SWMM model needs mm, and a US one inches",
    choices={AS_FITTED: "That of the data", "mm": "Millimetres", "in": "Inches"},
)
DAT = Option(
    "dat",
    "Kind of file",
    "whether a .dat is a time series file or a rain gage’s own, which needs a start",
    choices={SERIES_FILE: "Time series", GAGE_FILE: "Rain gage"},
)
START = Option(
    "start",
    "Start",
    "the date in SWMM files; with none, the storm starts with the run",
    checked_by(read_start),
    "yyyy-mm-dd",
)
STORM_OPTIONS, EXPORT_OPTIONS = (PERIOD, LENGTH, STEP, PATTERN, PEAK), (EXPORT_UNIT, DAT, START)
