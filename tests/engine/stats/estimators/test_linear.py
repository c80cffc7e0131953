"""Order-statistic moments and Rule 0. The paper's weights are in tests/cases.py."""

import numpy as np
import pytest

from engine import InputError, linear_weights
from engine.data.tables import read_record
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators.order_moments import order_moments
from tests.support import UCHINOMI, fitted, level_of, parameters, series, table

MEAN_AND_VARIANCE = {
    "gumbel_max": (np.euler_gamma, np.pi**2 / 6),
    "gumbel_min": (-np.euler_gamma, np.pi**2 / 6),
    "normal": (0, 1),
    "logistic": (0, np.pi**2 / 3),
}


@pytest.mark.parametrize(
    ("name", "n"), [*((name, 150) for name in MEAN_AND_VARIANCE), ("gumbel_max", 1000)]
)
def test_ordering_a_complete_sample_keeps_its_sum(name, n):
    means, covariance = order_moments(DISTRIBUTIONS[name].standard, np.arange(n, 0.0, -1))
    assert (means.mean(), covariance.sum() / n) == pytest.approx(MEAN_AND_VARIANCE[name], abs=1e-10)
    if name == "gumbel_max":
        assert (means[-1], covariance[-1, -1]) == pytest.approx(
            (np.euler_gamma + np.log(n), np.pi**2 / 6), abs=1e-10
        )


@pytest.mark.parametrize(
    "removed", [[900, 0, 3, 0, 40, 0], [0, 0, 0, 990], [5] * 60, [0, 500, 0, 0, 490, 0]]
)
def test_heavy_removal_matches_sums_of_exponential_spacings(removed):
    """exp(Y) is a sum of independent spacings with means 1/r, which is easy to simulate."""

    at_risk = np.cumsum(np.array(removed[::-1]) + 1.0)[::-1]
    means, covariance = order_moments(DISTRIBUTIONS["gumbel_min"].standard, at_risk)
    logs = np.log(
        np.cumsum(
            np.random.default_rng(1).standard_exponential((100_000, len(removed))) / at_risk, axis=1
        )
    )
    assert (means[0], covariance[0, 0]) == pytest.approx(
        (-np.euler_gamma - np.log(at_risk[0]), np.pi**2 / 6), abs=1e-10
    )
    # Four standard errors of the simulation, at the most variable value.
    assert means == pytest.approx(logs.mean(axis=0), abs=0.017)
    assert covariance == pytest.approx(np.cov(logs.T), abs=0.045)


def test_the_normal_blue_of_the_location_is_the_mean():
    assert linear_weights([0] * 25, "normal").blue[0] == pytest.approx(
        np.full(25, 1 / 25), abs=1e-10
    )


def scheme(data):
    return read_record(data).sample.ordered.removed[:, 0].tolist()


def test_rule_0_adds_up_and_treats_at_least_alike():
    data = series(
        [10, 20, 30, 40, 99, 98, 15, 20],
        status=["", "", "", "", "spurious", "spurious", "at least", "at least"],
        bound=[None] * 4 + [25],
    )
    assert scheme(data) == [0, 2, 1, 1]


def test_a_progressive_table_is_its_own_scheme():
    data = table("progressive", value=[30, 10, 20], removed=[0, 0, 1])
    assert scheme(data) == [0, 1, 0]
    # Kusanagi and Fukuda's Table 1, n = 4 and m = 3.
    assert parameters(fitted(data, method="blie"))[0] == pytest.approx(
        10 * 0.471845 + 20 * 0.405890 + 30 * 0.122265, abs=1e-4
    )


def test_with_no_next_event_ml_censors_at_the_last_kept_value():
    marked = series(UCHINOMI).with_status([17], "spurious")
    explicit = series([*UCHINOMI[:17], 279]).with_status([17], "at least")
    assert level_of(fitted(marked)).level == pytest.approx(
        level_of(fitted(explicit)).level, rel=1e-12
    )


def test_a_bound_above_every_value_is_refused_and_points_to_ml():
    with pytest.raises(InputError, match=r"Row 18.*understate.*Use ml"):
        fitted(series(UCHINOMI).with_status([17], "spurious", "300"), method="blie")


def test_n_past_the_limit_is_refused():
    with pytest.raises(InputError, match=r"up to n = 1,000; n is 1,001"):
        linear_weights([0, 999])
    with pytest.raises(InputError, match=r"up to n = 1,000.*Use ml"):
        fitted(series(np.arange(1001.0)), method="blue")
