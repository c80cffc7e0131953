"""The log-likelihood on the data's own scale, for any distribution and any estimate."""

import numpy as np

from engine.core.arrays import CHUNK_ELEMENTS, Array, log1mexp
from engine.stats.distributions import Distribution
from engine.stats.samples.observations import Observations


def log_probability(dist: Distribution, lower: Array, upper: Array, parameters: Array) -> Array:
    """ln P(lower < X ≤ upper), from whichever tail keeps its precision."""
    with np.errstate(invalid="ignore"):
        near, far = dist.log_sf(lower, parameters), dist.log_sf(upper, parameters)
        deep_below = far > -1e-3
        if deep_below.any():
            near[deep_below] = dist.log_cdf(upper[deep_below], parameters)
            far[deep_below] = dist.log_cdf(lower[deep_below], parameters)
        return np.where(near == -np.inf, -np.inf, near + log1mexp(np.minimum(far - near, 0.0)))


def log_likelihood(dist: Distribution, observations: Observations, parameters: Array) -> float:
    """With no multinomial constant. It is −∞ if the estimate makes a row impossible."""
    total = 0.0
    for start in range(0, len(observations.lower), CHUNK_ELEMENTS):
        part = slice(start, start + CHUNK_ELEMENTS)
        lower, upper = observations.lower[part], observations.upper[part]
        count, entry = observations.count[part], observations.entry[part]
        exact, above = lower == upper, upper == np.inf
        ranged, late = ~exact & ~above, entry > -np.inf
        total += count[exact] @ dist.log_pdf(lower[exact], parameters)
        total += count[above] @ dist.log_sf(lower[above], parameters)
        floor = np.maximum(lower[ranged], entry[ranged])
        total += count[ranged] @ log_probability(dist, floor, upper[ranged], parameters)
        if total == -np.inf:
            break
        total -= count[late] @ dist.log_sf(entry[late], parameters)
    return float(total)
