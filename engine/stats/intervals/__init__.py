"""The registry of interval methods, and the choice of a default."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core import limits
from engine.core.errors import InputError
from engine.stats.distributions import Distribution
from engine.stats.estimators import Estimator
from engine.stats.intervals.bootstrap import (
    as_estimator_sees,
    bootstrap_limits,
    simulated_covariance,
)
from engine.stats.intervals.pivotal import pivotal_limits
from engine.stats.intervals.profile import profile_limits
from engine.stats.intervals.request import Limits, Request, quantities, standard_errors
from engine.stats.samples.redraw import units_redrawn
from engine.stats.samples.views import Sample

Obstacle = Callable[[Sample, Distribution, Estimator], str | None]


@dataclass(frozen=True)
class Interval:
    name: str
    label: str
    summary: str
    obstacle: Obstacle
    limits: Callable[[Request], Limits]


def too_large_to_resample(sample: Sample, dist: Distribution, estimator: Estimator) -> str | None:
    if units_redrawn(as_estimator_sees(sample, estimator)) > limits.RESAMPLED_UNITS:
        return f"Simulated intervals take up to {limits.RESAMPLED_UNITS:,} values."
    return None


def _pivotal_obstacle(sample: Sample, dist: Distribution, estimator: Estimator) -> str | None:
    if dist.has_shape:
        return "A family with a shape has no exact pivot."
    if sample.ordered is None:
        return "It needs complete or progressive Type-II data."
    return too_large_to_resample(Sample(ordered=sample.ordered), dist, estimator)


def _profile_obstacle(sample: Sample, dist: Distribution, estimator: Estimator) -> str | None:
    return None if estimator.maximises_likelihood else "It needs a maximum-likelihood fit."


def _wald_limits(request: Request) -> Limits:
    parameters, covariance = request.estimates.parameters, request.estimates.covariance
    if covariance is None:
        covariance = simulated_covariance(request)
    estimate = quantities(request.dist, parameters, request.hazards)
    error = standard_errors(request.dist, parameters, covariance, request.hazards)
    note = (
        "The Wald interval is approximate and errs on the unsafe side: at n = 18 the true 100-year "
        "Gumbel level lies above it in about 10% of samples, not 2.5%."
    )
    margin = request.normal_quantile * error
    return Limits(estimate - margin, estimate + margin, [note])


def _no_limits(request: Request) -> Limits:
    nothing = np.full((len(request.wanted), request.sample.size), np.nan)
    return Limits(nothing, nothing)


def _wald_obstacle(sample: Sample, dist: Distribution, estimator: Estimator) -> str | None:
    if estimator.maximises_likelihood:
        return None
    return too_large_to_resample(sample, dist, estimator)


INTERVALS: dict[str, Interval] = {
    entry.name: entry
    for entry in (
        Interval(
            "pivotal",
            "Pivotal",
            "The error over the estimated scale has a law free of the parameters, which is "
            "simulated under the same scheme and method. Exact, but for simulation noise.",
            _pivotal_obstacle,
            pivotal_limits,
        ),
        Interval(
            "profile",
            "Profile likelihood",
            "It holds every value that the likelihood-ratio test does not reject.",
            _profile_obstacle,
            profile_limits,
        ),
        Interval(
            "bootstrap",
            "Bootstrap",
            "The bootstrap is parametric, repeating the data’s own censoring, grouping and entry; "
            "calibrated for complete and Type-II samples, and studentised otherwise.",
            too_large_to_resample,
            bootstrap_limits,
        ),
        Interval(
            "wald",
            "Wald",
            "It is the estimate plus or minus a multiple of its standard error. Approximate, and "
            "too low in short records.",
            _wald_obstacle,
            _wald_limits,
        ),
        Interval("none", "None", "No interval.", lambda *_: None, _no_limits),
    )
}


def default_interval(sample: Sample, dist: Distribution, estimator: Estimator) -> Interval:
    pivots = as_estimator_sees(sample, estimator).is_type_two and not dist.has_shape
    if estimator.maximises_likelihood:
        quick = sample.rows <= limits.PIVOTAL_BY_DEFAULT_UNITS
        return INTERVALS["pivotal" if pivots and quick else "profile"]
    if too_large_to_resample(sample, dist, estimator):
        return INTERVALS["none"]
    return INTERVALS["pivotal" if pivots else "bootstrap"]


def choose_interval(
    name: str | None, sample: Sample, dist: Distribution, estimator: Estimator
) -> Interval:
    """The interval of that name, or the default for None. Refuses one that does not apply."""
    default = default_interval(sample, dist, estimator)
    if name is None:
        return default
    if name not in INTERVALS:
        raise InputError(f"“{name}” is not an interval. Choose from {', '.join(INTERVALS)}.")
    if reason := INTERVALS[name].obstacle(sample, dist, estimator):
        raise InputError(f"The {name} interval does not apply. {reason} Use {default.name}.")
    return INTERVALS[name]
