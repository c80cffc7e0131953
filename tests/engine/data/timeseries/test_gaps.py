"""What gaps, blanks, units and the turn of the year may and may not do to a series."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.data.timeseries.derivation import Derivation
from engine.data.timeseries.derive import derive
from engine.data.timeseries.maxima import annual_maxima
from engine.data.timeseries.regular import regular
from tests.records import DAY, by_year, record, with_rain

SEEDS, STEPS = st.integers(0, 10_000), st.sampled_from([180, DAY])
FEW = settings(max_examples=25)


def rain(seed, step=DAY, days=1096):
    rng, size = np.random.default_rng(seed), days * DAY // step
    return np.round(0.1 + rng.exponential(8, size), 1) * (rng.random(size) < 0.3 * step / DAY)


def maxima(values, step=DAY):
    durations = tuple(step * width for width in (1, 2, 3, 8, 20))
    return annual_maxima(record(values, step=step), Derivation(durations, min_complete=0)).values


def codes(series, **settings):
    return {note.code: note.text("command") for note in derive(series, Derivation(**settings))[1]}


@FEW
@given(seed=SEEDS, step=STEPS, share=st.sampled_from([0.002, 0.05, 0.4]))
def test_removing_steps_lowers_a_maximum_by_no_more_than_their_rain(seed, step, share):
    values = rain(seed, step)
    gone = np.random.default_rng(seed + 1).random(len(values)) < share
    before, after = maxima(values, step), maxima(np.where(gone, np.nan, values), step)
    removed = np.add.reduceat(values * gone, np.array([0, 366, 731]) * DAY // step)
    assert (after <= before + 1e-9).all()
    assert (after >= before - removed - 1e-9).all()
    assert (np.diff(after, axis=0) >= -1e-9).all()


@FEW
@given(seed=SEEDS, step=STEPS, threshold=st.sampled_from([None, 20.0]))
def test_a_record_without_its_zeros_gives_the_same_series(seed, step, threshold):
    values, start = rain(seed, step), np.datetime64("2000-01-01", "m").astype(int)
    wet = np.flatnonzero(values)
    listed = regular(start + step * wet, values[wet], wet, "mm")[0]
    asked = {"durations": (3 * DAY,), "threshold": threshold}
    whole, sparse = (
        derive(r, Derivation(gaps=gaps, **asked))[0]
        for r, gaps in ((record(values, step=step), None), (listed, "dry"))
    )
    assert sparse.cells("3 d") == whole.cells("3 d")
    assert (sparse.cells("status"), sparse.peaks) == (whole.cells("status"), whole.peaks)
    assert "--gaps dry" in codes(listed)["blanks_look_dry"]


def river(seed, days=3653):
    """Rain through a store that loses a tenth a day."""
    return 1 + np.convolve(rain(seed, days=days) ** 2, 0.9 ** np.arange(80))[:days] / 100


@FEW
@given(seed=SEEDS, factor=st.sampled_from([1 / 25.4, 10, 35.3147]), is_rain=st.booleans())
def test_the_unit_changes_no_decision(seed, factor, is_rain):
    values = rain(seed) if is_rain else river(seed, 1096)
    values[400:460] = values[:: 17 + seed % 5] = np.nan

    def decided(scale, threshold):
        asked = Derivation(
            (2 * DAY,), threshold=threshold and scale * threshold, part_years="at-least"
        )
        table, notes = derive(record(values * scale, unit=""), asked)
        return table.quantity, table.cells("year"), table.cells("status"), [n.code for n in notes]

    for threshold in (None, 1.0001 * float(np.nanquantile(values, 0.97))):
        assert decided(factor, threshold) == decided(1, threshold)
    assert decided(1, None)[0] == ("rain" if is_rain else "flow")


def test_a_storm_across_the_new_year_serves_each_year_its_own_part_and_is_pointed_out():
    series = record(with_rain(731, {"2000-12-31": 60, "2001-01-01": 50}))
    assert by_year(series, durations=(2 * DAY,)) == {2000: 60, 2001: 50}
    assert "110 in 2 d" in codes(series, durations=(2 * DAY,))["storm_split"]


def test_totals_stamped_at_their_end_belong_to_the_hour_before():
    values = np.zeros(24 * 366)
    values[-1] = 9
    assert by_year(record(values, "2000-01-01T01:00", 60)) == {2000: 9}


def test_blank_spells_too_long_to_be_dry_are_named_or_stay_missing():
    values = rain(1, days=3653)
    values[100:190] = values[1500:1900] = 0
    series = record(np.where(values > 0, values, np.nan))
    notes = codes(series, gaps="dry")
    assert "2000-0" in notes["long_dry_spells"]
    assert "2004-01-29 to 2005-03-15" in notes["spells_too_long"]
    assert 2004 not in by_year(series, gaps="dry")


def test_a_code_for_a_missing_value_is_not_dry():
    values = np.where(rain(2) > 0, rain(2), np.nan)
    values[:50] = -999
    assert set(by_year(record(values), gaps="dry")) == {2001, 2002}


def test_a_high_part_year_enters_as_a_bound_and_a_low_one_stays_out():
    values = with_rain(
        1827,
        {"2000-03-01": 40, "2001-03-01": 50, "2002-03-01": 90, "2003-03-01": 5, "2004-03-01": 60},
    )
    values[850:1000] = values[1250:1400] = np.nan
    table, _ = derive(record(values), Derivation(part_years="at-least"))
    assert table.cells("status") == ("", "", "at least", "excluded", "")


def test_the_rate_of_peaks_allows_for_gaps_in_the_wet_season():
    """By construction, four peaks each July; half of the Julys are missing."""
    days = np.arange("2000-01-01", "2010-01-01", dtype="datetime64[D]")
    storms = {f"{year}-07-{day:02}": 50 for year in range(2000, 2010) for day in (3, 10, 17, 24)}
    values = with_rain(len(days), storms)
    values[(days.astype("datetime64[M]").astype(int) % 24 == 6)] = np.nan
    table, _ = derive(record(values), Derivation(threshold=30))
    assert table.rows / table.peaks.years == pytest.approx(4)


def test_peaks_need_to_know_what_blanks_that_look_dry_are():
    series = record(np.where(rain(3) > 0, rain(3), np.nan))
    with pytest.raises(InputError, match="--gaps dry"):
        derive(series, Derivation(threshold=20))
    assert derive(series, Derivation(threshold=20, gaps="missing"))[0].peaks.years < 1.2


def test_peaks_of_one_flood_are_pointed_out():
    noisy = river(4) * np.random.default_rng(4).lognormal(0, 0.15, 3653)
    series, threshold = record(noisy, unit="m3/s"), float(np.quantile(noisy, 0.9))
    assert "peaks_of_one_flood" in codes(series, threshold=threshold, separation_hours=24)
    assert "peaks_of_one_flood" not in codes(series, threshold=threshold)


def test_a_duration_of_few_steps_is_warned_of():
    """Weiss: n/(n − 1/8)."""
    note = codes(record(rain(5, 60), step=60), durations=(60, 120, 1440))["fixed_steps"]
    assert "14% for 1 h, 7% for 2 h." in note
