"""The four-parameter kappa distribution, from which homogeneous regions are simulated."""

from typing import NamedTuple

import numpy as np
import scipy

from engine.core.arrays import Array

_NEAR_ZERO, _NUDGE = 1e-5, 1e-3
"""The formulas are 0/0 at a shape or an h of zero."""


class Kappa(NamedTuple):
    """An h of −1 is the generalised logistic, 0 the GEV, and 1 the generalised Pareto."""

    location: float
    scale: float
    shape: float
    h: float

    def quantile(self, log_cdf: Array) -> Array:
        reduced = -np.expm1(self.h * log_cdf) / self.h
        return np.asarray(self.location + self.scale * (reduced**-self.shape - 1) / self.shape)


def _off_zero(value: float) -> float:
    return float(value) if abs(value) > _NEAR_ZERO else _NEAR_ZERO


def _lmoments(shape: float, h: float) -> Array:
    """λ₁, λ₂, τ₃ and τ₄, with location 0 and scale 1 (Hosking and Wallis, 1997)."""
    shape, h, order = _off_zero(shape), _off_zero(h), np.arange(1.0, 5.0)
    rising = scipy.special.poch(order / h if h > 0 else shape - order / h, 1 - shape)
    g1, g2, g3, g4 = order * scipy.special.gamma(1 - shape) / (abs(h) ** (1 - shape) * rising)
    ratios = np.array([g1 - 3 * g2 + 2 * g3, -g1 + 6 * g2 - 10 * g3 + 5 * g4]) / (g2 - g1)
    return np.array([(g1 - 1) / shape, (g2 - g1) / shape, *ratios])


def fit_kappa(ratios: Array) -> Kappa:
    """With mean 1 and these t, t₃ and t₄. Above the generalised logistic's t₄, it is that."""
    cv, skewness, kurtosis = ratios
    shape, h = skewness, -1.0

    def misses(trial: Array) -> Array:
        return np.asarray(_lmoments(*trial)[2:] - ratios[1:])

    def slopes(trial: Array) -> Array:
        """Over a step that is wide enough to bridge the rounding near zero."""
        return np.array(
            [(misses(trial + step) - misses(trial)) / _NUDGE for step in _NUDGE * np.eye(2)]
        ).T

    if kurtosis < (1 + 5 * skewness**2) / 6:
        shape, h = scipy.optimize.least_squares(
            misses,
            [np.clip(1.5 * skewness - 0.26, -0.9, 0.9), 0.01],
            slopes,
            bounds=([-0.99, -1.0], [0.99, 10.0]),
            gtol=1e-14,
        ).x
    mean, spread, _, _ = _lmoments(shape, h)
    return Kappa(1 - cv / spread * mean, cv / spread, _off_zero(shape), _off_zero(h))
