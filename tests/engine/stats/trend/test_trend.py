"""Fits with covariates, against the oracles, SciPy's densities and the stationary kernel."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from engine import Observations, fit
from engine.stats.bayes.priors import BETA
from engine.stats.distributions.gumbel import GEV, GUMBEL_MAX
from engine.stats.trend.fitting import fit_trend, without_slopes
from engine.stats.trend.levels import Levels, slopes_of
from engine.stats.trend.likelihood import TREND_MODELS
from engine.stats.trend.profile import estimated
from tests.support import oracle
from tests.trends import complete_problem, drawn_values

YEARS = np.arange(45.0)
TWO_COVARIATES = YEARS, np.sin(YEARS)


def censored(dist, model, covariates=TWO_COVARIATES, prior=None):
    problem = complete_problem(dist, model, drawn_values(45), covariates, prior)
    lower, upper, count = problem.lower.copy(), problem.upper.copy(), np.ones(45)
    lower[::9], upper[1::9], count[0] = -np.inf, np.inf, 3
    lower[2::9] -= 6
    return replace(problem, lower=lower, upper=upper, count=count)


def by_scipy(problem, theta):
    location, scale, shape = problem.parameters(theta, problem.covariates)
    law, lower, upper = (
        stats.genextreme(-shape, location, scale),
        problem.lower[:, 0],
        problem.upper[:, 0],
    )
    with np.errstate(all="ignore"):
        return problem.count @ np.where(
            lower == upper, law.logpdf(lower), np.log(law.cdf(upper) - law.cdf(lower))
        )


@pytest.mark.parametrize(
    "name",
    [
        "stationary",
        "year",
        "soi",
        "year_soi",
        "gumbel_year_soi",
        "quadratic",
        "year_both",
        "year_soi_both",
    ],
)
def test_fremantle(name):
    case = oracle("nonstationary_fremantle")
    theirs, data = case["computed"]["fits"][name], case["data"]
    c = (np.array(data["year"]) - 1950) / 100
    columns = {"c": c, "c2": c * c, "soi": data["soi"]}
    used = [columns[key[9:]] for key in theirs["parameters"] if key.startswith("location_")]
    problem = complete_problem(
        GEV if "shape" in theirs["parameters"] else GUMBEL_MAX, theirs["model"], data["value"], used
    )
    found = fit_trend(problem)
    location, scale, shape = problem.parameters(found.theta[:, 0], np.zeros((len(used), 1)))[:, 0]
    slopes = estimated(problem, found, slopes_of(problem))
    named = {"location": location, "scale": scale, "log_scale": np.log(scale), "shape": shape}
    keys = [key for key in theirs["parameters"] if key not in named]
    named |= zip(keys, slopes.value, strict=True)
    assert [named[key] for key in theirs["parameters"]] == pytest.approx(
        list(theirs["parameters"].values()), rel=1e-5
    )
    errors = dict(zip(theirs["parameters"], theirs["standard_errors"], strict=True))
    assert slopes.error == pytest.approx([errors[key] for key in keys], rel=1e-5)
    assert by_scipy(problem, found.theta[:, 0]) == pytest.approx(theirs["log_likelihood"], rel=1e-8)


def test_the_design_life_levels_of_the_dike():
    problem = complete_problem(GEV, "proportional", drawn_values(45), np.log(1 + 0.002 * YEARS))
    unit = problem.origin_and_unit[1]
    theta = np.array([[1.0], [problem.means[0] - np.log(unit)], [problem.deviations[0]], [0.1]])
    for name, theirs in oracle("nonstationary_design_life")["computed"].items():
        first, last = map(int, name.split("_"))
        service = np.log(1 + 0.002 * (np.arange(first, last + 1)[None] - 2014))
        for risk in (0.05, 0.01):
            levels = Levels.design_life(problem, service, risk)
            assert levels.natural(levels.evaluate(theta).value) == pytest.approx(
                theirs[f"risk_{risk}"], rel=1e-8
            )


@pytest.mark.parametrize("model", TREND_MODELS)
@pytest.mark.parametrize("dist", [GEV, GUMBEL_MAX])
def test_no_other_search_finds_a_higher_likelihood_on_any_kind_of_row(dist, model):
    problem = censored(dist, model)
    theta = fit_trend(problem).theta[:, 0]
    other = optimize.minimize(
        lambda t: min(-by_scipy(problem, t), 1e4), theta + 0.02, method="BFGS"
    )
    assert by_scipy(problem, theta) >= -other.fun - 1e-9
    assert theta == pytest.approx(other.x, abs=1e-4)


@pytest.mark.parametrize("model", TREND_MODELS)
def test_derivatives_match_differences(model):
    problem = censored(GEV, model)
    theta, size = 1.03 * fit_trend(problem).theta, problem.size
    life = Levels.design_life(problem, np.array([YEARS + 40, np.cos(YEARS)]), 0.1)
    for function in (
        problem.log_likelihood,
        lambda t: life.take(np.zeros(t.shape[1], int)).evaluate(t),
    ):
        here, above, below = (
            function(theta + s) for s in (0, 1e-5 * np.eye(size), -1e-5 * np.eye(size))
        )
        assert here.gradient[:, 0] == pytest.approx(
            (above.value - below.value) / 2e-5, rel=1e-5, abs=1e-6
        )
        assert here.hessian[:, :, 0] == pytest.approx(
            (above.gradient - below.gradient) / 2e-5, rel=1e-5, abs=1e-6
        )


@pytest.mark.parametrize("model", TREND_MODELS)
@pytest.mark.parametrize(("dist", "method"), [(GEV, "ml"), (GEV, "gml"), (GUMBEL_MAX, "ml")])
def test_with_the_slopes_held_at_zero_every_result_is_the_stationary_one(dist, method, model):
    problem = without_slopes(censored(dist, model, prior=BETA if method == "gml" else None))
    found, nowhere = fit_trend(problem), np.empty((0, 3))
    # The design-life level for a risk is that of T = 1/(1 − (1 − risk)^(1/years)).
    periods = np.array([2, 100, 1 / (1 - 0.9 ** (1 / 3))])
    seen = Observations(problem.lower[:, 0], problem.upper[:, 0], problem.count)
    theirs = fit(
        seen, dist.name, method, periods=periods, interval="profile" if method == "ml" else "none"
    )
    parameters = problem.parameters(found.theta[:, 0], nowhere)[: dist.parameter_count, 0]
    assert parameters == pytest.approx(list(theirs.parameters.values()), rel=1e-7)
    assert by_scipy(problem, found.theta[:, 0]) == pytest.approx(theirs.log_likelihood, rel=1e-9)
    levels = estimated(problem, found, Levels.effective(problem, nowhere, periods), 0.95)
    life = estimated(problem, found, Levels.design_life(problem, nowhere, 0.1), 0.95)
    for ours, name in zip(levels, ("level", None, "lower", "upper"), strict=True):
        if name == "level" or (name and method == "ml"):
            assert ours == pytest.approx(
                [getattr(level, name) for level in theirs.return_levels], rel=1e-5
            )
    assert np.ravel(life) == pytest.approx(np.array(levels)[:, 2], rel=1e-6)


@pytest.mark.parametrize("model", TREND_MODELS)
def test_a_fit_does_not_depend_on_the_origin_or_the_unit(model):
    found = []
    for origin, unit, size in ((0, 1, 1), (1e6, -1e-3, 1e7)):
        problem = complete_problem(GEV, model, size * drawn_values(45), origin + unit * YEARS)
        levels = Levels.effective(problem, np.array([[origin + unit * 60.0]]), np.array([100.0]))
        found.append(np.ravel(estimated(problem, fit_trend(problem), levels, 0.95)) / size)
    assert found[0] == pytest.approx(found[1], rel=1e-5)


@pytest.mark.parametrize("model", TREND_MODELS)
def test_a_limit_is_where_a_constrained_search_by_scipy_loses_half_the_quantile(model):
    problem = censored(GEV, model, (YEARS,))
    found, service = fit_trend(problem), np.arange(45.0, 75)[None]
    limits = estimated(problem, found, Levels.design_life(problem, service, 0.2), 0.9)

    def gap(theta, level):
        location, scale, shape = problem.parameters(theta, service)
        return np.log(
            stats.genextreme.logcdf(level, -shape, location, scale).sum() / np.log(0.8) + 1e-12
        )

    for level in (limits.lower[0], limits.upper[0]):
        held = {"type": "eq", "fun": gap, "args": (level,)}
        other = optimize.minimize(
            lambda t: min(-by_scipy(problem, t), 1e4),
            found.theta[:, 0],
            method="SLSQP",
            constraints=held,
            tol=1e-10,
        )
        assert 2 * (by_scipy(problem, found.theta[:, 0]) + other.fun) == pytest.approx(
            stats.chi2.ppf(0.9, 1), abs=1e-4
        )


def test_a_batch_gives_what_each_sample_gives_alone():
    values = drawn_values(25, 30)
    batch = complete_problem(GEV, "location", values, YEARS[:25])
    together = fit_trend(batch)
    for column in range(30):
        one = complete_problem(GEV, "location", values[:, column], YEARS[:25])
        alone = fit_trend(one)
        assert alone.converged[0] == together.converged[column]
        if alone.converged[0]:
            expected = one.parameters(alone.theta[:, 0], one.covariates)
            assert batch.parameters(together.theta[:, column], one.covariates) == pytest.approx(
                expected, rel=1e-6
            )
