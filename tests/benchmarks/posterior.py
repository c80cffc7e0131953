"""The Bayesian fit against emcee, run until it is as accurate as the oracles ask."""

import time
from pathlib import Path

import numpy as np

from engine import Observations, fit
from tests.benchmarks.measure import best_of, check_agreement, report

ACCURACY = 0.003
WALKERS, BURN_IN, STEPS_A_ROUND, GROUPS = 400, 200, 100, 40
VARIATE = -np.log(-np.log(0.99))


def log_posterior(theta, values):
    """For a row of (location, ln scale, shape) for each walker, with the beta prior."""
    location, log_scale, shape = theta.T[:, :, None]
    with np.errstate(all="ignore"):
        y = np.log1p(shape * (values - location) / np.exp(log_scale)) / shape
        terms = -log_scale - (1 + shape) * y - np.exp(-y)
        total = terms.sum(axis=1) + (8 * np.log(0.5 + shape) + 5 * np.log(0.5 - shape))[:, 0]
    return np.where(np.isnan(total), -np.inf, total)


def points_of(chain):
    location, log_scale, shape = chain.reshape(-1, 3).T
    levels = location + np.exp(log_scale) * np.expm1(shape * VARIATE) / shape
    return np.quantile(levels, [0.025, 0.5, 0.975])


def sample(values, start):
    """Runs until each point is within ACCURACY at two standard errors, judged by groups of walkers.

    It starts at the mode, all walkers move in one call, and only the sampling is timed.
    """
    import emcee

    rng = np.random.default_rng(1)
    sampler = emcee.EnsembleSampler(WALKERS, 3, log_posterior, args=(values,), vectorize=True)
    sampler.random_state = np.random.RandomState(1).get_state()
    state, seconds = start + rng.normal(0, [1, 0.03, 0.02], (WALKERS, 3)), 0.0
    while True:
        started = time.perf_counter()
        state = sampler.run_mcmc(state, STEPS_A_ROUND + BURN_IN * (not seconds))
        seconds += time.perf_counter() - started
        chain = sampler.get_chain(discard=BURN_IN)
        groups = np.array([points_of(part) for part in np.split(chain, GROUPS, axis=1)])
        errors = groups.std(axis=0, ddof=1) / np.sqrt(len(groups)) / groups.mean(axis=0)
        if 2 * errors.max() <= ACCURACY:
            return seconds, points_of(chain)


def posterior(folder: Path):
    values = (
        100 + 30 * np.expm1(-0.1 * np.log(np.random.default_rng(8).exponential(size=100))) / 0.1
    )
    seen = Observations.exact(values)
    seconds, found = best_of(lambda: fit(seen, "gev", "bayes", periods=[100]), 7)
    level, (location, scale, shape) = found.return_levels[0], found.parameters.values()
    theirs, points = sample(values, np.array([location, np.log(scale), shape]))
    check_agreement(
        "emcee", np.abs(points / (level.lower, level.level, level.upper) - 1).max(), 1.5 * ACCURACY
    )
    work = "A Bayesian GEV fit of 100 years, with its intervals"
    report(
        work,
        f"{seconds * 1e3:.0f} ms",
        f"emcee to 0.3%, {theirs:.1f} s",
        f"{theirs / seconds:.0f}× faster",
        "100×",
    )
