"""Offers, fills, sorting and slips. The expected cells are written out."""

import numpy as np
import pytest

from engine import InputError
from engine.data.tables import read_record
from engine.data.tables.editing import (
    filled_down,
    filled_series,
    offered,
    sorted_by,
    with_entered,
    with_typed,
)
from tests.support import UCHINOMI, codes, series, table


@pytest.mark.parametrize(
    ("years", "offer"),
    [
        (["1999"], "2000"),
        (["2001", "2000"], "1999"),
        (["1998/99"], "1999/00"),
        (["WY1987"], "WY1988"),
        (["1897-1929"], None),
        (["1991", "1985", "1990"], None),
        ([""], None),
    ],
)
def test_the_year_that_is_offered(years, offer):
    assert offered(series([5] * len(years), year=years), len(years)).get("year") == offer


def test_a_new_cohort_takes_nothing_from_the_one_above():
    classes = table("classes", lower=["0"], upper=["5"], count=["3"], cohort=["A"])
    assert with_typed(classes, 1, "upper", "9").cells("cohort") == ("A", "A")
    assert with_typed(classes, 1, "lower", "0").cells("cohort") == ("A", "")


@pytest.mark.parametrize(
    ("cells", "filled"),
    [
        (["0.1", "0.2", "", ""], ("0.1", "0.2", "0.3", "0.4")),
        (["300", "200", "", ""], ("300", "200", "100", "0")),
        (["1998/99", "", ""], ("1998/99", "1999/00", "2000/01")),
        (["-1", "", ""], ("-1", "0", "1")),
    ],
)
def test_a_series_is_filled_in_its_own_steps(cells, filled):
    assert filled_series(series(cells), range(len(cells)), ["value"]).cells("value") == filled


def test_what_cannot_be_filled_says_why():
    with pytest.raises(InputError, match="“x” is not a number"):
        filled_series(series(["x", ""]), range(2), ["value"])
    with pytest.raises(InputError, match="Select the cell to copy"):
        filled_down(series(["1", ""]), range(1), ["value"])


def test_sorting_moves_whole_rows_by_number_with_blanks_last():
    rows = series(["100", "", ">20", "9,5"], year=["1", "2", "3", "4"])
    assert sorted_by(rows, "value", False).cells("year") == ("4", "3", "1", "2")
    assert sorted_by(rows, "value", True).cells("year") == ("1", "3", "4", "2")


@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_misplaced_decimal_point_is_marked_until_it_is_confirmed(factor):
    values = [62, 55, 71, 48, 66, 90, 58, 61 * factor, 52, 75]
    record = read_record(series(values))
    assert ([slip.row for slip in record.slips], codes(record.notes)) == ([7], ["likely_slip"])
    assert not read_record(series(values).with_status([7], "ok")).slips


def test_true_extremes_are_seldom_marked():
    """Drawn from a GEV with a heavy tail, as rain has."""
    chances = np.random.default_rng(1).exponential(size=(300, 50))
    records = 60 + 18 * np.expm1(-0.15 * np.log(chances)) / 0.15
    assert not read_record(series(UCHINOMI)).slips
    assert np.mean([bool(read_record(series(values)).slips) for values in records]) < 0.05


def test_each_row_of_a_repeated_year_is_marked():
    slips = read_record(series([5, 6, 7], year=["1990", "1991", "1990"])).slips
    assert [slip[:2] for slip in slips] == [(0, "year"), (2, "year")]


@pytest.mark.parametrize("year", ["19644", "64"])
def test_a_year_with_a_digit_too_many_or_too_few_is_marked(year):
    years = ["1961", "1962", "1963", year, "1965", "1966"]
    record = read_record(series([5, 6, 7, 6, 5, 8], year=years))
    assert ([slip[:2] for slip in record.slips], codes(record.notes)) == (
        [(3, "year")],
        ["year_apart"],
    )


def test_pasted_values_take_no_year_that_the_table_has():
    rows, edits = series([5, 6], year=["1992", "1989"]), [(row, "value", "7") for row in (2, 3, 4)]
    assert with_entered(rows, edits[:2]).cells("year")[2:] == ("1990", "1991")
    assert with_entered(rows, edits).cells("year")[2:] == ("", "", "")
