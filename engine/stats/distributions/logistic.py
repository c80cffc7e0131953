"""The logistic, log-logistic and generalised logistic families."""

import math

import numpy as np

from engine.core.arrays import Array, log1mexp
from engine.stats.distributions.distribution import (
    EVERY_USE,
    SHAPE_SIGN,
    BentLaw,
    Distribution,
    constant_summaries,
    summaries_of_powers,
    through_zero,
)
from engine.stats.distributions.standard import Standard, Terms, reflect


class Logistic(Standard):
    """F(y) = 1/(1 + e⁻ʸ)."""

    def density(self, y: Array) -> Terms:
        log_sf, slope, curvature = self.survival(y)
        return Terms(y + 2.0 * log_sf, 1.0 + 2.0 * slope, 2.0 * curvature)

    def survival(self, y: Array) -> Terms:
        odds = np.exp(-np.abs(y))
        larger = 1.0 / (1.0 + odds)
        smaller = odds * larger
        log_sf = -np.maximum(y, 0.0) - np.log1p(odds)
        return Terms(log_sf, -np.where(y > 0, larger, smaller), -larger * smaller)

    def cumulative(self, y: Array) -> Terms:
        return reflect(self.survival(-y))

    def at_hazard(self, hazard: Array) -> Array:
        return np.asarray(hazard + log1mexp(-hazard))


def _power_mean(power: Array) -> Array:
    """E(exp(power·Y)) = π·power/sin(π·power)."""
    return 1.0 / np.sinc(power)


def _glo_lmoments(shape: Array) -> tuple[Array, Array, Array]:
    """Hosking (1990), with ξ = −k."""
    return (_power_mean(shape) - 1) / shape, _power_mean(shape), shape


_LAW = BentLaw(Logistic())

LOGISTIC = Distribution(
    "logistic",
    "Logistic",
    "Logistic: F(x) = 1/(1 + exp(−z)), z = (x − location)/scale.",
    _LAW,
    constant_summaries(0.0, 1.0, 0.0),
    constant_summaries(0.0, math.pi / math.sqrt(3), 0.0),
    ratio_diagram_shapes=(0.0, 0.0),
)
LOGLOGISTIC = Distribution(
    "loglogistic",
    "Log-logistic",
    "Log-logistic: S(x) = 1/(1 + λx^α). Location and scale are those of ln x, which is logistic; "
    "λ = exp(−location/scale) and α = 1/scale.",
    _LAW,
    LOGISTIC.lmoments,
    LOGISTIC.moments,
    log_base=math.e,
    has_rate_form=True,
)
GLO = Distribution(
    "glo",
    "Generalised logistic",
    "Generalised logistic: F(x) = 1/(1 + (1 + shape·z)^(−1/shape)), z = (x − location)/scale. "
    + SHAPE_SIGN,
    _LAW,
    through_zero(_glo_lmoments, 1e-4),
    summaries_of_powers(_power_mean),
    has_shape=True,
    lmoment_shapes=(-0.999, 0.999),
    moment_shapes=(-0.332, 0.332),
    likelihood_shapes=(-1.0, 1.0),
    ratio_diagram_shapes=(-0.7, 0.7),
    suits=EVERY_USE,
)
