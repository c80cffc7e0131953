"""What every interval in the registry must do, and that its stated abilities are true."""

import numpy as np
import pytest

from engine.data.tables import read_record
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators import ESTIMATORS
from engine.stats.intervals import INTERVALS
from tests.support import fitted, level_of, series

VALUES = np.random.default_rng(3).gumbel(100, 30, 25)


def limits_by(name, **settings):
    """Of the 100-year level, by the first family and estimator to which the interval applies."""
    record = read_record(series(VALUES))
    family, method = next(
        (dist.name, entry.name)
        for dist in DISTRIBUTIONS.values()
        for entry in ESTIMATORS.values()
        if not entry.obstacle(sample := record.working_sample(dist), dist)
        and not INTERVALS[name].obstacle(sample, dist, entry)
    )
    return level_of(fitted(series(VALUES), family, method, name, **settings))


@pytest.mark.parametrize("name", INTERVALS)
def test_limits_hold_the_estimate_and_widen_with_the_confidence(name):
    narrow, wide = limits_by(name, level=0.8), limits_by(name, level=0.99)
    if INTERVALS[name].has_limits:
        assert wide.lower < narrow.lower < narrow.level < narrow.upper < wide.upper
    else:
        assert (wide.lower, wide.upper) == (None, None)


@pytest.mark.parametrize("name", INTERVALS)
def test_only_a_simulated_interval_depends_on_the_seed(name):
    assert limits_by(name, seed=1) == limits_by(name, seed=1)
    assert (limits_by(name, seed=1) != limits_by(name, seed=2)) == INTERVALS[name].is_simulated
