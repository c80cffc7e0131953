"""Maxima and peaks of dated records, against plain loops."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.data.tables import read_record
from engine.data.timeseries.derivation import Derivation
from engine.data.timeseries.derive import derive
from engine.data.timeseries.maxima import annual_maxima
from engine.data.timeseries.peaks import Exceedances
from engine.data.timeseries.regular import regular
from engine.data.timeseries.windows import sliding
from tests.records import DAY, by_year, record, with_rain
from tests.support import fitted, level_of, parameters, scipy_law, texts


@given(
    values=st.lists(st.sampled_from([0.0, 0.1, 2.7, 40.3, np.nan]), min_size=3, max_size=40),
    width=st.integers(1, 6),
)
def test_a_window_with_a_gap_bounds_a_maximum_and_says_nothing_of_a_minimum(values, width):
    windows = [values[max(end - width + 1, 0) : end + 1] for end in range(len(values))]
    held = [np.nan if np.isnan(window).all() else np.nansum(window) for window in windows]
    whole = [sum(window) if len(window) == width else np.nan for window in windows]
    assert sliding(record(values), width * DAY) == pytest.approx(held, nan_ok=True)
    assert sliding(record(values), width * DAY, minima=True) == pytest.approx(whole, nan_ok=True)


def test_a_peak_at_three_on_new_years_day_is_in_the_new_year():
    values = np.zeros(24 * 731)
    values[24 * 366 + 3] = 50
    assert by_year(record(values, step=60)) == {2000: 0, 2001: 50}
    assert by_year(record(values, step=60), durations=(DAY,)) == {2000: 0, 2001: 50}


def test_water_years_and_seasons():
    series = record(
        with_rain(1096, {"2000-09-30": 10, "2000-10-01": 20, "2001-07-04": 15, "2002-01-10": 30})
    )
    assert by_year(series, year_start=10) == {2001: 20, 2002: 30}
    assert by_year(series, year_start=6, season_months=3) == {2000: 0, 2001: 15, 2002: 0}
    assert by_year(series, year_start=11, season_months=4) == {2001: 0, 2002: 30}


def test_the_completeness_rule_counts_days_outside_the_record_and_can_be_overruled():
    values = with_rain(366 + 365 * 3 - 60, {"2000-03-01": 10, "2001-03-01": 12, "2002-03-01": 99})
    values[800:840] = np.nan
    assert by_year(record(values)) == {2000: 10, 2001: 12}
    assert by_year(record(values), keep_years=(2002,))[2002] == 99
    table, _ = derive(record(values), Derivation())
    assert any(
        "99 in 2002 (the largest on record)" in note for note in texts(read_record(table).notes)
    )


@pytest.mark.parametrize(
    ("minutes", "cause"),
    [(60, "shorter than the record’s time step of 24 h"), (2160, "not a multiple")],
)
def test_a_duration_must_suit_the_step(minutes, cause):
    with pytest.raises(InputError, match=cause):
        annual_maxima(record(np.zeros(400)), Derivation((minutes,)))


def test_low_flows_are_means_and_minima():
    flows = np.full(366, 10.0)
    flows[100:107] = [4, 3, 2, 1, 2, 3, 6]
    assert by_year(record(flows, unit="m3/s"), durations=(7 * DAY,), minima=True) == {2000: 3}


def test_readings_between_steps_are_summed_for_rain_and_averaged_for_flow():
    minutes, values = np.array([0, 10, 20, 23, 30, 40, 50]), np.array([0.0, 1, 1, 2, 4, 1, 1])
    for unit, joined in (("mm", 6), ("m3/s", 3), ("mm/h", 3)):
        found, notes = regular(minutes, values, np.arange(2, 9), unit)
        assert found.values.tolist() == [0, 1, 1, joined, 1, 1]
        assert "first on line 5" in notes[0].text("command")
    with pytest.raises(InputError, match="Line 5: this time is off"):
        regular(minutes, values, np.arange(2, 9), "")


def test_steps_longer_than_a_day_are_refused():
    with pytest.raises(InputError, match="neither one value a year nor a daily"):
        record(np.ones(24), step=30 * DAY)


def test_a_record_survives_packing():
    series = record([1.5, np.nan, 0.1, 7])
    assert series.packed().unpacked().values == pytest.approx(series.values, nan_ok=True, rel=0)


@pytest.mark.parametrize(
    ("hours", "peaks"), [(0, [31, 45, 33, 50, 40]), (24, [45, 50, 40]), (48, [50, 40]), (96, [50])]
)
def test_declustering_keeps_the_largest_of_each_run(hours, peaks):
    found = Exceedances.of(
        record([31, 45, 33, 30, 50, 0, 0, 0, 40]), Derivation(separation_hours=hours)
    )
    assert found.totals[found.peaks(30)].tolist() == peaks


def test_return_levels_allow_for_the_rate_of_peaks():
    values = np.random.default_rng(1).exponential(6, 3653)
    values[:366] = np.nan
    table, _ = derive(record(values), Derivation(threshold=25, separation_hours=0))
    fit, rate = fitted(table, "gpd"), (values > 25).sum() / 9
    assert fit.parameters["location"] == 25
    assert level_of(fit).level == pytest.approx(
        scipy_law("gpd", *parameters(fit)).isf(1 / (100 * rate))
    )
    with pytest.raises(InputError, match="gpd alone"):
        fitted(table, "gev")


def test_a_threshold_with_no_exceedances_says_so():
    with pytest.raises(
        InputError, match="Nothing exceeds the threshold 99: the largest 24 h value is 9"
    ):
        derive(record(np.arange(400) % 10), Derivation(threshold=99))
