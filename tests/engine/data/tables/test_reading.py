"""What each kind of table means, and what is said about a bad one."""

import numpy as np
import pytest
from msgspec.structs import replace

from engine import InputError, Observations, fit
from engine.data.tables import Table, read_record
from engine.data.tables.grouping import grouped, midway_edges
from tests.support import (
    UCHINOMI,
    fitted,
    level_of,
    parameters,
    scipy_law,
    series,
    table,
    texts,
    worked_table,
)

INF = np.inf
CLASSES = {"lower": [0, 1, 2], "upper": [1, 2, 3], "count": [3, 4, 5]}


def rows(data):
    seen = read_record(data).observations
    return list(zip(seen.lower.tolist(), seen.upper.tolist(), seen.count.tolist(), strict=True))


def test_statuses_become_ranges():
    statuses = ["", "At Least", "at most", "between", "spurious", "excluded", "", "", "historic"]
    data = series(
        [10, 20, 30, 40, 99, 60, "<5", ">200", 500], status=statuses, bound=[None] * 3 + [45, 8]
    )
    assert rows(data) == [
        (10, 10, 1),
        (20, INF, 1),
        (-INF, 30, 1),
        (40, 45, 1),
        (8, INF, 1),
        (-INF, 5, 1),
        (200, INF, 1),
    ]


def test_a_range_of_years_covers_those_with_no_value_of_their_own():
    data = series(
        [100, 150, None, 60, 140],
        year=["1897-1929", "1900", "1901", "1930", "1890"],
        status=["at most", "historic", "", "", "historic"],
    )
    assert rows(data) == [(-INF, 100, 32), (150, 150, 1), (60, 60, 1)]
    assert any("Historic" in note and "1890" in note for note in texts(read_record(data).notes))


def test_water_years_and_missing_values():
    record = read_record(
        series(
            [10, "NA", -9999, 30, "12,5"], year=["1987/88", "1988-89", "1989/1990", "1990", "1991"]
        )
    )
    assert record.years.tolist() == [1987, 1988, 1989, 1990, 1991]
    assert record.observations.lower.tolist() == [10, 30, 12.5]
    assert "1988–1989" in texts(record.notes)[0]


def test_a_true_negative_value_is_not_taken_for_a_code():
    assert read_record(series([-120, -99, -80, -101])).observations.n == 4


def test_minima_use_the_lower_tail_and_mirror_rule_0():
    lows = replace(series([-value for value in UCHINOMI]), minima=True).with_status(
        [17], "spurious", "-190"
    )
    # The mirror image of the worked case with 472 as at least 190.
    assert level_of(fitted(lows, "gumbel_min")).level == pytest.approx(-365.0807, abs=1e-4)


def test_each_column_has_its_own_statuses():
    data = series([1, 2, 30]).with_status([2], "excluded").with_value_column("6 h")
    data = data.with_cells([(row, "6 h", str(row + 5)) for row in range(3)])
    assert [
        read_record(replace(data, column=name)).observations.n for name in ("value", "6 h")
    ] == [2, 3]


@pytest.mark.parametrize(
    ("data", "row", "column", "cause"),
    [
        (series([1, "abc", 3]), 1, "value", "not a number"),
        (series([1, "1_000", 3]), 1, "value", "not a number"),
        (series([1, "1,234", 3]), 1, "value", "could be 1234 or 1.234"),
        (series([1, "1e999", 3]), 1, "value", "within"),
        (series([1, 2], status=["", "odd"]), 1, "status", "not a status"),
        (series([1, 2], status=["between"]), 0, "bound", "needs the upper end"),
        (series([1, 2], status=["spurious"], bound=[5]), 0, "bound", "cannot exceed"),
        (series([1, None], status=["", "at least"]), 1, "value", "needs a value"),
        (series([1, 2], year=["1990", "l991"]), 1, "year", "not a year"),
        (series([1, 2], year=["1900-1950", "1991"]), 0, "year", "at most"),
        (
            series([1, 2], year=["1900-1950", "1940-1960"], status=["at most"] * 2),
            1,
            "year",
            "overlaps",
        ),
        (table("progressive", value=[1, 2], removed=[0, -1]), 1, "removed", "negative"),
        (table("progressive", value=[1, None], removed=[0, 2]), 1, "value", "removed at a value"),
        (table("classes", **CLASSES | {"count": [3, 4.5, 5]}), 1, "count", "whole number"),
        (table("classes", **CLASSES | {"count": [3, None, 5]}), 1, "count", "Give the count"),
        (table("classes", **CLASSES | {"upper": [1, 0.5, 3]}), 1, "upper", "out of order"),
        (table("classes", **CLASSES | {"lower": [0, 1.5, 2]}), 1, "lower", "out of order"),
        (
            table("classes", **CLASSES, entered=[10], removed=[0, 4]),
            1,
            "removed",
            "More are removed",
        ),
        (table("classes", **CLASSES, entered=[5]), 1, "count", "only 2 are at risk"),
        (table("classes", **CLASSES, cohort=["a", "a", ""]), 2, "cohort", "name this row"),
        (table("observations", lower=[1, 5], upper=[2, 4]), 1, "upper", "below the lower"),
    ],
)
def test_a_bad_cell_is_named_with_its_cause(data, row, column, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_record(data)
    assert (caught.value.row, caught.value.column) == (row, column)


def test_every_bad_cell_is_reported_at_once():
    with pytest.raises(InputError) as caught:
        read_record(series(["a", 2, "b"], status=["", "c"]))
    assert [problem.row for problem in caught.value.others] == [0, 1, 2]


@pytest.mark.parametrize("name", ["weibull", "lognormal", "loglogistic", "lp3"])
@pytest.mark.parametrize(("kind", "value"), [("progressive", 0), ("series", -3)])
def test_a_log_family_names_the_value_that_is_not_positive(name, kind, value):
    with pytest.raises(InputError, match=r"Row 3.*zero or negative"):
        fitted(table(kind, value=[5, 7, value, 9]), name, "moments")


def test_many_values_a_year_are_not_annual_maxima():
    with pytest.raises(InputError, match="not annual maxima"):
        read_record(series(range(24), year=["2000"] * 12 + ["2001"] * 12))


def test_a_first_lower_edge_means_three_things_and_the_result_says_which():
    columns = {"lower": [10, 20, 30, 40], "upper": [20, 30, 40, None], "count": [5, 9, 7, 3]}
    lower, upper, count = columns.values()
    as_classes, literal = (
        fitted(table("classes", **columns)),
        fitted(table("observations", **columns)),
    )
    (note,) = read_record(table("classes", **columns)).notes
    truncated = fitted(table("classes", **columns).with_cells(note.remedy.action.edits))
    meanings = (
        Observations([None, *lower[1:]], upper, count),
        Observations(lower, upper, count),
        Observations(lower, upper, count, [10] * 4),
    )
    for result, seen in zip((as_classes, literal, truncated), meanings, strict=True):
        assert parameters(result) == pytest.approx(parameters(fit(seen, interval="none")), rel=1e-8)
    assert any("--table observations" in warning for warning in as_classes.warnings)
    assert any("--table classes" in warning for warning in literal.warnings)
    assert not read_record(table("classes", **CLASSES)).notes


def test_a_life_table_has_the_papers_likelihood_and_numbers_at_risk():
    """Σ n ln(F(t) − F(t′)) + Σ (w − e) ln S(t), from El-Bolkiny and El-Adl's (2.3)."""
    result = fitted(worked_table("life_table"), "gumbel_min")
    survivor = np.append(scipy_law("gumbel_min", *parameters(result)).sf(np.arange(40, 100, 10)), 0)
    net = np.array([0, 30, 35, 42, 25, 6]) - [400, 250, 150, 60, 0, 0]
    assert result.log_likelihood == pytest.approx(
        [10, 52, 135, 258, 212, 55] @ np.log(-np.diff(survivor)) + net @ np.log(survivor[:-1])
    )
    assert read_record(worked_table("life_table")).at_risk.tolist() == [400, 610, 673, 556, 273, 55]


def test_grouping_at_chosen_edges():
    data, notes = grouped(
        read_record(series([1, 5, 5.5, 10, 12, 30, 7], status=[""] * 6 + ["at least"])),
        np.array([5.0, 10.0]),
    )
    assert [data.cells(name) for name in ("upper", "count", "removed")] == [
        ("5", "10", ""),
        ("2", "2", "2"),
        ("1", "", ""),
    ]
    assert "censored between edges" in texts(notes)[0]


def test_midway_edges_put_each_value_in_a_class_and_the_censored_in_the_last():
    record = read_record(
        table(
            "observations", lower=[1, 3, 3, 7, 9], upper=[1, 3, 3, 7, None], count=[1, 1, 1, 1, 4]
        )
    )
    data, notes = grouped(record, midway_edges(record))
    assert (data.cells("upper"), data.cells("count"), notes) == (
        ("2", "5", "9", ""),
        ("1", "2", "1", "4"),
        [],
    )


def test_grouping_a_life_tables_own_rows_gives_its_fit_back():
    record = read_record(worked_table("life_table"))
    data, _ = grouped(record, np.arange(40.0, 100, 10))
    assert parameters(fitted(data, "gumbel_min")) == pytest.approx([80.39442, 10.35826], rel=1e-6)


def test_an_edge_may_not_cut_a_range():
    with pytest.raises(InputError, match=r"Row 2.*cuts through"):
        grouped(
            read_record(table("observations", lower=[1, 2], upper=[1, 6])), np.array([3.0, 9.0])
        )


def test_editing_grows_and_shrinks_a_table_without_changing_the_old_one():
    empty = Table.empty("series")
    grown = empty.with_cells([(2, "value", "5")]).with_rows_inserted(0, 1)
    assert (empty.rows, grown.cells("value")) == (0, ("", "", "", "5"))
    assert grown.without_rows([0, 2]).cells("value") == ("", "5")


def test_a_historical_threshold_for_minima_is_a_lower_bound(cli_json, csv_file):
    """By symmetry, it is the fit to the negated values with the usual threshold."""
    fits = []
    for sign, status, flags in (
        ("", "at least", ["--tail", "lower", "--dist", "gumbel_min"]),
        ("-", "at most", []),
    ):
        rows = [f"{1980 + i},{sign}{flow}," for i, flow in enumerate((110, 67, 155, 83, 129))]
        text = "\n".join(
            ["year,flow,status", f"1900-1979,{sign}50,{status}", f"1921,{sign}30,historic", *rows]
        )
        fits.append(cli_json("fit", csv_file(text), "--interval", "none", *flags))
    assert fits[0]["n"] == 85
    assert fits[0]["return_levels"][5]["level"] == pytest.approx(
        -fits[1]["return_levels"][5]["level"]
    )
