"""Flags, blocks, headers and titles. Each expected value is the one written into the file."""

import pytest

from engine import InputError
from engine.data.files.importing import import_text
from engine.data.files.options import AmbiguityError, ImportOptions
from engine.data.tables import read_record
from engine.data.tables.quantity import stated_quantity

INF = float("inf")
TWO_AND_A_SURVIVOR = [(10, 10, 1), (20, 20, 1), (30, INF, 1)]


def read(text, **options):
    return import_text(text.replace("|", "\n"), ImportOptions(**options))


def rows(text, **options):
    seen = read_record(read(text, **options).content).observations
    return sorted(zip(seen.lower, seen.upper, seen.count, strict=True))


def said(imported):
    return " ".join(note.text("command") for note in imported.notes)


@pytest.mark.parametrize(
    "text",
    [
        "time,censored|10,0|20,0|30,1",
        "time,failed|10,1|20,1|30,0",
        "id,age,days,event|1,61,10,1|2,55,20,1|3,70,30,0".replace("age", "weight"),
        "Hours;Suspended|10;no|20;no|30;yes",
        "hours,censored|10,|20,|30,x",
        "State,Time|F,10|F,20|S,30",
        "10,F|20,F|30,C",
        "cycles,status|10,Failed|20,Failed|30,Right censored",
        "t,failures,suspensions|10,1,0|20,1,0|30,0,1",
        "Last Inspected,State F or S,State End Time|10,F,10|20,F,20|30,S,30",
    ],
)
def test_lifetimes_with_flags(text):
    assert rows(text) == TWO_AND_A_SURVIVOR


@pytest.mark.parametrize(
    ("name", "ended", "censored"), [("status", 2, 1), ("cens", 1, 0), ("x", False, True)]
)
def test_a_flag_of_unclear_sense_is_asked_about(name, ended, censored):
    text = f"time,{name}|10,{ended}|20,{ended}|30,{censored}"
    with pytest.raises(AmbiguityError, match="--censored"):
        read(text)
    assert rows(text, censored=str(censored)) == TWO_AND_A_SURVIVOR


def test_quantities_ranges_and_entry():
    assert rows("hours,qty|10,3|20,5") == [(10, 10, 3), (20, 20, 5)]
    assert rows("start,stop|5,10|8,20") == [(5, 10, 1), (8, 20, 1)]
    watched = read("start,stop,event|0,10,1|5,20,1|8,30,0")
    assert watched.content.cells("entry") == ("0", "5", "8")
    assert "watched from" in said(watched)


def test_columns_that_are_not_used_are_named():
    assert "dose, group" in said(read("time,dose,event,group|10,5,1,a|20,7,1,b|30,6,0,b"))
    assert "Stage" in said(read("Year,Flow,Stage|2001,5,1.2|2002,7,1.4", column="Flow"))
    assert "“Flag” looks like flags (E)" in said(read("Year,Rain,Flag|2001,5,|2002,7,E"))


def test_a_day_flagged_as_not_reported_is_missing_and_other_flags_are_listed():
    imported = read("Date,Rain,Quality|2001-01-01,5,good|2001-01-02,0,missing|2001-01-03,9,poor")
    assert imported.content.values == pytest.approx([5, float("nan"), 9], nan_ok=True)
    assert "(good, poor)" in said(imported)


@pytest.mark.parametrize(
    "text",
    [
        "Rank,Year,Flow,Rank,Year,Flow|1,2003,90,4,2001,60|2,2005,80,5,2004,50|3,2002,70,,,",
        "1 2003 90 4 2001 60|2 2005 80 5 2004 50|3 2002 70",
        "Year,Flow,Year.1,Flow.1|2001,60,2004,50|2002,70,2005,80|2003,90,,",
    ],
)
def test_blocks_side_by_side_are_one_series(text):
    table = read(text).content
    pairs = zip(table.cells("year"), table.cells(table.value_column), strict=True)
    assert sorted(pairs) == [
        ("2001", "60"),
        ("2002", "70"),
        ("2003", "90"),
        ("2004", "50"),
        ("2005", "80"),
    ]


def test_each_block_keeps_its_own_years_or_dates():
    table = read("Year,North,Year,South|2001,60,2002,50|2002,70,2003,80").content
    assert (table.cells("year"), table.cells("South")) == (
        ("2001", "2002", "2003"),
        ("", "50", "80"),
    )
    days = "".join(f"|2001-01-0{day},{day},2001-01-0{day + 3},{day + 3}" for day in (1, 2, 3))
    assert read("Date,Rain,Date,Rain" + days).content.values.tolist() == [1, 2, 3, 4, 5, 6]
    with pytest.raises(InputError, match="block 2 repeats 2002"):
        read("Year,North,Year,South|2001,60,2002,50|2002,70,2002,80")


@pytest.mark.parametrize("corner", ["Year", ""])
def test_stations_named_by_numbers(corner):
    table = read(f"{corner},410001,52007|2001,60,50|2002,70,80|2003,65,85").content
    assert (table.value_columns, table.rows) == (["410001", "52007"], 3)


def test_a_merged_header_over_a_full_one():
    table = read(
        ",Depth (mm),,Intensity (mm/h),|Year,1 h,2 h,1 h,2 h|2001,10,12,10,6|2002,20,30,20,15"
    ).content
    assert table.value_columns == [
        f"{what} {hours} h" for what in ("Depth (mm)", "Intensity (mm/h)") for hours in (1, 2)
    ]


@pytest.mark.parametrize(
    ("name", "unit", "quantity"),
    [
        ("Vazão", "", "flow"),
        ("Qobs", "mm/day", "flow"),
        ("value", "cfs", "flow"),
        ("Wasserstand", "mm", "level"),
        ("Flood level", "", "level"),
        ("Niederschlagshöhe", "", "rain"),
        ("강수량", "", "rain"),
        ("Levelland", "in", "rain"),
        ("Drainage", "", None),
        ("Tmax", "", "other"),
    ],
)
def test_names_and_units_tell_the_quantity(name, unit, quantity):
    assert stated_quantity(name, unit) == quantity


def test_a_title_tells_the_quantity_and_the_unit_but_a_height_does_not():
    table = read("Annual peak discharge (m3/s)||Year,Value|2001,5|2002,7").content
    assert (table.measured, table.unit) == ("flow", "m3/s")
    table = read("Gauge at 120 m above sea level (m)||Year,Value|2001,5|2002,7").content
    assert (table.measured, table.unit) == (None, "")


def test_any_column_of_0_and_1_beside_a_time_is_asked_about():
    text = "week,arrest,aid|10,1,0|20,1,1|30,0,1"
    with pytest.raises(AmbiguityError, match="arrest=0, arrest=1, aid=0"):
        read(text)
    assert rows(text, censored="arrest=0") == TWO_AND_A_SURVIVOR


def test_units_that_did_not_fail_are_not_lost():
    assert rows("hours,inspected,failed|10,5,0|20,7,3") == [
        (-INF, 20, 3),
        (10, INF, 5),
        (20, INF, 4),
    ]
    with pytest.raises(InputError, match="must count too"):
        read("hours,at risk,failed|10,15,2|20,7,3")


def test_lifetimes_beside_dates_and_covariates():
    dated = "date,days,observed" + "".join(
        f"|2001-01-0{t[0]},{t}" for t in ("10,1", "20,1", "30,0")
    )
    assert rows(dated, table="observations") == TWO_AND_A_SURVIVOR
    assert rows("pH,lower_bound_days,upper_bound_days|7,0,2|6,3,8") == [(0, 2, 1), (3, 8, 1)]
