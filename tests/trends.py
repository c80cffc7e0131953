"""Records with a trend, for the tests, the manual and the benchmarks."""

import numpy as np
from scipy import stats

from engine.stats.trend.likelihood import TREND_MODELS, TrendProblem


def true_law(years, model="proportional", shape=0.1, rise=0.2):
    """The location rises by this share over the record, whose years run from 0."""
    growth = (
        1 + rise * years / years.max()
        if model == "location"
        else (1 + rise) ** (years / years.max())
    )
    return stats.genextreme(-shape, 50 * growth, 15 * (1 if model == "location" else growth))


def drawn_values(n, samples=1, seed=1, **truth):
    """(n, samples)."""
    return true_law(np.arange(n)[:, None], **truth).ppf(
        np.random.default_rng(seed).random((n, samples))
    )


def complete_problem(dist, model, values, covariates, prior=None):
    values = np.array(values, float).reshape(len(values), -1)
    covariates = np.array(covariates, float).reshape(-1, len(values))
    return TrendProblem(
        dist, TREND_MODELS[model], values, values, np.ones(len(values)), covariates, prior
    )
