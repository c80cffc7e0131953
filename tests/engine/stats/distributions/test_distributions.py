"""Each registry entry against SciPy, and against quadrature of its own quantile function."""

import numpy as np
import pytest
from scipy import integrate, stats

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


@pytest.mark.parametrize(
    ("name", "shape"),
    [*LAWS, ("gev", 0.0), ("gev", 3e-5), ("glo", -0.2), ("glo", 0.0), ("pe3", 0.0)],
)
def test_summaries_match_quadrature(name, shape):
    dist = DISTRIBUTIONS[name]

    def mean(function):
        def integrand(logit):
            hazard = np.logaddexp(0, np.array([logit]))
            return (
                function(dist.law.at_hazard(hazard, shape), -np.expm1(-hazard))
                * np.exp(logit - 2 * hazard)
            )[0]

        return integrate.quad(
            integrand,
            -34 if name == "pe3" else -90,
            34 if name == "pe3" else 90,
            points=[-5, 0, 5],
            limit=200,
        )[0]

    l1, l2, l3 = (
        mean(f)
        for f in (
            lambda z, u: z,
            lambda z, u: z * (2 * u - 1),
            lambda z, u: z * (6 * u * u - 6 * u + 1),
        )
    )
    variance, third = mean(lambda z, u: (z - l1) ** 2), mean(lambda z, u: (z - l1) ** 3)
    assert np.ravel(dist.lmoments(np.array([shape]))) == pytest.approx([l1, l2, l3 / l2], abs=1e-6)
    assert np.ravel(dist.moments(np.array([shape]))) == pytest.approx(
        [l1, variance**0.5, third / variance**1.5], abs=1e-5
    )


@pytest.mark.parametrize("name", TWO_PARAMETER[:4])
def test_far_tails_stay_finite(name):
    standard, y = DISTRIBUTIONS[name].standard, np.array([-1e6, -800.0, -40.0, 40.0, 800.0, 1e6])
    assert np.isfinite([standard.density(y), standard.survival(y), standard.cumulative(y)]).all()
