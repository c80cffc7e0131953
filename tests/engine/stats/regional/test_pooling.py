"""Pooling, against a sampler of the whole hierarchy, written apart from the engine."""

import numpy as np
import pytest
from scipy import stats

from engine import Observations
from engine.stats.regional.pooling import GaugeTable, Pool
from engine.stats.samples.rule_zero import sample_of

HAZARD, POINTS = np.log([100.0]), np.array([0.025, 0.5, 0.975])


def log_posterior(theta, gauges):
    """``theta`` is (walker, m ln τ x, then ln μ, and r and ξ as standard scores, for each
    gauge)."""
    tau, x = np.exp(theta[:, 1]), theta[:, 2]
    total = np.log(tau) - tau**2 / 0.08 + 8 * np.log(0.5 + x) + 5 * np.log(0.5 - x)
    for index, (exact, below) in enumerate(gauges):
        location, scale, shape = (value[:, None] for value in own_parameters(theta, index))
        y = np.log1p(shape * (exact - location) / scale) / shape
        total += (-np.log(scale) - (1 + shape) * y - np.exp(-y)).sum(axis=1)
        total -= ((1 + shape * (below - location) / scale) ** (-1 / shape)).sum(axis=1)
        total -= (theta[:, 4 + 3 * index : 6 + 3 * index] ** 2).sum(axis=1) / 2
    return np.nan_to_num(total, nan=-np.inf)


def own_parameters(theta, index):
    log_location, r, shape = theta[:, 3 + 3 * index : 6 + 3 * index].T
    r, shape = theta[:, 0] + np.exp(theta[:, 1]) * r, theta[:, 2] + 0.05 * shape
    return np.exp(log_location), np.exp(log_location + r), shape


def sampled_levels(gauges, steps=1_500, walkers=600):
    """Random-walk Metropolis, with steps from the differences of other walkers."""
    rng = np.random.default_rng(1)
    start = [-1.2, -2, 0.1, *(v for exact, _ in gauges for v in (np.log(np.median(exact)), 0, 0))]
    theta = start + 0.02 * rng.standard_normal((walkers, len(start)))
    levels = []
    with np.errstate(all="ignore"):
        height = log_posterior(theta, gauges)
        for step in range(steps):
            one, other = rng.integers(walkers, size=(2, walkers))
            trial = theta + rng.choice([0.1, 0.35], (walkers, 1)) * (theta[one] - theta[other])
            new = log_posterior(trial, gauges)
            taken = np.log(rng.random(walkers)) < new - height
            theta[taken], height[taken] = trial[taken], new[taken]
            if step > steps // 3 and step % 5 == 0:
                location, scale, shape = own_parameters(theta, 0)
                levels.append(location + scale * np.expm1(-shape * np.log(-np.log(0.99))) / shape)
    return np.quantile(levels, POINTS)


@pytest.mark.parametrize(("years", "historical"), [(15, 0), (4, 0), (12, 10)])
def test_a_small_region_agrees_with_a_sampler(years, historical):
    laws = [(60, 20, years), (90, 25, 25), (40, 15, 20)]
    gauges = [
        (
            stats.genextreme(-0.12, location, scale).rvs(n, random_state=n),
            np.full(historical * (location == 60), 130.0),
        )
        for location, scale, n in laws
    ]
    samples = [
        sample_of(Observations(np.append(exact, below - np.inf), np.append(exact, below)))
        for exact, below in gauges
    ]
    pool = Pool(dict(enumerate(map(GaugeTable.of, samples))))
    posterior = pool.prior([1, 2], 0.0).posterior(samples[0])
    found = posterior.level_quantiles(HAZARD, POINTS)[:, 0]
    sampled = sampled_levels(gauges)
    assert found[1] == pytest.approx(sampled[1], rel=0.005)
    assert found == pytest.approx(sampled, rel=0.015)
