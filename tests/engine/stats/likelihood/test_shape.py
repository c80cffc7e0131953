"""Maximum likelihood with a shape."""

import numpy as np
import pytest

from engine import InputError, NoEstimateError, Observations, fit
from tests.gev_search import profile_log_likelihood, worse_than_search
from tests.support import level_of, parameters, scipy_law


def test_no_gev_fit_is_worse_than_a_multi_start_search_without_saying_so():
    """A short run of the check that docs/validation.md reports for 10,000 samples."""
    assert worse_than_search(300)["worse in silence"] == 0


def test_the_gev_is_smooth_through_shape_zero():
    chances = (np.arange(200) + 0.5) / 200
    shapes = np.linspace(0.0030, 0.0060, 31)
    found = [
        fit(Observations.exact(scipy_law("gev", 5, 2, s).ppf(chances)), "gev", interval="none")
        for s in shapes - 0.0035
    ]
    estimates = np.array(
        [[f.parameters["shape"], f.standard_errors["shape"], level_of(f).level] for f in found]
    )
    assert estimates[0, 0] < 0 < estimates[-1, 0]
    assert np.abs(np.diff(estimates, 2, axis=0)).max() < 1e-6


def test_an_implausible_shape_is_flagged():
    x = scipy_law("gev", 50, 10, 0.8).ppf((np.arange(40) + 0.5) / 40)
    assert any("implausible" in warning for warning in fit(Observations.exact(x), "gev").warnings)


def test_an_irregular_likelihood_is_flagged():
    x = scipy_law("gev", 50, 10, -0.65).ppf((np.arange(80) + 0.5) / 80)
    result = fit(Observations.exact(x), "gev")
    assert parameters(result)[2] < -0.5
    assert any("irregular" in warning for warning in result.warnings)


def test_an_unbounded_likelihood_is_refused_and_points_to_lmoments():
    x = scipy_law("gev", 50, 10, -1.5).ppf((np.arange(30) + 0.5) / 30)
    with pytest.raises(NoEstimateError, match=r"usable shape.*lmoments"):
        fit(Observations.exact(x), "gev")


@pytest.mark.parametrize(
    ("name", "shape", "n"),
    [("glo", 0.7, 25), ("glo", -0.6, 20), ("gev", -0.45, 20), ("gev", 0.6, 25)],
)
def test_profile_limits_near_the_end_of_the_range_of_shapes_match_a_grid_search(name, shape, n):
    """At a 95% limit the deviance is 3.841. The grid's steps in the shape allow 0.08."""
    rng, checked = np.random.default_rng(0), 0
    while checked < 3:
        y = rng.logistic(size=n) if name == "glo" else rng.gumbel(size=n)
        x = 100 + 20 * np.expm1(shape * y) / shape
        try:
            result = fit(Observations.exact(x), name, periods=[100])
        except InputError:
            continue
        for limit in (result.return_levels[0].lower, result.return_levels[0].upper):
            deviance = 2 * (result.log_likelihood - profile_log_likelihood(name, x, limit))
            assert deviance == pytest.approx(3.841, abs=0.08)
        checked += 1
