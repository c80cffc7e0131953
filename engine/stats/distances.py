"""Distances between complete samples and their fits, batched for simulated p-values."""

import numpy as np

from engine.core.arrays import Array, log1mexp
from engine.stats.distributions import Distribution

_CUNNANE = 0.4


def rounding_step(values: Array) -> float:
    """The step to which many tied values seem to have been rounded, or 0 if that cannot matter."""
    distinct = np.unique(values)
    if len(distinct) < 3 or len(distinct) > 0.8 * len(values):
        return 0.0
    step = float(np.quantile(np.diff(distinct), 0.1, method="lower"))
    return step if step > 0.02 * values.std() else 0.0


def edf_statistics(dist: Distribution, values: Array, parameters: Array) -> tuple[Array, Array]:
    """Anderson–Darling's A² and Kolmogorov–Smirnov's D, for rising working values (n, batch)."""
    n = len(values)
    rank = np.arange(1.0, n + 1)[:, None]
    with np.errstate(all="ignore"):
        log_sf = dist.working_log_sf(values, parameters)
        log_cdf = log1mexp(log_sf)
        anderson = -n - ((2 * rank - 1) * (log_cdf + log_sf[::-1])).sum(axis=0) / n
    return anderson, np.abs(np.exp(log_cdf) - (rank - 0.5) / n).max(axis=0) + 0.5 / n


def slsc(dist: Distribution, values: Array, parameters: Array) -> float:
    """The standard least-squares criterion: the root mean square gap between the standardised
    values and their Cunnane positions, over the 1% to 99% range of the standard variate."""
    location, scale, shape = parameters
    n = len(values)
    positions = (np.arange(1, n + 1) - _CUNNANE) / (n + 1 - 2 * _CUNNANE)
    hazards = -np.log1p(-np.append(positions, [0.01, 0.99]))
    z = dist.law.reduced((values - location) / scale, shape)
    expected = dist.law.reduced(dist.law.at_hazard(hazards, shape), shape)
    return float(np.sqrt(np.mean((z - expected[:n]) ** 2)) / (expected[-1] - expected[-2]))
