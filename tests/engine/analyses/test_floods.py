"""Bulletin 17C, against the published figures of the Bulletin's examples and of PeakFQ."""

import numpy as np
import pytest

from engine.stats.floods import fitting
from tests.floods import (
    FLOOD_ORACLES,
    GAUGED,
    PEAKFQ_RUNS,
    PEAKS,
    YEARS,
    allowed_miss,
    csv_text,
    oracle_case,
    watstore,
)
from tests.support import oracle, shared

EMA = ("--dist", "lp3", "--method", "ema")
ROWS = [(year, peak, "", "") for year, peak in zip(YEARS, PEAKS, strict=True)]
HISTORY = [(1913, 30000, "historic", ""), ("1900-1969", 25000, "threshold", "")]


def assert_published(found, case):
    theirs, allowed = case["published"], case["reproduced_to"]
    for ours, name in zip(found["parameters"].values(), ("mean", "sd", "skew"), strict=True):
        if theirs[name] is not None:
            assert ours == pytest.approx(theirs[name], abs=allowed["moments_abs"]), name
    if "low_outliers" in allowed:
        low = found["low_outliers"]
        assert theirs["low_outliers"] in (None, low["count"])
        assert theirs["low_outlier_threshold"] in (None, low["threshold"] or 0)
    if "station_skew_mse_abs" in allowed:
        assert found["bulletin_17c"]["station_skew_mse"] == pytest.approx(
            theirs["station_skew_mse"], abs=allowed["station_skew_mse_abs"]
        )
    for value, chance in theirs.get("mgbt_p_values", ()):
        own = [
            p["p_value"]
            for p in found["low_outliers"]["p_values"]
            if p["value"] == pytest.approx(value)
        ]
        assert np.abs(np.subtract(own, chance)).min() <= allowed["p_values_abs"]
    positions = {peak["year"]: peak["aep"] for peak in found["plotting_positions"]}
    for year, chance in theirs.get("plotting_positions", ()):
        assert positions[year] == pytest.approx(chance, abs=allowed["plotting_positions_abs"])
    levels = {round(level["aep"], 4): level for level in found["return_levels"]}
    for chance, *flows in theirs["quantiles"] or ():
        if levels[chance]["level"] == 0:
            # PeakFQ prints flows here, against its own rule for zeros.
            assert 1 - chance < found["zeros"]["share"]
            continue
        for key, flow in zip(("level", "lower", "upper"), flows, strict=True):
            assert levels[chance][key] == pytest.approx(flow, abs=allowed_miss(case, key, flow)), (
                chance,
                key,
            )
    for chance, variance in theirs.get("log_variances", ()):
        assert levels[chance]["log_variance"] == pytest.approx(
            variance, abs=allowed["log_variances_abs"]
        )


def chances_of(case):
    theirs = case["published"]
    chances = {row[0] for row in (*(theirs["quantiles"] or ()), *theirs.get("log_variances", ()))}
    return ("--aep", ",".join(map(str, chances | {0.01})), "--level", theirs["confidence"] or 0.9)


@pytest.mark.parametrize("name", FLOOD_ORACLES)
def test_each_oracle_as_a_typed_table(cli_json, csv_file, name):
    case, text, options = oracle_case(name)
    flags = [f"--{option.replace('_', '-')}={value}" for option, value in options.items()]
    flags += chances_of(case)
    flags += ["--plotting-position", "cunnane"] * (
        case["published"].get("plotting_parameter") == 0.4
    )
    assert_published(cli_json("fit", csv_file(text), *EMA, *flags), case)


@pytest.mark.parametrize("name", PEAKFQ_RUNS)
def test_each_run_from_its_own_specification(cli_json, name):
    case = oracle(f"b17c_{name}")
    assert_published(
        cli_json("fit", shared(f"peakfq/{case['files'][-1]}"), *chances_of(case)), case
    )


def test_with_complete_data_it_is_the_method_of_moments(cli_json, csv_file):
    file = csv_file(csv_text(ROWS))
    ema, moments = (
        cli_json("fit", file, "--dist", "lp3", "--method", method, "--interval", "none")
        for method in ("ema", "moments")
    )
    assert ema["low_outliers"]["count"] == 0
    assert ema["parameters"] == pytest.approx(moments["parameters"], rel=1e-10)


def test_a_regional_skew_with_no_error_is_taken_as_it_is(cli_json, csv_file):
    flags = ("fit", csv_file(csv_text(ROWS)), *EMA, "--regional-skew", "0.3")
    for more in (("--regional-skew-mse", "0"), ("--skew", "regional")):
        assert cli_json(*flags, *more)["parameters"]["shape"] == 0.3


def test_complete_data_weight_the_skews_by_their_errors(cli_json, csv_file):
    """Bulletin 17B's average, which the iteration gives when nothing is censored."""
    found = cli_json(
        "fit", csv_file(csv_text(ROWS)), *EMA, "--regional-skew=0.4", "--regional-skew-mse=0.1"
    )
    station, mse = (
        found["bulletin_17c"]["station"]["shape"],
        found["bulletin_17c"]["station_skew_mse"],
    )
    assert mse == pytest.approx(
        10 ** (-0.33 + 0.08 * abs(station)) / 5 ** (0.94 - 0.26 * abs(station))
    )
    assert found["parameters"]["shape"] == pytest.approx((0.1 * station + mse * 0.4) / (0.1 + mse))


def test_the_unit_of_flow_does_not_matter(cli_json, csv_file):
    rows = [*ROWS[3:], (1970, 0, "", ""), (1971, 15, "", ""), *HISTORY]
    metric = csv_text((y, v / 35.3146667, s, b) for y, v, s, b in rows).replace("cfs", "m3/s")
    one, other = (
        cli_json("fit", csv_file(text), *EMA)["return_levels"][5]
        for text in (csv_text(rows), metric)
    )
    for key in ("level", "lower", "upper"):
        assert one[key] == pytest.approx(35.3146667 * other[key], rel=1e-6)


@pytest.mark.parametrize("method", ["ml", "gml", "bayes"])
@pytest.mark.parametrize("how", ["mgbt", "given"])
def test_other_fits_censor_low_values_as_rows_at_most_would(cli_json, csv_file, method, how):
    least, fit = min(PEAKS[2:]), ("--dist", "gev", "--method", method, "--interval", "none")
    raw = csv_file(csv_text([(1970, 4, "", ""), (1971, 9, "", ""), *ROWS[2:]]), "raw.csv")
    found = cli_json("fit", raw, *fit, "--low-outliers", how if how == "mgbt" else least)
    marked = csv_text([(1970, least, "at most", ""), (1971, least, "at most", ""), *ROWS[2:]])
    assert (found["low_outliers"]["count"], found["low_outliers"]["threshold"]) == (2, least)
    assert found["parameters"] == pytest.approx(
        cli_json("fit", csv_file(marked), *fit)["parameters"]
    )


def test_a_usgs_file_leads_with_it_only_where_the_recommended_fit_is_asked_for(cli_json, csv_file):
    file = csv_file(watstore(GAUGED), "peaks.txt")
    assert cli_json("fit", file)["method"] == "ml"
    found = cli_json("fit", file, "--recommended")
    assert (found["method"], found["confidence"], found["bulletin_17c"]["weighting"]) == (
        "ema",
        0.9,
        "PeakFQ 7.4",
    )


@pytest.mark.parametrize("command", ["check", "compare", "compare --by method"])
def test_the_other_commands_take_a_fit_by_it(cli_json, csv_file, command):
    name, *flags = command.split()
    found = cli_json(
        name, csv_file(csv_text([(1970, 0, "", ""), *ROWS[1:], *HISTORY])), *EMA, *flags
    )
    assert not [note for note in found["notes"] if note["severity"] == "grave"]


@pytest.mark.parametrize(
    ("rows", "flags", "reason"),
    [
        (
            [*ROWS, ("1970-1979", 9e5, "threshold", "")],
            "",
            "Row 1 (line 2), column “flow (cfs)”: This peak is below the perception threshold of "
            "900,000 for 1970–1979",
        ),
        ([*ROWS, (1913, 20000, "historic", ""), HISTORY[1]], "", "Row 51 (line 52)"),
        ([*ROWS, ("1970-1979", 0, "threshold", 10)], "", "above the perception threshold"),
        ([ROWS[0], ("", 5, "threshold", ""), *ROWS[1:]], "", "needs its years"),
        (ROWS[:9], "", "from 10 to 2,000 gauged peaks, and this record has 9"),
        (ROWS, "--regional-skew 0.1", "needs its mean squared error"),
        (ROWS, "--regional-skew-mse 0.1", "no regional skew"),
        (ROWS, "--low-outliers 1e9", "leaves fewer than three"),
        (ROWS, "--low-outliers some", "give mgbt, none"),
        (ROWS, "--tail lower", "for annual maxima"),
        (ROWS, "--dist gev", "It needs lp3"),
        ([(1969, -5, "", ""), *ROWS], "", "negative"),
    ],
)
def test_bad_input_is_named(cli, csv_file, rows, flags, reason):
    status, _, error = cli("fit", csv_file(csv_text(rows)), *EMA, *flags.split())
    assert (status, reason in error) == (2, True), error


def test_moments_that_do_not_settle_are_refused(cli, csv_file, monkeypatch):
    monkeypatch.setattr(fitting, "MOST_STEPS", 2)
    status, _, error = cli("fit", csv_file(csv_text(ROWS + HISTORY)), *EMA)
    assert (status, "converge" in error) == (2, True), error


def test_compare_recommends_the_fit_with_its_regional_skew(cli_json, csv_file):
    flags = (
        csv_file(watstore(GAUGED), "peaks.txt"),
        "--recommended",
        "--regional-skew=0.9",
        "--regional-skew-mse=0.1",
    )
    assert (
        cli_json("compare", *flags)["recommended"]["parameters"]
        == cli_json("fit", *flags)["parameters"]
    )


def test_a_level_of_zero_is_not_certain(cli_json, csv_file):
    rows = [(year, 0, "", "") for year in YEARS[:6]] + ROWS[6:]
    (level,) = cli_json("fit", csv_file(csv_text(rows)), *EMA, "--aep=0.9")["return_levels"]
    assert (level["level"], level["lower"], level["upper"] > 0) == (0, 0, True)
