"""The estimators for class tables, on random tables that include empty classes."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import optimize

from engine import InputError, NoEstimateError
from engine.data.tables import read_record
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators import ESTIMATORS, constrained, ml
from engine.stats.likelihood import kernel
from tests.support import (
    TWO_PARAMETER,
    cohort_table,
    fitted,
    parameters,
    scipy_law,
    table,
    worked_table,
)

FAMILIES = st.sampled_from(TWO_PARAMETER)
COUNTS = st.lists(st.sampled_from([0, 0, 1, 2]) | st.integers(0, 60), min_size=4, max_size=9)


def sample_of(data, name):
    sample = read_record(data).working_sample(DISTRIBUTIONS[name])
    assume(sample.cohorts and not sample.overlap()[0])
    return sample


@settings(max_examples=150)
@given(
    name=FAMILIES,
    counts=COUNTS,
    removed=st.lists(st.integers(0, 5), min_size=9, max_size=9),
    method=st.sampled_from(["amle_int1", "amle_int2"]),
)
def test_expanded_at_the_ml_estimate_the_interval_forms_return_it(name, counts, removed, method):
    edges, dist = np.arange(1.0, len(counts) + 2), DISTRIBUTIONS[name]
    sample = sample_of(
        table(
            "classes",
            lower=edges[:-1],
            upper=edges[1:],
            count=counts,
            removed=removed[: len(counts)],
        ),
        name,
    )
    best = ml.estimate(sample, dist)
    assume(best.found[0])
    hazards = -dist.working_log_sf(sample.cohorts[0].upper[:, None], best.parameters)
    assume(hazards.min() > 1e-12 and hazards.max() < 1e3)
    assert ESTIMATORS[method].estimate(sample, dist, hazards=[hazards]).parameters == pytest.approx(
        best.parameters, rel=1e-6, abs=1e-8
    )


@pytest.mark.parametrize(
    "method", ["amle_mid1", "amle_mid2", "amle_int1", "amle_int2", "midpoint_ml"]
)
def test_empty_classes_and_an_open_last_class(method):
    """Units that leave before anything has failed carry no weight in the expansion."""
    columns = {"lower": [0, 1, 2, 3, 4], "upper": [1, 2, 3, 4, 5], "count": [0, 4, 0, 9, 8]}
    closed = table("classes", **columns, removed=[2, 1, 1, 0, 6])
    opened = table(
        "classes",
        lower=range(6),
        upper=[*range(1, 6), None],
        count=[*columns["count"], 6],
        removed=[2, 1, 1],
    )
    found = parameters(fitted(closed, "gumbel_min", method))
    assert found == pytest.approx(parameters(fitted(opened, "gumbel_min", method)), rel=1e-12)
    assert found == pytest.approx(parameters(fitted(closed, "gumbel_min")), rel=0.3)


def test_the_mid_point_methods_need_a_first_lower_edge():
    with pytest.raises(InputError, match=r"log scale.*no mid-point.*Use ml"):
        fitted(worked_table("inspection"), "weibull", "amle_mid1")
    with pytest.raises(InputError, match=r"open below.*Use ml"):
        fitted(worked_table("inspection").with_cells([(0, "lower", "")]), "normal", "midpoint_ml")


@pytest.mark.parametrize("method", ["amle_mid1", "amle_mid2", "midpoint_ml", "amle_int2"])
def test_biased_methods_say_so_and_point_to_ml(method):
    assert any(
        "Prefer ml" in warning
        for warning in fitted(worked_table("inspection"), "gumbel_min", method).warnings
    )


def test_a_closed_form_with_no_positive_scale_is_refused():
    data = table(
        "classes",
        lower=[0, 1, 2, 3],
        upper=[1, 2, 3, 4],
        count=[1, 0, 0, 1],
        removed=[0, 0, 0, 200],
    )
    refused = []
    for method in ("amle_mid2", "amle_int1", "amle_int2"):
        try:
            assert fitted(data, "gumbel_min", method).parameters["scale"] > 0
        except NoEstimateError as error:
            refused.append(str(error))
    assert refused
    assert all("scale of zero or less" in message and "Use ml" in message for message in refused)


@pytest.mark.parametrize("method", ["ml", "amle_int1", "least_squares", "constrained_ml"])
@pytest.mark.parametrize("counts", [[0, 9, 0, 0], [0, 4, 5, 0]])
def test_one_class_or_two_adjacent_ones_have_no_estimate(method, counts):
    with pytest.raises(NoEstimateError, match="one class or in two adjacent"):
        fitted(cohort_table([([1, 2, 3], counts)]), "weibull", method)


@pytest.mark.parametrize("name", ["weibull", "gumbel_max"])
@pytest.mark.parametrize("method", ["least_squares", "min_chi2"])
def test_distances_over_cohorts_match_a_plain_minimiser(method, name):
    cohorts = [([2, 4, 6, 9], [5, 0, 14, 17, 9]), ([3, 5, 8], [7, 11, 12, 10])]

    def distance(theta):
        total = 0.0
        for edges, counts in cohorts:
            chances = np.diff(scipy_law(name, *theta).cdf(edges), prepend=0, append=1)
            squares = (np.divide(counts, sum(counts)) - chances) ** 2
            total += (sum(counts) * squares / chances if method == "min_chi2" else squares).sum()
        return total

    ours = fitted(cohort_table(cohorts), name, method)
    search = optimize.minimize(
        distance,
        1.1 * parameters(ours),
        method="Nelder-Mead",
        options={"xatol": 1e-9, "fatol": 1e-14},
    )
    assert parameters(ours) == pytest.approx(search.x, rel=1e-6)
    assert any("share form" in warning for warning in ours.warnings)


def test_the_rate_form_is_named():
    assert any(
        "rate form" in w
        for w in fitted(worked_table("life_table"), "gumbel_min", "min_chi2").warnings
    )


@settings(max_examples=300)
@given(
    name=FAMILIES,
    cohorts=st.lists(COUNTS, min_size=1, max_size=4),
    step=st.sampled_from([0.0, 0.3]),
)
def test_constrained_ml_equals_ml(name, cohorts, step):
    data = cohort_table(
        [(np.arange(1, len(counts)) + step * i, counts) for i, counts in enumerate(cohorts)]
    )
    sample, dist = sample_of(data, name), DISTRIBUTIONS[name]
    best = ml.estimate(sample, dist)
    assume(best.found[0])
    assert constrained.CONSTRAINED_ML.estimate(sample, dist).parameters == pytest.approx(
        best.parameters, rel=1e-7, abs=1e-7
    )


def test_constrained_ml_takes_its_own_route(monkeypatch):
    sample, dist = (
        read_record(worked_table("staggered")).working_sample(DISTRIBUTIONS["weibull"]),
        DISTRIBUTIONS["weibull"],
    )
    monkeypatch.delattr(kernel, "_Sums")
    monkeypatch.delattr(constrained, "_single_iteration")
    assert constrained.CONSTRAINED_ML.estimate(sample, dist).parameters[:2, 0] == pytest.approx(
        [4.0055015, 0.54168181]
    )


def test_the_constrained_covariance_is_the_inverse_expected_information():
    edges, counts = np.array([2.0, 4, 6, 9]), [5, 8, 14, 17, 9]
    result = fitted(cohort_table([(edges, counts)]), "weibull", "constrained_ml")

    def chances(theta):
        return np.diff(scipy_law("weibull", *theta).cdf(edges), prepend=0, append=1)

    theta = parameters(result)
    slopes = np.array([(chances(theta + h) - chances(theta - h)) / 2e-6 for h in 1e-6 * np.eye(2)])
    expected = np.linalg.inv(sum(counts) * (slopes / chances(theta)) @ slopes.T)
    assert np.array(result.to_json()["covariance"]) == pytest.approx(expected, rel=1e-6)


def test_an_iteration_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(constrained, "_MOST_OUTER", 1)
    monkeypatch.setattr(constrained, "_MOST_SINGLE", 1)
    with pytest.raises(NoEstimateError, match=r"did not converge.*Use ml"):
        fitted(worked_table("staggered"), "weibull", "constrained_ml")
