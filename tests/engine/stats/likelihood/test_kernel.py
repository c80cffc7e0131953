"""The kernel against finite differences and SciPy, on every kind of row."""

import numpy as np
import pytest
from scipy import optimize

from engine import NoEstimateError, Observations, fit
from engine.data.tables import read_record
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators import ml
from engine.stats.likelihood.kernel import evaluate
from engine.stats.likelihood.rows import rows_of
from engine.stats.samples.draw import draw_ordered
from engine.stats.samples.rule_zero import sample_of
from engine.stats.samples.views import Sample
from tests.support import (
    TWO_PARAMETER,
    fitted,
    parameters,
    scipy_law,
    scipy_log_likelihood,
    worked_table,
)


def mixed_rows(seed=1, n=80):
    rng = np.random.default_rng(seed)
    x, kind = 3 + rng.gumbel(2, 0.8, n), np.arange(n) % 5
    lower = np.select([kind == 1, kind == 2, kind == 3], [x - 0.3, -np.inf, x - 0.4], x)
    upper = np.select([kind == 1, kind == 2, kind == 3], [np.inf, x + 0.3, x + 0.5], x)
    return Observations(lower, upper, rng.integers(1, 4, n), np.where(kind == 4, x - 1, -np.inf))


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize(
    ("name", "shape"),
    [(name, None) for name in [name for name in TWO_PARAMETER if not DISTRIBUTIONS[name].log_base]]
    + [(name, s) for name in ("gev", "glo") for s in (-0.1, 0.0, 5e-5, 2e-4, 0.2)],
)
def test_derivatives_match_finite_differences(name, shape, grouped):
    rows = rows_of(
        read_record(worked_table("life_table")).sample if grouped else sample_of(mixed_rows())
    )
    theta = np.array([0.2, 0.9] + [shape] * (shape is not None))[:, None]
    standard, steps = DISTRIBUTIONS[name].standard, 1e-5 * np.eye(len(theta))
    at, above, below = (
        evaluate(standard, rows, point) for point in (theta, theta + steps, theta - steps)
    )
    assert at.gradient[:, 0] == pytest.approx((above.value - below.value) / 2e-5, rel=1e-6)
    assert at.hessian[:, :, 0] == pytest.approx((above.gradient - below.gradient) / 2e-5, rel=1e-5)


@pytest.mark.parametrize("name", [*TWO_PARAMETER, "gev"])
def test_the_maximum_is_that_of_scipys_likelihood(name):
    seen = mixed_rows()
    ours = fit(seen, name, interval="none")
    search = optimize.minimize(
        lambda theta: -scipy_log_likelihood(scipy_law(name, *theta), seen),
        1.02 * parameters(ours),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-11},
    )
    assert parameters(ours) == pytest.approx(search.x, abs=1e-6)
    assert ours.log_likelihood == pytest.approx(-search.fun, rel=1e-10)


@pytest.mark.parametrize("name", ["gev", "glo"])
@pytest.mark.parametrize("data", ["mortality", "life_table", "inspection"])
def test_a_shape_is_fitted_to_class_tables_as_to_their_rows(name, data):
    record = read_record(worked_table(data))
    as_classes, as_rows = (
        fitted(record.table, name),
        fit(record.observations, name, interval="none"),
    )
    assert parameters(as_classes) == pytest.approx(parameters(as_rows), rel=1e-7)


def test_the_normal_fit_is_the_mean_and_the_deviation():
    x = np.array([1.0, 2.0, 4.0, 9.0])
    ours = fit(Observations.exact(x), "normal", interval="none")
    assert parameters(ours) == pytest.approx([x.mean(), x.std()], rel=1e-12)
    assert list(ours.standard_errors.values()) == pytest.approx(
        [x.std() / 2, x.std() / 8**0.5], rel=1e-7
    )


@pytest.mark.parametrize("name", ["weibull", "gev", "gpd"])
def test_a_batch_gives_what_its_samples_give_alone(name):
    dist, removed = DISTRIBUTIONS[name], np.array([0.0, 1.0] * 12)[:, None]
    batch = Sample(
        ordered=draw_ordered(
            dist, np.array([0.0, 2.0, 0.1 * dist.has_shape]), removed, 12, np.random.default_rng(2)
        )
    )
    alone = [ml.estimate(batch.take(np.array([column])), dist).parameters for column in range(12)]
    assert ml.estimate(batch, dist).parameters == pytest.approx(
        np.hstack(alone), rel=1e-8, nan_ok=True
    )


@pytest.mark.parametrize(
    "name", [name for name in TWO_PARAMETER if not DISTRIBUTIONS[name].log_base]
)
def test_a_bound_that_says_nothing_changes_nothing(name):
    x = list(np.random.default_rng(3).normal(10, 1, 30))
    with_bounds = Observations([*x, None, -1e12], [*x, 1e12, None])
    assert parameters(fit(with_bounds, name, interval="none")) == pytest.approx(
        parameters(fit(Observations.exact(x), name, interval="none")), rel=1e-8
    )


@pytest.mark.parametrize(
    "name", [name for name in TWO_PARAMETER if not DISTRIBUTIONS[name].log_base]
)
def test_very_narrow_ranges_are_as_exact_values(name):
    x = np.random.default_rng(4).normal(100, 10, 30)
    narrow = fit(Observations(x - 1e-9, x + 1e-9), name, interval="none")
    assert parameters(narrow) == pytest.approx(
        parameters(fit(Observations.exact(x), name, interval="none")), rel=1e-6
    )


def test_one_wild_value_among_many_still_solves_the_likelihood_equations():
    x = np.append(np.random.default_rng(5).normal(0, 1, 5000), 1e7)
    location, scale = parameters(fit(Observations.exact(x), "gumbel_min", interval="none"))
    z = (x - location) / scale
    assert [np.mean(np.exp(z)), np.mean(z * np.exp(z) - z)] == pytest.approx([1, 1], rel=1e-8)


def test_a_long_sample_is_fitted_in_pieces_to_the_same_answer():
    seen = mixed_rows()
    long = Observations(
        *(np.tile(column, 1500) for column in (seen.lower, seen.upper, seen.count, seen.entry))
    )
    assert parameters(fit(long, "weibull", interval="none")) == pytest.approx(
        parameters(fit(seen, "weibull", interval="none")), rel=1e-9
    )


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (([1, 2, 3], [None] * 3), "above a bound"),
        (([None] * 3, [1, 2, 3]), "below a bound"),
        (([5, 5, 5], [5, 5, 5]), "one distinct value"),
        (([5, 5, 3], [5, 5, None]), "one distinct exact value"),
        (([1, 2, 0], [4, 5, 3]), "ranges all overlap"),
        (([1, 2], [2, 3], [5, 7]), "ranges all overlap"),
        # More have failed by the earlier inspection than by the later one.
        (([None, 1, None, 2], [1, None, 2, None], [6, 4, 3, 7]), "no maximum"),
        (([3], [3]), "too few values"),
    ],
)
def test_data_with_no_finite_estimate_say_why(rows, cause):
    with pytest.raises(NoEstimateError, match=cause):
        fit(Observations(*rows))


@pytest.mark.parametrize("name", ["gumbel_min", "gumbel_max", "normal", "logistic"])
def test_a_truncated_tail_heavier_than_exponential_has_no_maximum(name):
    """Every one of these laws tends to an exponential tail at best, as its location runs off."""
    x = 10 + (1 - (np.arange(40) + 0.5) / 40) ** -0.9 - 1
    with pytest.raises(NoEstimateError, match="no maximum"):
        fit(Observations(x, x, entry=np.full(40, 10.0)), name)
