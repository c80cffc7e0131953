"""What an interval method is: a batched function, and what it says about itself."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.core.words import Words
from engine.stats.distributions import Distribution
from engine.stats.estimators import Estimator
from engine.stats.intervals.request import Limits, Request
from engine.stats.samples.views import Sample


@dataclass(frozen=True)
class Interval:
    """One entry of the registry."""

    name: str
    label: str
    summary: str
    obstacle: Callable[[Sample, Distribution, Estimator], str | None]
    """Why it does not apply, if it does not."""
    limits: Callable[[Request], Limits]
    is_default: Callable[[Sample, Distribution, Estimator], bool] = lambda *_: False
    """Where it applies, the first in the registry that says so is the default."""
    has_limits: bool = True
    is_approximate: bool = False
    repeats_scheme: bool = False
    """Whether it takes the data for a progressive Type-II sample, whatever the estimator does."""
    is_simulated: bool = False
    """Whether its limits depend on the seed."""
    fits_in_a_study: Callable[[Sample], int] = lambda sample: 1
    """How many fits one replicate of a study then costs."""

    @property
    def term(self) -> Words:
        return Words(
            self.name, self.label if any(map(str.isdecimal, self.label)) else self.label.lower()
        )
