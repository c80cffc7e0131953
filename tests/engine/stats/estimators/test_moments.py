import numpy as np
import pytest
from scipy import stats

from engine import InputError, NoEstimateError
from engine.stats.estimators.moments import sample_lmoments
from tests.support import UCHINOMI, fitted, parameters, scipy_law, series


def test_sample_lmoments_match_scipy():
    ours = sample_lmoments(np.sort(np.array(UCHINOMI, float))[:, None])[:, 0]
    assert ours == pytest.approx(stats.lmoment(UCHINOMI, standardize=False))


@pytest.mark.parametrize("name", ["gumbel_max", "logistic", "gev", "glo", "pe3", "gpd"])
def test_the_fitted_law_has_the_samples_moments(name):
    law = scipy_law(name, *parameters(fitted(series(UCHINOMI), name, "moments")))
    sample = (np.mean(UCHINOMI), np.var(UCHINOMI, ddof=1), stats.skew(UCHINOMI, bias=False))
    matched = 3 if name in ("gev", "glo", "pe3") else 2
    assert law.stats("mvs")[:matched] == pytest.approx(sample[:matched], rel=1e-7)


def test_log_pearson_by_moments_is_the_moments_of_the_logarithms():
    logs = np.log10(UCHINOMI)
    assert parameters(fitted(series(UCHINOMI), "lp3", "moments")) == pytest.approx(
        [logs.mean(), logs.std(ddof=1), stats.skew(logs, bias=False)]
    )


@pytest.mark.parametrize("name", ["gev", "glo", "pe3"])
def test_lmoments_outside_the_familys_range_are_refused(name):
    with pytest.raises(NoEstimateError, match="outside the range that this distribution can have"):
        fitted(series([1, 1, 1, 1, 1, 1, 90]), name, "lmoments")


def test_a_fit_that_calls_a_value_impossible_says_so():
    result = fitted(series(UCHINOMI), "gpd", "lmoments")
    assert result.log_likelihood is None
    assert any("impossible" in warning for warning in result.warnings)


def test_censored_data_are_refused():
    with pytest.raises(InputError, match=r"needs every value exactly.*Use ml"):
        fitted(series(UCHINOMI).with_status([3], "at least"), "gev", "lmoments")
