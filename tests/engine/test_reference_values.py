"""Every value of tests/cases.py, which says where each comes from."""

import pytest

from tests import cases


def disagreements(values):
    values = list(values)
    assert values
    return [value for value in values if not value.agrees]


@pytest.mark.parametrize(
    "case", [*cases.PAPER_CASES, cases.field_values, *cases.OUTSIDE_CASES.values()]
)
def test_published_and_recomputed_values(case):
    assert not disagreements(case())


@pytest.mark.parametrize("name", cases.ORACLES)
def test_peer_values(name):
    assert not disagreements(cases.oracle_fits(name))
