"""Each agency's format: on made-up samples, and on real files where those are at hand."""

import numpy as np
import pytest

from engine.data.files.agency import FORMATS
from engine.data.files.importing import import_bytes, unit_of
from engine.data.files.options import ImportOptions
from engine.data.tables.series import listed_years
from engine.data.timeseries.derivation import Derivation
from engine.data.timeseries.maxima import annual_maxima
from engine.data.timeseries.maxima_notes import maxima_notes
from engine.data.timeseries.settling import settled
from tests.agency_samples import SAMPLES
from tests.support import shared, texts

NAN = np.nan


def read(name, **options):
    return import_bytes(SAMPLES[name], ImportOptions(**options))


def test_every_format_has_a_sample_that_is_recognised_by_its_content():
    assert {read(name).format.rpartition(",")[0] for name in SAMPLES} == {
        entry.name for entry in FORMATS
    }


@pytest.mark.parametrize(
    ("name", "column", "unit", "years"),
    [
        (
            "rdb",
            None,
            "cfs",
            [
                (1844, 900, "historic"),
                (1858, 800, ""),
                (1991, 100, "at most"),
                (1992, 300, "at least"),
                (1994, 250, ""),
            ],
        ),
        (
            "watstore",
            None,
            "cfs",
            [(1873, 50_000, "historic"), (1905, 0, "excluded"), (1906, 22_400, "at least")],
        ),
        ("atlas", "00-0001", "in", [(1987, 1.74, ""), (1989, 2.5, "")]),
        ("atlas", "second", "in", [(1988, 1.1, "")]),
        ("eccc", "5min", "mm", [(1967, 7.1, "")]),
        ("eccc", "60 min", "mm", [(1967, 32, ""), (1969, 18, "")]),
        ("nrfa", None, "m3/s", [(1968, 34.995, ""), (1969, 0.95, ""), (1970, 40.641, "excluded")]),
    ],
)
def test_made_up_maxima(name, column, unit, years):
    imported = read(name, column=column)
    assert [(y["year"], y["value"], y["status"]) for y in listed_years(imported.content)] == years
    assert unit_of(imported) == unit


def test_historic_peaks_join_the_record_only_when_asked():
    assert listed_years(read("watstore", historic=True).content)[0]["status"] == ""


@pytest.mark.parametrize(
    ("name", "unit", "start"),
    [
        ("ghcn", "mm", [10.5, NAN, 0]),
        ("cdo", "in", [1.05, NAN, 0, NAN]),
        ("dwd", "mm", [10.5, NAN, 0]),
        ("jma", "mm", [10.5, 3, 0]),
        ("ghcn_rows", "mm", [10.5, NAN, 0]),
        ("gsod", "in", [1.05, NAN, 0, NAN]),
        ("gsod_op", "in", [1.05, NAN, NAN]),
        ("knmi", "mm", [10.5, NAN, 0]),
        ("ecad", "mm", [10.5, NAN, NAN]),
        ("eccc_daily", "mm", [10.5, NAN, 0]),
        ("usgs_values", "cfs", [105, NAN, 98]),
        ("ana", "mm", [10.5, 0, 0]),
        ("bom", "mm", [10.5, NAN, 0]),
    ],
)
def test_made_up_records(name, unit, start):
    record = read(name).content
    assert (record.stamp_text(0), record.unit) == ("2001-02-01", unit)
    assert record.values[: len(start)] == pytest.approx(start, nan_ok=True)


@pytest.mark.parametrize("name", ["ghcn", "ana", "bom", "eccc_daily"])
def test_a_total_of_three_days_counts_only_in_durations_that_hold_it(name):
    maxima = annual_maxima(read(name).content, Derivation((1440, 2880, 4320), min_complete=0))
    assert maxima.values[0, 0] == 10.5
    assert not maxima.values[1, 0] > 10.5
    assert maxima.values[2, 0] == 80
    assert any(
        "covers several days" in note and "2001 (80)" in note
        for note in texts(maxima_notes(maxima))
    )


def test_hourly_rain_from_noaa_is_dry_between_its_rows_but_not_in_a_missing_period():
    record, _ = settled(read("hpd").content, Derivation())
    first = int(np.nanargmax(record.values > 0))
    assert record.stamp_text(first) == "2001-02-01 01:00"
    assert record.values[first : first + 8] == pytest.approx(
        [0.1, 0, 0.3, NAN, NAN, NAN, 0, 0.2], nan_ok=True
    )


def test_regulated_peaks_are_kept_when_asked_or_when_all_are_regulated():
    def statuses(codes, **options):
        rows = "".join(f"1,{2000 + i}-03-01,{100 + i},{code}\n" for i, code in enumerate(codes))
        text = "site_no,peak_dt,peak_va,peak_cd\n" + rows
        return import_bytes(text.encode(), ImportOptions(**options)).content.cells("status")

    assert statuses(["", "6", "C", "O"]) == ("", "excluded", "excluded", "excluded")
    assert statuses(["", "6", "C", "3"], regulated=True) == ("", "", "", "excluded")
    assert statuses(["6", "6", "C", "3"]) == ("", "", "", "excluded")


ANY = "--min-complete 0"
REAL_FILES = [
    # The number of years, the first and the last, and the three largest with their years.
    (
        "usgs_rdb_03335500_wabash.txt",
        "",
        116,
        1901,
        2019,
        {1913: 190000, 1943: 131000, 1958: 99000},
    ),
    ("usgs_rdb_01594440_patuxent.txt", "", 20, 2000, 2019, {2011: 16800, 2014: 15600, 2006: 12700}),
    ("watstore_04157000_saginaw.txt", "", 92, 1873, 2012, {1904: 68000, 1916: 60800, 1912: 58400}),
    ("watstore_04031500.txt", "", 38, 1945, 1982, {1960: 3520, 1952: 2670, 1951: 2600}),
    ("ghcn_USC00411885.dly", ANY, 1, 1912, 1912, {1912: 0}),
    ("ghcn_USW00003870_cut.dly", "", 8, 1963, 1970, {1964: 106.9, 1966: 106.9, 1969: 106.9}),
    ("ghcn_USW00003870_cut.dly", ANY, 9, 1962, 1970, {1964: 106.9, 1966: 106.9, 1969: 106.9}),
    ("noaa_cdo_USW00023293_sanjose.csv", "", 24, 1999, 2022, {2014: 3.23, 2009: 2.33, 2021: 2.23}),
    ("noaa_cdo_USW00023293_sanjose.csv", ANY, 26, 1998, 2023, {2014: 3.23, 2009: 2.33, 2021: 2.23}),
    (
        "noaa_atlas14_dur01h_ams_na14v11.txt",
        "--column 60-0011",
        30,
        1987,
        2017,
        {2009: 6.36, 1989: 5.75, 2017: 5.6},
    ),
    (
        "noaa_atlas14_dur01h_ams_na14v11.txt",
        "--column 79-0045",
        114,
        1903,
        2017,
        {2013: 3.64, 1988: 3.2, 2002: 3.15},
    ),
    ("nrfa_201002.AM", "", 41, 1971, 2011, {1987: 120.826, 1984: 88.118, 1999: 87.326}),
    ("nrfa_17002_edited.AM", "", 4, 1968, 1971, {1970: 40.641, 1968: 34.995, 1969: 29.05}),
    ("jma_tokyo_20181020-20191019.csv", ANY, 2, 2018, 2019, {2019: 209.5, 2018: 35.5}),
    (
        "dwd_produkt_klima_tag_19470101_20221231_05490_cut.txt",
        "",
        21,
        1951,
        1971,
        {1958: 84.6, 1955: 64.2, 1967: 57.8},
    ),
    (
        "eccc_idf_v-3.20_8300301_CHARLOTTETOWN_A.txt",
        "--duration 5min",
        31,
        1967,
        2016,
        {1972: 12.7, 1974: 11.7, 1970: 10.2},
    ),
    (
        "eccc_idf_v-3.20_8300301_CHARLOTTETOWN_A.txt",
        "--column 1h",
        31,
        1967,
        2016,
        {1990: 35.3, 2010: 33.1, 1967: 32},
    ),
    (
        "eccc_idf_v-3.20_8300301_CHARLOTTETOWN_A.txt",
        "--duration 24h",
        32,
        1967,
        2016,
        {2009: 106.8, 1967: 100.8, 2010: 94.9},
    ),
    ("ana_chuvas_C_03152013.csv", "", 34, 1978, 2019, {1983: 175, 1987: 140, 1998: 132.3}),
    ("ana_chuvas_C_03152013.csv", ANY, 44, 1977, 2020, {2009: 190, 1983: 175, 2010: 160}),
    ("ana_CHUVA_00835030.csv", "", 44, 1934, 1985, {1940: 114.2, 1949: 104, 1975: 100}),
    ("ana_CHUVA_00835030.csv", ANY, 52, 1933, 1985, {1940: 114.2, 1949: 104, 1975: 100}),
    ("subdaily_oviedo_hourly_cut.csv", "", 6, 2005, 2010, {2006: 15.4, 2009: 14.7, 2010: 12}),
    (
        "subdaily_oviedo_hourly_cut.csv",
        f"--duration 24h {ANY}",
        6,
        2005,
        2010,
        {2005: 88.3, 2010: 79, 2008: 52.9},
    ),
    (
        "sheet_RainfallData_chicago.xlsx",
        "--sheet ChiAnnMax --duration 1h",
        24,
        1949,
        1972,
        {1972: 2.32, 1957: 2.08, 1959: 2.06},
    ),
    (
        "sheet_RainfallData_chicago.xlsx",
        "--sheet 4 --column 6h",
        24,
        1949,
        1972,
        {1957: 5.23, 1959: 4.58, 1954: 3.93},
    ),
    (
        "sheet_RainfallData_chicago.xlsx",
        "--sheet 4 --column 24-hr",
        24,
        1949,
        1972,
        {1957: 6.24, 1954: 5.55, 1966: 5.39},
    ),
    (
        "sheet_montreal_702S006_by_duration.csv",
        "--column 5min",
        72,
        1943,
        2017,
        {1987: 190.8, 1945: 186, 1962: 182.4},
    ),
    (
        "sheet_montreal_702S006_by_duration.csv",
        "--column 1h",
        72,
        1943,
        2017,
        {1969: 48.5, 1987: 44, 1975: 41.9},
    ),
    (
        "sheet_montreal_702S006_by_duration.csv",
        "--column 24h",
        72,
        1943,
        2017,
        {1996: 5.025, 1975: 3.925, 2004: 3.4583},
    ),
    ("sheet_ffa_Application_1.csv", "", 102, 1913, 2020, {1954: 5440, 1944: 4810, 1971: 4470}),
    ("sheet_portpirie.csv", "", 65, 1923, 1987, {1934: 4.69, 1953: 4.55, 1981: 4.55}),
]


@pytest.mark.parametrize(("name", "flags", "count", "first", "last", "largest"), REAL_FILES)
def test_real_files_give_the_results_of_an_independent_script(
    cli_json, name, flags, count, first, last, largest
):
    years = cli_json("maxima", shared(f"agency-files/{name}"), *flags.split())["years"]
    assert (len(years), years[0]["year"], years[-1]["year"]) == (count, first, last)
    assert {y["year"]: y["value"] for y in sorted(years, key=lambda y: -y["value"])[:3]} == largest


@pytest.mark.parametrize("name", ["ghcn_USC00411885.dly", "jma_tokyo_20181020-20191019.csv"])
def test_a_record_with_no_whole_year_is_not_fitted(cli, cli_json, name):
    assert cli_json("maxima", shared(f"agency-files/{name}"))["years"] == []
    status, _, message = cli("fit", shared(f"agency-files/{name}"))
    assert status == 2
    assert "too short" in message


def test_the_largest_storm_is_not_dropped_in_silence(cli_json):
    path = shared("agency-files/ana_chuvas_C_03152013.csv")
    assert any(
        "190 in 2009 (the largest on record)" in warning
        for warning in cli_json("fit", path)["warnings"]
    )
    assert 2009 in [year["year"] for year in cli_json("maxima", path)["dropped"]]
    assert cli_json("fit", path, "--keep-years", "2009")["n"] == 35


@pytest.mark.parametrize(
    ("name", "n"),
    [
        ("sheet_portpirie.csv", 65),
        ("sheet_ffa_Application_1.csv", 102),
        ("watstore_04157000_saginaw.txt", 80),
    ],
)
def test_real_files_fit_as_they_are(cli_json, name, n):
    assert cli_json("fit", shared(f"agency-files/{name}"))["n"] == n


def test_hourly_rain_from_noaa_without_its_flags_keeps_its_missing_periods():
    cut = b"\n".join(b",".join(line.split(b",")[:4]) for line in SAMPLES["hpd"].splitlines())
    assert (
        import_bytes(cut, ImportOptions()).content.marks.tolist()
        == read("hpd").content.marks.tolist()
    )
