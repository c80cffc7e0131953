"""The distributions that SciPy also has, against SciPy."""

import numpy as np
import pytest
from scipy import stats

from engine.stats.distributions import DISTRIBUTIONS
from tests.support import TWO_PARAMETER, scipy_law

LAWS = [(name, 0.0) for name in TWO_PARAMETER]
LAWS += [(name, shape) for name in ("gev", "gpd", "pe3") for shape in (-0.3, 0.2)] + [
    ("glo", 0.2),
    ("pe3", 2.5),
]


@pytest.mark.parametrize(("name", "shape"), LAWS)
def test_functions_match_scipy(name, shape):
    dist, theta = DISTRIBUTIONS[name], np.array([1.5, 0.7, shape])
    law, chances = scipy_law(name, *theta), np.array([1e-4, 0.01, 0.3, 0.5, 0.9, 0.999])
    x = dist.level(-np.log1p(-chances), theta)
    assert x == pytest.approx(law.ppf(chances), rel=1e-8)
    assert dist.log_pdf(x, theta) == pytest.approx(law.logpdf(x), rel=1e-7)
    assert dist.log_sf(x, theta) == pytest.approx(np.log1p(-chances), rel=1e-6)
    assert dist.log_cdf(x, theta) == pytest.approx(np.log(chances), rel=1e-6)


def test_log_pearson_is_pearson_of_the_decimal_logarithm():
    theta, x = np.array([2.0, 0.3, -0.4]), np.array([30.0, 100.0, 400.0])
    law = stats.pearson3(-0.4, 2.0, 0.3)
    assert np.exp(DISTRIBUTIONS["lp3"].log_cdf(x, theta)) == pytest.approx(law.cdf(np.log10(x)))
    assert np.exp(DISTRIBUTIONS["lp3"].log_pdf(x, theta)) == pytest.approx(
        law.pdf(np.log10(x)) / (x * np.log(10))
    )
