"""The curve of posterior median levels, which is no single member of the family."""

from functools import cached_property

import numpy as np
import scipy

from engine.core.arrays import Array, log1mexp
from engine.stats.bayes.posterior import Posterior

_REACH = np.arcsinh(21.5 / 3)
"""Log-odds are 3·sinh(t) for t within ±this, which covers return periods to a billion years."""
_KNOTS, _DEGREE, _POINTS = 33, 26, 1_501


def _hazards(logits: Array) -> Array:
    return np.asarray(-scipy.special.log_expit(-logits))


class MedianQuantiles:
    """The curve at the mode, corrected by a polynomial through medians that are worked out in full.

    It serves plots and design questions, to a few parts in ten thousand. Tables are not read off
    it.
    """

    def __init__(self, posterior: Posterior, parameters: Array) -> None:
        self._posterior, self._dist, self._parameters = posterior, posterior.dist, parameters

    def _compressed(self, working: Array) -> Array:
        return np.asarray(np.arcsinh((working - self._parameters[0]) / self._parameters[1]))

    def _at_mode(self, hazards: Array) -> Array:
        return self._compressed(self._dist.working_level(hazards, self._parameters))

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Closely spaced log-odds, and the compressed level at each."""
        knots, points = np.polynomial.chebyshev.chebpts1(_KNOTS), np.linspace(-1, 1, _POINTS)
        hazards, logits = _hazards(3 * np.sinh(_REACH * knots)), 3 * np.sinh(_REACH * points)
        gaps = self._compressed(self._posterior.median_levels(hazards)) - self._at_mode(hazards)
        correction = np.polynomial.Chebyshev.fit(knots, gaps, _DEGREE, domain=[-1, 1])(points)
        return logits, np.maximum.accumulate(self._at_mode(_hazards(logits)) + correction)

    def level(self, hazards: Array) -> Array:
        with np.errstate(all="ignore"):
            compressed = np.interp(hazards + log1mexp(-hazards), *self._table)
        return self._dist.from_working(
            self._parameters[0] + self._parameters[1] * np.sinh(compressed)
        )

    def _logits(self, x: Array) -> Array:
        logits, levels = self._table
        compressed = self._compressed(self._dist.to_working(x))
        return np.asarray(np.interp(compressed, levels, logits, left=-np.inf, right=np.inf))

    def log_sf(self, x: Array) -> Array:
        return -_hazards(self._logits(x))

    def log_pdf(self, x: Array) -> Array:
        logits, step = self._logits(x), 0.05
        with np.errstate(all="ignore"):
            slope = (self.level(_hazards(logits + step)) - self.level(_hazards(logits - step))) / (
                2 * step
            )
            value = -_hazards(logits) - _hazards(-logits) - np.log(slope)
        return np.where(np.isfinite(value), value, -np.inf)

    def straightened(self, x: Array) -> Array:
        return self._dist.to_working(x)
