"""Maximum likelihood with a shape."""

import numpy as np
import pytest

from engine import NoEstimateError, Observations, fit
from tests.gev_search import worse_than_search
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
