"""The distribution-free estimate, plotting positions, and distances from the fit."""

import numpy as np
import pytest
from scipy import stats

from engine import Observations
from engine.stats.empirical import PLOTTING_POSITIONS, empirical, plotting_positions
from tests.support import UCHINOMI, fitted, parameters, scipy_law, series


def positions(seen, constant):
    return plotting_positions(seen, empirical(seen), constant)


@pytest.mark.parametrize("name", PLOTTING_POSITIONS)
def test_complete_data_have_the_textbook_positions(name):
    constant, values = PLOTTING_POSITIONS[name][1], [5, 1, 3, 3, 9]
    expected = (np.array([4, 1, 2, 3, 5]) - constant) / (6 - 2 * constant)
    assert positions(Observations.exact(values), constant) == pytest.approx(expected)


def test_floods_above_a_historical_threshold_are_ranked_in_the_whole_period():
    gauged = list(range(1, 21))
    seen = Observations([*gauged, 50, 60, None], [*gauged, 50, 60, 40], [1] * 22 + [78])
    assert positions(seen, 0.0)[20:22] == pytest.approx([99 / 101, 100 / 101], abs=1e-6)
    assert (np.diff(positions(seen, 0.44)[:22]) > 0).all()


def test_right_censoring_gives_scipys_product_limit_estimate():
    rng = np.random.default_rng(1)
    x, censored = rng.integers(1, 25, 60).astype(float), rng.random(60) < 0.4
    theirs = stats.ecdf(stats.CensoredData.right_censored(x, censored)).cdf
    ours = empirical(Observations(x, np.where(censored, np.inf, x)))
    assert ours.cdf(theirs.quantiles) == pytest.approx(theirs.probabilities)


def test_late_entrants_are_at_risk_only_once_they_have_entered():
    """At 2, one of two fails; at 4, one of three, as two have joined."""
    estimate = empirical(Observations([2, 4, 5, 6], [2, 4, 5, 6], entry=[0, 0, 3, 3]))
    assert 1 - estimate.cdf(np.array([2.0, 4.0, 5.0])) == pytest.approx([1 / 2, 1 / 3, 1 / 6])


def test_overlapping_ranges_give_turnbulls_estimate():
    """The likelihood is p²·q·(p + q)³, whose maximum is at p = 2/3."""
    estimate = empirical(Observations([0, 2, 0], [1, 3, 3], [2, 1, 3]))
    assert estimate.mass == pytest.approx([2 / 3, 1 / 3], abs=1e-6)


def test_distances_match_scipy_and_the_definition_of_slsc():
    result = fitted(series(UCHINOMI))
    location, scale = parameters(result)
    assert result.statistics["kolmogorov_smirnov"] == pytest.approx(
        stats.kstest(UCHINOMI, scipy_law("gumbel_max", location, scale).cdf).statistic
    )
    known = {"loc": location, "scale": scale}
    theirs = stats.goodness_of_fit(stats.gumbel_r, UCHINOMI, known_params=known, n_mc_samples=9)
    assert result.statistics["anderson_darling"] == pytest.approx(theirs.statistic)
    gaps = (np.sort(UCHINOMI) - location) / scale - stats.gumbel_r.ppf(
        (np.arange(1, 19) - 0.4) / 18.2
    )
    assert result.statistics["slsc"] == pytest.approx(
        np.sqrt(np.mean(gaps**2)) / np.ptp(stats.gumbel_r.ppf([0.01, 0.99]))
    )
    assert result.statistics["aicc"] == pytest.approx(2 * 104.8743152 + 4 + 12 / 15)
    assert result.statistics["bic"] == pytest.approx(2 * 104.8743152 + 2 * np.log(18))
