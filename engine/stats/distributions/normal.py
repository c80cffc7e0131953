"""The normal and lognormal families."""

import math

import numpy as np
import scipy

from engine.core.arrays import Array
from engine.stats.distributions.distribution import BentLaw, Distribution, constant_summaries
from engine.stats.distributions.standard import Standard, Terms, reflect


class Normal(Standard):
    """F(y) = Φ(y)."""

    def density(self, y: Array) -> Terms:
        return Terms(-0.5 * (y * y + math.log(2 * math.pi)), -y, np.full_like(y, -1.0))

    def survival(self, y: Array) -> Terms:
        hazard = math.sqrt(2 / math.pi) / scipy.special.erfcx(y / math.sqrt(2))
        return Terms(scipy.special.log_ndtr(-y), -hazard, hazard * (y - hazard))

    def cumulative(self, y: Array) -> Terms:
        return reflect(self.survival(-y))

    def at_hazard(self, hazard: Array) -> Array:
        return np.asarray(-scipy.special.ndtri_exp(-hazard))


NORMAL = Distribution(
    "normal",
    "Normal",
    "Normal: location is the mean and scale the standard deviation.",
    BentLaw(Normal()),
    constant_summaries(0.0, 1 / math.sqrt(math.pi), 0.0),
    constant_summaries(0.0, 1.0, 0.0),
    ratio_diagram_shapes=(0.0, 0.0),
)
LOGNORMAL = Distribution(
    "lognormal",
    "Lognormal",
    "Lognormal: location and scale are the mean and standard deviation of ln x.",
    NORMAL.law,
    NORMAL.lmoments,
    NORMAL.moments,
    log_base=math.e,
)
