"""The registry of interval methods, and the choice of a default."""

import numpy as np

from engine.core.errors import InputError, UnknownNameError
from engine.core.words import Words, phrase
from engine.stats.distributions import Distribution
from engine.stats.estimators import Estimator
from engine.stats.intervals import bootstrap, bulletin, credible, pivotal, profile, wald
from engine.stats.intervals.interval import Interval
from engine.stats.intervals.request import Limits, Request
from engine.stats.samples.views import Sample

DEFAULT = "default"
"""Stands for the default where a name is needed."""


def _no_limits(request: Request) -> Limits:
    nothing = np.full((len(request.wanted), request.sample.size), np.nan)
    return Limits(nothing, nothing)


NO_INTERVAL = Interval(
    "none", "None", "No interval.", lambda *_: None, _no_limits, lambda *_: True, has_limits=False
)
INTERVALS: dict[str, Interval] = {
    entry.name: entry
    for entry in (
        credible.CREDIBLE,
        bulletin.BULLETIN,
        pivotal.PIVOTAL,
        profile.PROFILE,
        bootstrap.BOOTSTRAP,
        wald.WALD,
        NO_INTERVAL,
    )
}


def interval_named(name: str) -> Interval:
    if name not in INTERVALS:
        raise UnknownNameError(
            f"“{name}” is not an interval. Choose from {', '.join(INTERVALS)}.", name
        )
    return INTERVALS[name]


def default_interval(sample: Sample, dist: Distribution, estimator: Estimator) -> Interval:
    return next(
        entry
        for entry in INTERVALS.values()
        if entry.is_default(sample, dist, estimator) and not entry.obstacle(sample, dist, estimator)
    )


def choose_interval(
    name: str | None, sample: Sample, dist: Distribution, estimator: Estimator
) -> Interval:
    """The interval of that name, or the default for None. Refuses one that does not apply."""
    default = default_interval(sample, dist, estimator)
    if name is None or name == DEFAULT:
        return default
    interval = interval_named(name)
    if reason := interval.obstacle(sample, dist, estimator):
        raise InputError(
            phrase(
                "The {interval} interval does not apply. {reason} Use {default}.",
                interval=interval.term,
                reason=reason,
                default=Words(default.name, "the default"),
            )
        )
    return interval


__all__ = ["INTERVALS", "Interval", "choose_interval", "default_interval", "interval_named"]
