"""The generalised Pareto family, for excesses over a threshold."""

import numpy as np

from engine.core.arrays import Array, log1mexp
from engine.stats.distributions.bend import BEYOND_SUPPORT
from engine.stats.distributions.distribution import SHAPE_SIGN, BentLaw, Distribution
from engine.stats.distributions.standard import Standard, Terms


class Exponential(Standard):
    """F(y) = 1 − e⁻ʸ for y ≥ 0."""

    def density(self, y: Array) -> Terms:
        value = np.where(y < 0, -BEYOND_SUPPORT, -y)
        return Terms(value, np.full_like(y, -1.0), np.zeros_like(y))

    def survival(self, y: Array) -> Terms:
        return Terms(-np.maximum(y, 0.0), -1.0 * (y > 0), np.zeros_like(y))

    def cumulative(self, y: Array) -> Terms:
        inside = np.clip(y, 1e-100, 200.0)
        ratio = 1.0 / np.expm1(inside)
        return Terms(log1mexp(-inside), ratio, -ratio * (1.0 + ratio))

    def at_hazard(self, hazard: Array) -> Array:
        return hazard


def _lmoments(shape: Array) -> tuple[Array, Array, Array]:
    return 1 / (1 - shape), 1 / ((1 - shape) * (2 - shape)), (1 + shape) / (3 - shape)


def _moments(shape: Array) -> tuple[Array, Array, Array]:
    root = np.sqrt(1 - 2 * shape)
    with np.errstate(divide="ignore"):
        return 1 / (1 - shape), 1 / ((1 - shape) * root), 2 * (1 + shape) * root / (1 - 3 * shape)


GPD = Distribution(
    "gpd",
    "Generalised Pareto",
    "Generalised Pareto of the excesses over a threshold, which is the location: "
    "S(x) = (1 + shape·z)^(−1/shape), z = (x − location)/scale. " + SHAPE_SIGN,
    BentLaw(Exponential()),
    _lmoments,
    _moments,
    has_shape=True,
    fits_excesses=True,
    lmoment_shapes=(-10.0, 0.999),
    moment_shapes=(-10.0, 0.499),
    likelihood_shapes=(-1.0, 3.0),
    takes_shape_prior=True,
    suits=("peaks",),
    ratio_diagram_shapes=(-3.0, 0.7),
)
