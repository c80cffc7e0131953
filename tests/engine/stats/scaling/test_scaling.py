"""One GEV across durations, against the oracles and against SciPy's densities."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.stats.bayes.priors import BETA
from engine.stats.distributions.gumbel import GEV, GUMBEL_MAX
from engine.stats.likelihood.newton import invert
from engine.stats.scaling.agreement import agreement
from engine.stats.scaling.intervals import resample, studentised_limits
from engine.stats.scaling.likelihood import evaluate
from engine.stats.scaling.model import PARAMETERS, fit_scaling
from tests.storms import MINUTES, complete_maxima, drawn_intensities, law_of
from tests.support import oracle

HOURS = MINUTES / 60


@pytest.mark.parametrize("size", range(1, 9))
def test_matrices_of_any_size_invert_as_numpy_inverts_them(size):
    roots = np.random.default_rng(size).normal(size=(40, size, size + 1))
    matrices = roots @ roots.swapaxes(1, 2) - 0.3 * np.eye(size)
    inverse, definite = invert(np.moveaxis(matrices, 0, 2))
    assert np.moveaxis(inverse, 2, 0) == pytest.approx(np.linalg.inv(matrices), rel=1e-6)
    assert definite.tolist() == (np.linalg.eigvalsh(matrices)[:, 0] > 0).tolist()


@pytest.mark.parametrize("model", ["simple", "general"])
@pytest.mark.parametrize("name", ["duration_montreal", "duration_idf_readme"])
def test_the_oracles(name, model):
    case = oracle(name)
    theirs, data = case["computed"][model], case["data"]
    maxima = complete_maxima(np.array(data["hours"]), np.array(data["intensities"], float))
    fit = fit_scaling(GEV, maxima, model == "general")
    values, covariance = fit.parameters()
    expected = [theirs["parameters"].get(key, 0.0) for key in PARAMETERS]
    assert values == pytest.approx(expected, rel=1e-6)
    assert fit.summed_log_density == pytest.approx(theirs["log_likelihood"], rel=1e-8)
    free = len(theirs["godambe"])
    assert np.linalg.inv(covariance[:free, :free]) == pytest.approx(
        np.array(theirs["godambe"]), rel=1e-4
    )
    resamples = resample(fit, 1)
    for hours, years, intensity, _, error, spread, *_ in theirs["levels"]:
        at = np.array([hours]), np.log([years])
        assert fit.intensities(*at).item() == pytest.approx(intensity, rel=1e-6)
        assert intensity * fit.log_intensities(*at)[1].item() == pytest.approx(error, rel=1e-5)
        # Three Monte Carlo errors of the ratio of two standard deviations.
        assert np.exp(resamples.refits.log_intensities(*at)[0]).std() == pytest.approx(
            spread, rel=0.1
        )


def censored():
    maxima = complete_maxima(HOURS, drawn_intensities(25))
    lower, upper = maxima.lower.copy(), maxima.upper.copy()
    lower[::7], upper[1::7] = -np.inf, np.inf
    lower[2::7] *= 0.9
    return replace(maxima, lower=lower, upper=upper)


@pytest.mark.parametrize("dist", [GEV, GUMBEL_MAX])
def test_every_kind_of_row_has_the_density_that_scipy_gives(dist):
    maxima = censored()
    fit = fit_scaling(dist, maxima, True)
    law = law_of(dict(zip(PARAMETERS, fit.parameters()[0], strict=True)), HOURS[maxima.duration])
    exact = maxima.lower == maxima.upper
    chances = np.where(
        exact, law.pdf(np.maximum(maxima.lower, 0)), law.cdf(maxima.upper) - law.cdf(maxima.lower)
    )
    assert fit.summed_log_density == pytest.approx(np.log(chances).sum(), rel=1e-10)


def test_derivatives_match_differences():
    maxima, counts = censored(), np.arange(25.0)[:, None] % 3
    theta = 1.02 * fit_scaling(GEV, maxima, True).theta + 0.01
    here = evaluate(GEV, maxima, theta, counts)
    above, below = (evaluate(GEV, maxima, theta + s * np.eye(5), counts) for s in (1e-6, -1e-6))
    assert here.gradient[:, 0] == pytest.approx((above.value - below.value) / 2e-6, rel=1e-5)
    assert here.hessian[:, :, 0] == pytest.approx(
        (above.gradient - below.gradient) / 2e-6, rel=1e-5
    )


def test_a_duration_given_twice_over_tells_no_more_about_the_shape():
    """By algebra: copies of one column double the sum, and leave its sandwich as it was."""
    one = drawn_intensities(30)[:, 4:5]
    two, four = (
        fit_scaling(GEV, complete_maxima(hours, one * hours**-0.7), False, BETA)
        for hours in (np.array([1.0, 2.0]), np.array([1.0, 2.0, 4.0, 8.0]))
    )
    assert four.problem.overcount == pytest.approx(2 * two.problem.overcount)
    assert four.parameters()[0] == pytest.approx(two.parameters()[0])


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.floats(0.1, 1.3), st.floats(0, 1), st.floats(-0.2, 0.3))
def test_curves_never_cross(seed, exponent, offset, shape):
    intensities = drawn_intensities(15, seed=seed, exponent=exponent, offset=offset, shape=shape)
    fit = fit_scaling(GEV, complete_maxima(HOURS, intensities), True, BETA)
    hours = np.geomspace(0.01, 200, 50)
    found = fit.intensities(hours, np.log([1.5, 2, 10, 100, 1000]))
    assert (np.diff(found, axis=1) > 0).all()
    assert (np.diff(found, axis=0) <= 0).all()
    assert (np.diff(np.log(found * hours[:, None]), axis=0) > -1e-12).all()


def test_limits_hold_the_estimate_and_follow_the_unit():
    found = []
    for unit in (1.0, 1e-6):
        fit = fit_scaling(GEV, complete_maxima(HOURS, unit * drawn_intensities(20)), True, BETA)
        limits = studentised_limits(fit, resample(fit, 1, 99), HOURS, np.log([100.0]), 0.95)
        estimate = fit.intensities(HOURS, np.log([100.0]))
        assert ((limits[0] < estimate) & (estimate < limits[1])).all()
        found.append(limits / unit)
    assert found[0] == pytest.approx(found[1], rel=1e-6)


def test_only_the_duration_that_breaks_the_law_is_missed():
    intensities = drawn_intensities(60)
    assert not agreement(
        fit_scaling(GEV, complete_maxima(HOURS, intensities), True, BETA)
    ).misses.any()
    intensities[:, 5] *= 1.25
    found = agreement(fit_scaling(GEV, complete_maxima(HOURS, intensities), True, BETA)).misses
    assert np.flatnonzero(found.any(axis=1)).tolist() == [5]
    assert found[5, 0] < -0.1
