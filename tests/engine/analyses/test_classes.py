"""Tests of fit, cohorts and the joint histogram."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from engine.data.tables import read_record
from engine.stats.joint_histogram import common_edges, joint_histogram
from tests.support import WORKED, cohort_table, fitted, parameters, scipy_law, worked_table

COUNTS = st.lists(st.sampled_from([0, 0, 1]) | st.integers(0, 40), min_size=2, max_size=8)


def test_chi_squares_of_shares_match_scipy():
    result, case = fitted(worked_table("mortality"), "gumbel_min"), WORKED["mortality"]
    survivor = scipy_law("gumbel_min", *parameters(result)).sf(case["lower"])
    expected = 968 * -np.diff(survivor, append=0) / survivor[0]
    for name, power in (("pearson", 1), ("lr", 0)):
        test = stats.power_divergence(case["count"], expected, ddof=2, lambda_=power)
        assert (
            result.statistics[f"{name}_chi2"],
            result.statistics[f"{name}_p_value"],
        ) == pytest.approx(tuple(test))
    assert result.statistics["df"] == 13
    assert [row["expected"] for row in result.to_json()["classes"]["rows"]] == pytest.approx(
        expected
    )
    assert any("below 5" in warning for warning in result.warnings)


def test_the_likelihood_ratio_of_rates_is_the_binomial_deviance():
    result = fitted(worked_table("life_table"), "gumbel_min")
    count, at_risk = np.array([10, 52, 135, 258, 212]), np.array([400, 610, 673, 556, 273])
    survivor = scipy_law("gumbel_min", *parameters(result)).sf(np.arange(40, 100, 10))
    gain = stats.binom.logpmf(count, at_risk, count / at_risk) - stats.binom.logpmf(
        count, at_risk, 1 - survivor[1:] / survivor[:-1]
    )
    assert (result.statistics["lr_chi2"], result.statistics["df"]) == pytest.approx(
        (2 * gain.sum(), 3)
    )


@settings(max_examples=300)
@given(cohorts=st.lists(COUNTS, min_size=2, max_size=5))
def test_the_joint_histogram_is_the_pooled_life_table(cohorts):
    assume(all(map(sum, cohorts)))
    record = read_record(cohort_table([(range(1, len(counts)), counts) for counts in cohorts]))
    shares, surviving = [], 1.0
    for index in range(max(map(len, cohorts)) - 1):
        watched = [counts for counts in cohorts if index < len(counts) - 1]
        rate = sum(counts[index] for counts in watched) / max(
            sum(sum(counts[index:]) for counts in watched), 1
        )
        shares.append(surviving * rate)
        surviving *= 1 - rate
    assert joint_histogram(record.cohorts, common_edges(record.cohorts)).shares == pytest.approx(
        [*shares, surviving], abs=1e-9
    )


def test_each_cohorts_fit_and_the_test_of_equality():
    cohorts = [(c["upper"][:-1], c["count"]) for c in WORKED["staggered"]["cohorts"]]
    together, apart = (
        fitted(cohort_table(cohorts), "weibull", "constrained_ml"),
        [fitted(cohort_table([c]), "weibull") for c in cohorts],
    )
    json = together.to_json()
    for own, alone in zip(json["cohorts"], apart, strict=True):
        assert own["parameters"] == pytest.approx(alone.parameters, rel=1e-7)
    ratio = 2 * (sum(fit.log_likelihood for fit in apart) - together.log_likelihood)
    assert (json["equality"]["lr_chi2"], json["equality"]["df"]) == pytest.approx(
        (ratio, 6), rel=1e-6
    )
    # The two tests agree in large samples.
    assert json["equality"]["wald_chi2"] == pytest.approx(ratio, rel=0.15)


def test_cohorts_with_different_edges_are_fitted_without_a_joint_histogram():
    result = fitted(
        cohort_table([([1, 2, 3], [5, 9, 7, 4]), ([1.5, 2.5], [8, 9, 6])]),
        "weibull",
        "constrained_ml",
    )
    assert "joint_histogram" not in result.to_json()
    assert any("no joint histogram" in warning for warning in result.warnings)


def test_the_wald_statistic_merges_empty_classes_or_is_undefined():
    holed = fitted(
        cohort_table([([1, 2, 3, 4, 5], [5, 0, 9, 7, 6, 4])]), "weibull", "constrained_ml"
    )
    merged = fitted(cohort_table([([1, 3, 4, 5], [5, 9, 7, 6, 4])]), "weibull", "constrained_ml")
    assert [holed.statistics[key] for key in ("wald_chi2", "df")] == pytest.approx(
        [merged.statistics["wald_chi2"], 2]
    )
    assert any("merged" in warning for warning in holed.warnings)
    sparse = fitted(cohort_table([([1, 2, 3], [5, 0, 9, 4])]), "weibull", "constrained_ml")
    assert sparse.statistics["wald_chi2"] is None
    assert any("undefined" in warning for warning in sparse.warnings)


def test_lambda_and_alpha_have_delta_method_errors():
    json = fitted(worked_table("staggered"), "weibull").to_json()
    (location, scale), covariance = json["parameters"].values(), np.array(json["covariance"])
    rate = np.exp(-location / scale)
    slopes = rate * np.array([-1 / scale, location / scale**2])
    assert list(json["lambda"].values()) == pytest.approx(
        [rate, np.sqrt(slopes @ covariance @ slopes)]
    )
    assert list(json["alpha"].values()) == pytest.approx(
        [1 / scale, covariance[1, 1] ** 0.5 / scale**2]
    )


def test_units_only_in_the_two_open_classes_have_no_estimate(cli, cli_json, csv_file):
    path = csv_file("lower,upper,count\n0,10,5\n10,20,0\n20,30,0\n30,,7")
    for method in ("ml", "constrained_ml"):
        status, _, message = cli("fit", path, "--dist", "gumbel_min", "--method", method)
        assert (status, "no maximum" in message, "instead" in message) == (2, True, False)
    closed_form = cli_json("fit", path, "--method", "amle_int1", "--interval", "none")
    assert "Do not design from it" in " ".join(closed_form["warnings"])


def test_the_joint_histogram_has_no_wald_test_where_one_cohort_has_an_empty_class(
    cli_json, csv_file
):
    rows = "A,0,12,10\nA,12,24,20\nA,24,36,30\nA,36,,40\nB,0,12,0\nB,12,,30"
    histogram = cli_json("fit", csv_file(f"cohort,lower,upper,count\n{rows}"))["joint_histogram"]
    assert histogram["wald_chi2"] is None
    assert histogram["shares"][0] == pytest.approx(10 / 130)  # The pooled life table.
