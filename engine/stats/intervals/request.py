"""What an interval method is asked, and the quantities that it answers for."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from engine.core.arrays import Array
from engine.core.notes import Note
from engine.stats.distributions import Distribution
from engine.stats.estimators import Estimator
from engine.stats.estimators.estimator import Estimates
from engine.stats.samples.views import Sample

LOCATION, LOG_SCALE, SHAPE, LOG_RATE, FIRST_LEVEL = range(5)
"""Rows of a stack of quantities. ln λ is −location/scale; levels are on the working scale."""


@dataclass(frozen=True, eq=False)
class Request:
    """Intervals for a batch of samples that all have estimates."""

    sample: Sample
    dist: Distribution
    estimator: Estimator
    estimates: Estimates
    hazards: Array
    """The cumulative hazard −ln S of each level wanted."""
    level: float
    seed: int
    in_study: bool = False
    """A study repeats the interval thousands of times, and bootstraps each with fewer samples."""

    @property
    def tails(self) -> tuple[float, float]:
        return (1 - self.level) / 2, (1 + self.level) / 2

    @property
    def normal_quantile(self) -> float:
        return float(scipy.special.ndtri(self.tails[1]))

    @property
    def wanted(self) -> Array:
        """Which rows of the stack the family has."""
        dist = self.dist
        parameters = [*dist.estimated, dist.has_rate_form]
        return np.array(parameters + [True] * len(self.hazards))


@dataclass(frozen=True, eq=False)
class Limits:
    """Arrays (quantities, batch). An infinity is a side with no limit, NaN one not found."""

    lower: Array
    upper: Array
    notes: list[Note] = field(default_factory=list)


def quantities(dist: Distribution, parameters: Array, hazards: Array) -> Array:
    """The stack of quantities, of shape (4 + levels, batch)."""
    location, scale, shape = parameters
    levels = dist.working_level(hazards[:, None], parameters)
    return np.vstack([location, np.log(scale), shape, -location / scale, levels])


def gradients(dist: Distribution, parameters: Array, hazards: Array) -> Array:
    """Derivatives of the stack by (location, scale, shape), of shape (3, quantities, batch)."""
    location, scale, shape = parameters
    result = np.zeros((3, FIRST_LEVEL + len(hazards), len(scale)))
    result[0, LOCATION] = result[2, SHAPE] = result[0, FIRST_LEVEL:] = 1.0
    result[1, LOG_SCALE] = 1 / scale
    result[0, LOG_RATE], result[1, LOG_RATE] = -1 / scale, location / scale**2
    result[1, FIRST_LEVEL:] = dist.law.at_hazard(hazards[:, None], shape)
    if dist.has_shape:
        step = 1e-4
        above, below = (dist.law.at_hazard(hazards[:, None], shape + s) for s in (step, -step))
        result[2, FIRST_LEVEL:] = scale * (above - below) / (2 * step)
    return result


def standard_errors(
    dist: Distribution, parameters: Array, covariance: Array, hazards: Array
) -> Array:
    """Of the stack, by the delta method."""
    slopes = gradients(dist, parameters, hazards)
    pulled = np.einsum("ijb,jqb->iqb", covariance, slopes)
    return np.asarray(np.sqrt(np.maximum((slopes * pulled).sum(axis=0), 0.0)))
