"""The normal family, and the lognormal ones with two and three parameters."""

import math

import numpy as np
import scipy

from engine.core.arrays import Array
from engine.stats.distributions.distribution import (
    EVERY_USE,
    BentLaw,
    Distribution,
    constant_summaries,
    summaries_of_powers,
    through_zero,
)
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


def _gno_lmoments(shape: Array) -> tuple[Array, Array, Array]:
    """Hosking (1990), with ξ = −k. τ₃ is 6/√π·∫ erf(x/√3)·exp(−x²) dx up to ξ/2, over erf(ξ/2)."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    x, half = shape[..., None] * (nodes + 1) / 4, scipy.special.erf(shape / 2)
    integral = (scipy.special.erf(x / math.sqrt(3)) * np.exp(-x * x)) @ weights * shape / 4
    mean, spread = np.expm1(shape**2 / 2) / shape, np.exp(shape**2 / 2) * half / shape
    return mean, spread, 6 / math.sqrt(math.pi) * integral / half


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
    suits=EVERY_USE,
)

GNO = Distribution(
    "gno",
    "Three-parameter lognormal",
    "Three-parameter lognormal, or generalised normal: F(x) = Φ(ln(1 + shape·z)/shape), "
    "z = (x − location)/scale, where location is the median. A positive shape means a long upper "
    "tail (Hosking’s k is minus the shape).",
    NORMAL.law,
    through_zero(_gno_lmoments, 1e-4),
    summaries_of_powers(lambda power: np.exp(power * power / 2)),
    has_shape=True,
    lmoment_shapes=(-4.0, 4.0),
    moment_shapes=(-2.5, 2.5),
    likelihood_shapes=(-2.5, 2.5),
    plausible_shape=1.1,
    has_erratic_likelihood=True,
    calibration_grid=(0.8, 3.0),
    ratio_diagram_shapes=(-1.5, 1.5),
    suits=EVERY_USE,
)
