"""Made-up files that invite a wrong reading. Each expected value is the one written into the
file."""

import datetime

import pytest
import xlsxwriter

from engine.data.tables.units import duration_in

RAIN = [60.0, 38.5, 82.9, 51.0, 47.2, 66.1, 58.3, 71.4]
YEARS = range(1996, 2004)
DAYS = [datetime.date(2001, 1, 1) + datetime.timedelta(day) for day in range(365)]
STORM = datetime.date(2001, 3, 5)


def rain_on(day):
    return 40.0 if day == STORM else float(day.day % 3)


def annual(header, row=lambda year, value: f"{year},{value}", values=RAIN):
    return "\n".join([header, *map(row, YEARS, values)])


def daily(header, row=lambda day: f"{day},{rain_on(day)}"):
    return "\n".join([header, *map(row, DAYS)])


def cell(month, day):
    found = [rain_on(date) for date in DAYS if (date.month, date.day) == (month, day)]
    return str(found[0]) if found else ""


def pairs(result):
    return [(year["year"], year["value"]) for year in result["years"]]


@pytest.mark.parametrize(
    "text",
    [
        annual("Year,Rain", lambda year, value: f"{year % 100:02},{value}"),
        annual("Year,Rain", lambda year, value: f"WY{year},{value}"),
        annual("Date,Peak", lambda y, value: f"{y - y % 2}-{'11' if y % 2 else '03'}-20,{value}"),
        "Year,Rain,,Year,Rain\n"
        + "\n".join(f"{1996 + i},{RAIN[i]},,{2000 + i},{RAIN[i + 4]}" for i in range(4)),
    ],
    ids=["two digits", "WY", "water years by date", "blocks side by side"],
)
def test_years(cli_json, csv_file, text):
    assert pairs(cli_json("maxima", csv_file(text))) == list(zip(YEARS, RAIN, strict=True))


@pytest.mark.parametrize("ending", ["\nMean\n59.4", "\n475.4,Total"])
def test_a_result_below_a_plain_list_is_not_a_year(cli_json, csv_file, ending):
    text = "Rain,\n" + "\n".join(f"{value}," for value in RAIN) + ending
    assert [value for _, value in pairs(cli_json("maxima", csv_file(text)))] == RAIN


@pytest.mark.parametrize(
    "text",
    [
        daily("Year,DOY,Rain", lambda day: f"2001,{day:%j},{rain_on(day)}"),
        daily("# STN,YYYYMMDD,   RH", lambda day: f"  260,{day:%Y%m%d},{rain_on(day):5.0f}"),
        "\n".join(
            ["Year,Month," + ",".join(map(str, range(1, 32)))]
            + [f"2001,{m}," + ",".join(cell(m, d) for d in range(1, 32)) for m in range(1, 13)]
        ),
        "\n".join(
            ["Year,Day,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"]
            + [f"2001,{d}," + ",".join(cell(m, d) for m in range(1, 13)) for d in range(1, 32)]
        ),
    ],
    ids=["day of year", "padded", "days across", "months across"],
)
def test_daily_layouts(cli_json, csv_file, text):
    (year,) = cli_json("maxima", csv_file(text))["years"]
    assert (year["value"], year["note"], year["complete"]) == (40.0, str(STORM), 1.0)


@pytest.mark.parametrize("clock", [lambda hour: 100 * hour, lambda hour: f"{hour / 24:.6f}"])
def test_times_without_a_colon(cli_json, csv_file, clock):
    rows = [f"{d},{clock(h)},{9 * ((d, h) == (STORM, 13))}" for d in DAYS for h in range(24)]
    (year,) = cli_json("maxima", csv_file("\n".join(["Date,Time,Rain", *rows])))["years"]
    assert year["note"] == "2001-03-05 13:00"


@pytest.mark.parametrize("code", [999, 888.8, 32766, 1e20])
def test_a_recurring_code_is_missing(cli_json, csv_file, code):
    text = daily("Date,Rain", lambda day: f"{day},{code if day.day == 31 else rain_on(day)}")
    assert pairs(cli_json("maxima", csv_file(text))) == [(2001, 40.0)]


@pytest.mark.parametrize("code", [999, -1])
def test_a_lone_code_is_fitted_with_a_warning(cli_json, csv_file, code):
    result = cli_json("fit", csv_file(annual("Year,Rain", values=[code, *RAIN[1:]])))
    assert result["n"] == 8
    assert f"{code} looks like a code" in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("name", "unit", "value"),
    [("Rain (mm/day)", "mm", 41), ("Stage (cm)", "cm", 20.5), ("Discharge", None, 20.5)],
)
def test_rain_is_summed_and_a_level_averaged(cli_json, csv_file, name, unit, value):
    result = cli_json("maxima", csv_file(daily(f"Date,{name}")), "--duration", "2d")
    assert (result["unit"], pairs(result)) == (unit, [(2001, value)])


def test_a_running_total_is_pointed_out(cli_json, csv_file):
    result = cli_json("maxima", csv_file(daily("Date,Rain", lambda day: f"{day},{day:%j}")))
    assert "running total" in " ".join(result["warnings"])


def test_a_multiple_stays_in_the_unit_and_a_sign_in_its_own_column_censors(cli_json, csv_file):
    text = annual("Year,Rain (0.1 mm),Flag", lambda y, value: f"{y},{value},{'>' * (y == 1996)}")
    result = cli_json("maxima", csv_file(text))
    assert (result["unit"], result["years"][0]["status"]) == ("×0.1 mm", "at least")


def test_an_agency_table_saved_as_a_workbook_keeps_its_multi_day_totals(cli_json, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Year", "Month", "Day", "Rainfall amount (millimetres)", "Period"])
        for row, day in enumerate(DAYS, 1):
            reading = {STORM: [40, 2], STORM.replace(day=4): []}.get(day, [rain_on(day), 1])
            sheet.write_row(row, 0, [day.year, day.month, day.day, *reading])
    assert pairs(cli_json("maxima", tmp_path / "a.xlsx")) == [(2001, 2.0)]


def test_usgs_peaks_saved_with_commas_keep_their_water_years_and_codes(cli_json, csv_file):
    text = 'site_no,peak_dt,peak_va,peak_cd\n01,2000-11-22,3640,"2,8"\n01,2002-03-01,900,'
    first = cli_json("maxima", csv_file(text))["years"][0]
    assert (first["year"], first["status"]) == (2001, "at least")


def test_climate_data_online_under_a_title_keeps_its_quality_flags(cli_json, csv_file):
    rows = 'X,2001-01-01,1.05,",,7,"\nX,2001-01-02,9.99,",X,7,"'
    path = csv_file(f"My gauge\nStation,Date,Prcp,Prcp_attributes\n{rows}")
    assert pairs(cli_json("maxima", path, "--min-complete", "0")) == [(2001, 1.05)]


def test_classes_under_a_header_with_a_unit(cli_json, csv_file):
    result = cli_json("fit", csv_file("Rain (mm),Count\n20-30,2\n30-40,5\n40-50,9\n50-60,3"))
    assert (result["n"], result["unit"]) == (19, "mm")


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("1/2 h", 30),
        ("1 1/2 h", 90),
        ("1h30", 90),
        ("2 h 30 min", 150),
        ("10'", 10),
        ("3 ore", 180),
        ("24h 1990", 1440),
        ("Flow 5 m3/s", None),
    ],
)
def test_durations(header, minutes):
    assert duration_in(header) == minutes


def test_idf_converts_each_intensity_and_names_the_columns_left_out(cli_json, csv_file):
    """1 mm in 10 minutes is 0.1 mm/min; in an hour it is 1/0.36 l/s/ha."""
    header = "Year,10 min (mm/min),1 h (l/s/ha),2 h (mm),Rainy days"
    text = annual(header, lambda year, v: f"{year},{v / 10},{v / 0.36},{v},{year % 7}")
    result = cli_json("idf", csv_file(text), "--interval", "none")
    levels = [duration["return_levels"][0]["level"] for duration in result["durations"]]
    assert levels == pytest.approx([levels[2]] * 3)
    assert "Rainy days" in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("text", "command", "cause"),
    [
        (annual("Year,Total rain,Max daily", lambda y, v: f"{y},{15 * v},{v}"), "fit", "--column"),
        (
            annual("Year,1 h (in),2 h (mm)", lambda y, v: f"{y},{v / 25},{v}"),
            "idf",
            "different units",
        ),
        (annual("Year,Rain"), "fit --duration 3d", "--duration needs"),
        (annual("Year,Rain"), "fit --record-years 3", "goes with --threshold"),
        (
            annual("Year,Rain"),
            "fit --threshold 30 --record-years 3 --group midway",
            "cannot be grouped",
        ),
        (annual("Year,Rain"), "fit --threshold 30 --record-years 3 --tail lower", "maxima only"),
        (annual("Year,Rain", values=[v * 1e-200 for v in RAIN]), "fit", "smaller unit"),
        (daily("Date,Rain", lambda day: f"{day:%Y%j},{rain_on(day)}"), "fit", "daily record"),
        (daily("Date,Rain").replace("2001-03-05", "#REF!"), "maxima", "is not a date"),
        ("peak_dt,peak_va\n01/10/1990,5\n02/03/1992,7", "maxima", "--date-order"),
        ("value,removed,status\n10,0,\n20,1,\n500,0,excluded", "fit", "no “status”"),
    ],
    ids=lambda item: item[:24],
)
def test_refusals(cli, csv_file, text, command, cause):
    name, *flags = command.split()
    status, _, message = cli(name, csv_file(text), *flags)
    assert status == 2
    assert cause in message
