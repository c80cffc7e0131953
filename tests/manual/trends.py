"""The trend test's false alarms, and the coverage of the profile interval on each side."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import stats

from engine.stats.trend.fitting import fit_trend, without_slopes
from engine.stats.trend.levels import Levels
from engine.stats.trend.profile import estimated
from tests.manual.durations import FITS
from tests.trends import complete_problem, drawn_values, true_law

SAMPLES = 4_000
MODELS = {"proportional": "proportional", "location": "location", "both": "proportional"}
"""Each with the truth that it is tried on."""


def _cells(name, model, n):
    (dist, prior), years = FITS[name], np.arange(n)
    truth = {"model": MODELS[model], "shape": 0.1 * dist.has_shape}
    level = complete_problem(
        dist, model, drawn_values(n, SAMPLES, n, rise=0, **truth), years, prior
    )
    stationary = fit_trend(without_slopes(level))
    moving = fit_trend(level, stationary.theta)
    deviance = 2 * (moving.value - stationary.value)[moving.converged & stationary.converged]
    alarms = (stats.chi2.sf(deviance, level.size - dist.parameter_count) < 0.05).mean()

    problem = complete_problem(dist, model, drawn_values(n, SAMPLES, n + 1, **truth), years, prior)
    found = fit_trend(problem)
    fitted = np.flatnonzero(found.converged)
    levels = Levels.effective(
        problem, np.full((1, len(fitted)), n - 1.0), np.full(len(fitted), 100.0)
    )
    *_, lower, upper = estimated(problem, found, levels, 0.95, samples=fitted)
    true = true_law(years, **truth).ppf(0.99)[-1]
    shares = [
        100 * count.sum() / SAMPLES
        for count in ((lower <= true) & (true <= upper), true < lower, true > upper)
    ]
    return f"{100 * alarms:.1f} | {{:.1f}} ({{:.1f}}, {{:.1f}})".format(*shares)


def _row(case):
    return f"| {case[0]} | `{case[1]}` | {_cells(*case, 40)} | {_cells(*case, 80)} |"


def coverage_table():
    yield (
        "| Fit with a trend | Model | False alarms, n = 40 | Covers, n = 40 | False alarms, n = "
        "80 | Covers, n = 80 |"
    )
    yield "|---|---|--:|--:|--:|--:|"
    with ProcessPoolExecutor() as pool:
        yield from pool.map(_row, [(name, model) for name in FITS for model in MODELS])
