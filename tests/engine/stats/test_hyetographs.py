"""Hyetographs against the oracles, and the properties that define them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.stats.hyetographs import alternating_block, by_pattern, chicago, euler_two, wettest
from tests.support import oracle

CURVES = st.builds(
    lambda offset, exponent: lambda minutes: 9 * minutes / (minutes + offset) ** exponent,
    st.floats(0, 60),
    st.floats(0.05, 1),
)
STEPS, COUNTS = st.integers(1, 60), st.integers(1, 100)


def test_denver():
    def depth(minutes):
        return 96.6 / (minutes**0.97 + 13.90) * minutes / 60

    case = oracle("storm_denver")
    assert alternating_block(depth, 10, 12) == pytest.approx(case["computed"]["alternating_block"])
    assert alternating_block(depth, 10, 12) == pytest.approx(
        case["recalled"]["alternating_block"], abs=5e-4
    )
    assert chicago(depth, 10, 12) == pytest.approx(case["computed"]["chicago"])


def test_euler_two_as_ehyd_tools_has_it():
    case = oracle("storm_euler2")
    blocks = euler_two(
        lambda m: np.interp(m, case["data"]["minutes"], case["data"]["depths"]), 5, 12
    )
    assert blocks == pytest.approx(case["published"]["blocks"], abs=1e-4)


@given(CURVES, STEPS, COUNTS, st.floats(0.01, 0.99))
def test_blocks_sum_to_the_depth(depth, step, count, peak):
    total, times = depth(step * count), np.array([0, peak, 1])
    for blocks in (
        alternating_block(depth, step, count),
        euler_two(depth, step, count),
        chicago(depth, step, count, peak),
        by_pattern(total, count, times, times**2),
    ):
        assert (len(blocks), blocks.sum()) == (count, pytest.approx(total))
        assert blocks.min() > -1e-9


@given(CURVES, STEPS, COUNTS)
def test_the_wettest_k_alternating_blocks_hold_the_depth_for_k_steps(depth, step, count):
    blocks, widths = alternating_block(depth, step, count), np.arange(1, count + 1)
    assert [wettest(blocks, width) for width in widths] == pytest.approx(depth(step * widths))
