"""Whether the model agrees with each duration's own values."""

import numpy as np

from engine.core.arrays import Array
from engine.stats.bayes.priors import BETA, Prior
from engine.stats.estimators import ml
from engine.stats.intervals.request import FIRST_LEVEL, standard_errors
from engine.stats.samples.observations import Observations
from engine.stats.samples.rule_zero import sample_of
from engine.stats.scaling.model import Scaling

CHECKED_PERIODS = np.array([2.0, 10.0, 100.0])
_STANDARD_ERRORS, _LEAST_MISS = 2.0, 0.05


def misses(fit: Scaling) -> Array:
    """By what share the model is off each duration's own fit, as (durations, `CHECKED_PERIODS`).
    It is zero unless that passes both 5% and two of the own fit's standard errors.

    The own fit has a prior on its shape even where the model has none, or its errors would excuse
    anything.
    """
    dist, maxima, hazards = fit.problem.dist, fit.problem.maxima, np.log(CHECKED_PERIODS)
    prior = Prior(fit.problem.prior or BETA) if dist.has_shape else None
    found = np.zeros((len(maxima.hours), len(hazards)))
    for index, modelled in enumerate(fit.intensities(maxima.hours, hazards)):
        rows = maxima.duration == index
        own = ml.estimate(
            sample_of(Observations(maxima.lower[rows], maxima.upper[rows])), dist, prior
        )
        if own.found[0] and own.covariance is not None:
            levels = own.working_levels(dist, hazards)[:, 0]
            errors = standard_errors(dist, own.parameters, own.covariance, hazards)[FIRST_LEVEL:, 0]
            with np.errstate(all="ignore"):
                miss = modelled / levels - 1
                is_clear = np.abs(np.log1p(miss)) > _STANDARD_ERRORS * errors / levels
            found[index] = np.where(is_clear & (np.abs(miss) > _LEAST_MISS), miss, 0.0)
    return found
