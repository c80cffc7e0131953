"""Made-up files in further layouts. Each expected value can be read off the file's own text."""

import gzip
import io
import re
import zipfile

import numpy as np
import pytest
import xlsxwriter

from engine.core import limits
from engine.core.errors import InputError
from engine.data.files.field_column import even_columns
from engine.data.files.importing import import_bytes, import_text, unit_of
from engine.data.files.options import AmbiguityError, ImportOptions
from engine.data.loading import read_source
from tests.agency_samples import SAMPLES

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
ANNUAL = "year,rain (mm)\n2001,50\n2002,70\n2003,60\n"


def read(source, **options):
    return (import_text if isinstance(source, str) else import_bytes)(
        source, ImportOptions(**options)
    )


def values(source, **options):
    table = read(source, **options).content
    return list(table.cells(table.value_column))


def said(imported):
    return " ".join(note.text("command") for note in imported.notes)


def wet(record):
    return {record.stamp_text(i): record.values[i] for i in np.flatnonzero(record.values > 0)}


def workbook(sheets):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(text.split("\n")):
                sheet.write_row(line, 0, row.split(","))
    return data.getvalue()


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def calendar(title, rain, dry="0"):
    """With ``rain`` on 3 February."""
    rows = [
        f"{day}," + ",".join(rain if (day, m) == (3, 2) else dry for m in range(1, 13))
        for day in range(1, 32)
    ]
    return "\n".join([title, f"Day,{MONTHS}", *rows, "Total" + ",999" * 12, ""])


MESSY = (
    "Gauge 12,1999,,\n,When,How,T\n,it was,much,\n,2001,50,2\n,2002,-1,5\n,2003,60,10\n"
    ",2004,8888,20\n,2005,75,50\n,1,2,3\n"
)


def test_a_marked_block_header_roles_and_codes_are_obeyed():
    found = read(
        MESSY, block="B4:C8", header_lines="2-3", roles="B=year", missing="-1", trace="8888"
    )
    assert found.content.cells("year") == ("2001", "2002", "2003", "2004", "2005")
    assert found.content.cells("How much") == ("50", "NA", "60", "0", "75")
    assert [item.line for item in found.left_out] == [1, 9]
    assert "the block B4:C8" in said(found)


def test_a_marked_block_finds_its_header_inside_or_just_above():
    text = "7,8,9\n\nyear,a,b\n2001,1,5\n2002,2,6\n2003,3,7\n"
    for block in ("A3:B", "A4:B6"):
        assert read(text, block=block).content.cells("a") == ("1", "2", "3")


def test_roles_make_a_record_of_columns_with_any_names():
    text = "p;q;r;s;t\n" + "".join(f"{day};7;2001;{day * 2};{day % 3}\n" for day in range(1, 9))
    record = read(text, roles="p=day,q=month,r=year,E=value", missing="2").content
    assert record.stamp_text(0) == "2001-07-01"
    np.testing.assert_array_equal(record.values[:4], [1, np.nan, 0, 1])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"block": "5"}, "not a block"),
        ({"block": "A90:B99"}, "block is empty"),
        ({"header_lines": "4-2"}, "header’s lines"),
        ({"roles": "A=colour"}, "not a role"),
        ({"roles": "Z=year"}, "no column “Z”"),
        ({"roles": "A=ignore,B=ignore"}, "Every column"),
        ({"keep": "year=1800"}, "No row has “1800”"),
        ({"keep": "year=2001;year=2002"}, "given twice"),
        ({"roles": "A=year,B=year"}, "Only one column"),
        ({"missing": "-99,0"}, "one code or two"),
        ({"keep": "year"}, "not a column and a value"),
    ],
)
def test_a_mark_that_cannot_hold_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        read(ANNUAL, **options)


def test_marking_an_agencys_file_says_that_its_rules_are_off():
    assert "quality flags" in said(read(SAMPLES["cdo"], roles="PRCP=value"))


@pytest.mark.parametrize("name", ["station", "whatever"])
@pytest.mark.parametrize("days", [40, 4000])
def test_stacked_series_are_asked_about_however_far_down_the_second_starts(name, days):
    dates = np.arange(days).astype("datetime64[D]")
    text = f"{name},date,rain\n" + "".join(
        f"{s},{d},{v}\n" for s, v in (("x", 1), ("y", 2)) for d in dates
    )
    with pytest.raises(AmbiguityError) as question:
        read(text)
    assert question.value.choices == (f"{name}=x", f"{name}=y")
    assert set(read(text, keep=f"{name}=y").content.values) == {2}


def test_a_renamed_station_is_one_record_and_a_column_of_units_is_read():
    text = "station,year,value,unit\na,2001,5,cfs\na,2002,6,cfs\nb,2003,7,cfs\nb,2004,8,cfs\n"
    assert (values(text), unit_of(read(text))) == (["5", "6", "7", "8"], "cfs")
    with pytest.raises(InputError, match="different units"):
        read(text.replace("8,cfs", "8,m3/s"))


def test_calendars_are_joined_from_blocks_and_from_sheets():
    expected = {"2001-02-03": 12.5, "2002-02-03": 40}
    assert (
        wet(read(calendar("Year 2001", "12.5") + calendar("Year 2002", "40")).content) == expected
    )
    sheets = {
        "Read me": "Made up",
        "2001": calendar("Rain", "12.5"),
        "2002": calendar("Rain", "40"),
    }
    assert wet(read(workbook(sheets)).content) == expected
    with pytest.raises(InputError, match="no single year"):
        read(calendar("Rain", "12.5"))


def test_dashes_are_dry_only_in_a_calendar_of_rain_with_no_zeros():
    assert np.isfinite(read(calendar("Rain 2001", "9", "-")).content.values).sum() == 365
    assert np.isfinite(read(calendar("Flow 2001", "9", "-")).content.values).sum() == 1


def test_a_value_on_a_day_that_does_not_exist_is_named():
    found = read(
        "date,rain\n2001-02-26,0\n2001-02-27,1\n2001-02-28,2\n2001-02-29,77\n2001-03-01,3\n"
    )
    assert found.content.values.tolist() == [0, 1, 2, 3]
    assert "77 on line 5" in said(found)


def test_monthly_values_give_annual_maxima_and_say_if_they_may_be_totals():
    across = f"Year,{MONTHS}\n2001,1,2,3,4,5,66,7,8,9,10,11,-999\n2002,1,2,3,4,5,6,7,8,99,,,\n"
    down = "month,max rain\n" + "".join(
        f"{y}-{m:02},{m * (y - 2000)}\n" for y in (2001, 2002) for m in range(1, 13)
    )
    assert (values(across), read(across).content.cells("status")) == (
        ["66", "99"],
        ("", "excluded"),
    )
    assert values(across, column="Feb") == ["2", "2"]
    assert values(down) == ["12", "24"]
    assert [read(text).notes[0].severity for text in (across, down)] == ["grave", "info"]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("10,30,60", ["10 min", "30 min", "60 min"]),
        ("1,6,24", ["1 h", "6 h", "24 h"]),
        ("30,1,24", ["30 min", "1 h", "24 h"]),
        ("1,2,3", ["1", "2", "3"]),
        ("4711,4720,4800", ["4711", "4720", "4800"]),
    ],
)
def test_numbers_in_a_header_are_durations_only_where_they_can_be_nothing_else(header, names):
    text = f"year,{header}\n2001,11,20,31\n2002,12,25,39\n2003,9,21,30\n"
    assert list(read(text).content.value_columns) == names


def test_a_title_is_no_header_and_a_second_year_is_no_value():
    text = "Vazoes Maximas Diarias por Ano Hidrologico - 4115\n"
    text += "".join(f"{year}   {year + 1}   {year % 7}.5\n" for year in range(1960, 1966))
    assert values(text) == [f"{year % 7}.5" for year in range(1960, 1966)]


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("gbk", "年份,降水量"),
        ("big5", "年度,雨量"),
        ("cp932", "年,降水量"),
        ("euc_jp", "年,雨量"),
        ("cp949", "연도,강수량"),
        ("cp1254", "Yıl,Yağış"),
        ("cp1252", "Año,Precipitación"),
    ],
)
def test_a_short_header_keeps_its_letters(encoding, header):
    table = read(ANNUAL.replace("year,rain (mm)", header).encode(encoding)).content
    assert (table.value_column, table.cells("year")[0]) == (header.split(",")[1], "2001")


def test_a_mark_beside_a_value_becomes_its_note():
    found = read("year,rain\n2001,85.2*\n2002,120 mm\n2003,60 (e)\n")
    assert found.content.cells("rain") == ("85.2", "120", "60")
    assert found.content.cells("note") == ("rain is written 85.2*", "", "rain is written 60 (e)")
    assert unit_of(found) == "mm"


def test_a_pasted_column_that_could_be_thousands_is_asked_about():
    with pytest.raises(AmbiguityError, match=r"1234 or 1\.234"):
        read_source("1.234\n2.345\n", ImportOptions())


def test_archives_open_and_ask_between_files():
    assert (
        values(zipped({"readme.txt": "x", "a.csv": ANNUAL}))
        == values(gzip.compress(ANNUAL.encode()))
        == ["50", "70", "60"]
    )
    two = zipped({"a.csv": ANNUAL, "b.xlsx": workbook({"S": ANNUAL.replace("70", "71")})})
    with pytest.raises(AmbiguityError, match="several files"):
        read(two)
    assert values(two, member="b.xlsx")[1] == "71"


def test_an_archive_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    for data in (zipped({"a.csv": "1\n" * 6_000}), gzip.compress(b"1\n" * 6_000)):
        with pytest.raises(InputError, match="unpacks to more"):
            read(data)


def test_further_agency_files():
    assert read(SAMPLES["kma"]).content.omits_dry
    daily = read(SAMPLES["nrfa_daily"]).content
    np.testing.assert_array_equal(daily.values, [2.5, np.nan, 4])
    assert (daily.unit, daily.quantity) == ("m3/s", "flow")
    peaks = read(SAMPLES["water_data"]).content
    assert (peaks.cells("year"), peaks.cells("status")) == (
        ("1990", "1991", "1992"),
        ("historic", "at most", ""),
    )
    flows = read(SAMPLES["ana"].replace(b"Chuva", b"Vazao")).content
    assert (flows.unit, flows.quantity, len(flows.totals)) == ("m3/s", "flow", 0)


def test_a_blocks_columns_are_those_of_splitting_each_line():
    rng = np.random.default_rng(0)
    rows = [
        ["".join(rng.choice(list("01 "), rng.integers(size))) for size in (3, 20, 40)]
        for _ in range(500)
    ]
    columns = even_columns("\n".join(map(",".join, rows)), ",", [0, 1, 2])
    assert [list(column) for column in columns] == [
        list(column) for column in zip(*rows, strict=True)
    ]
    assert even_columns("1,2\n3\n4,5,6", ",", [0]) is None


def test_millimetres_under_a_name_are_its_unit_and_no_month():
    assert read("year,p,pet\n,mm,mm\n2001,5,1\n2002,6,2\n2003,7,4\n").content.cells("p (mm)") == (
        "5",
        "6",
        "7",
    )


def test_a_day_to_a_row_is_an_hourly_record():
    rows = [
        f"2001,JUL,{day}," + ",".join(str(5 * (hour == day)) for hour in range(1, 25))
        for day in (1, 2, 3)
    ]
    record = read("\n".join(["year,month,day," + ",".join(map(str, range(1, 25))), *rows])).content
    assert wet(record) == {f"2001-07-0{day} 0{day}:00": 5 for day in (1, 2, 3)}
    assert record.stamped_at_end


def test_a_year_that_runs_on_past_december_is_named():
    text = "year,month,day,rain\n2001,12,30,1\n,,31,0\n,1,1,2\n,,2,0\n"
    assert "At line 4, January follows December" in said(read(text))


def test_calendars_with_different_titles_are_named():
    for second, is_named in (("Rain", False), ("Evaporation", True)):
        found = read(calendar("Rain 2001", "1") + calendar(f"{second} 2002", "2"))
        assert ("titles differ" in said(found)) == is_named


def test_a_marked_block_keeps_a_header_of_numbers():
    text = "year,10,30,60\n2001,11,20,31\n2002,12,25,39\n2003,9,21,30\n"
    assert read(text, block="A2:D").content.cells("30 min") == ("20", "25", "21")


def test_a_bound_among_months_makes_the_year_a_bound():
    text = f"Year,{MONTHS}\n2001,>40,2,3,4,5,6,7,8,9,10,11,12\n2002,<1,2,3,4,5,6,7,8,9,10,11,12\n"
    assert (values(text), read(text).content.cells("status")) == (["40", "12"], ("at least", ""))


def test_the_gauges_places_under_a_header_are_no_values():
    months = [
        f"{month}-{year},{year - 2000},7" for year in (2001, 2002) for month in MONTHS.split(",")
    ]
    assert values(
        "\n".join(["station,a,b", "lat,-10.1,-11.4", "Z,2418,352", *months]), column="a"
    ) == ["1", "2"]


def test_dates_across_the_top_are_a_record():
    dates = np.arange(2500).astype("datetime64[D]").astype(str)
    text = "\n".join(
        ",".join(row) for row in (["gauge", *dates], ["a", *"0" * 2499, "5"], ["b", *"1" * 2500])
    )
    assert wet(read(text, column="a").content) == {dates[-1]: 5}


def test_a_word_among_a_records_values_is_asked_about():
    text = "date,rain\n2001-01-01,1\n2001-01-02,failed\n2001-01-03,0\n2001-01-04,2\n"
    with pytest.raises(AmbiguityError, match="Line 3") as question:
        read(text)
    found = read(text, missing=question.value.choices[0]).content
    np.testing.assert_array_equal(found.values, [1, np.nan, 0, 2])


def test_months_may_stand_in_any_order():
    rows = [",".join(line.split(",")[::-1]) for line in calendar("Rain 2001", "9").split("\n")]
    assert wet(read("\n".join(rows)).content) == {"2001-02-03": 9}


def test_columns_that_start_with_a_long_gap_keep_their_names():
    dates = np.arange(4000).astype("datetime64[D]").astype(str)
    rows = [f"{date},," for date in dates[:-1]]
    record = read("\n".join([",101,102", *rows, f"{dates[-1]},5,6"]), column="102").content
    assert wet(record) == {dates[-1]: 6}


def test_a_lone_unit_under_one_name_is_part_of_the_header():
    rows = "".join(f"{2000 + i},{50 + i},{i}.1,{i}.2,{i}.3\n" for i in range(5))
    found = read("Tahun,Harian,a,b,c\n,( mm ),,,\n" + rows, column="Harian")
    assert (found.content.rows, unit_of(found)) == (5, "mm")


def test_no_row_of_months_is_dropped_in_silence():
    text = f"Year,{MONTHS}\n" + "".join(f"{year}" + ",5" * 12 + "\n" for year in range(2001, 2009))
    for slip, cause in (("2003*", "is not a year"), ("", "no year")):
        with pytest.raises(InputError, match=f"Line 4: .*{cause}"):
            read(text.replace("2003", slip))
    assert [item.line for item in read(text + ",40" * 12).left_out] == [10]


def months_under_years(heading):
    """Each month holds its number, and 20 more in 2002."""
    names, lines = MONTHS.split(","), [",flow,demand,left," + ("stored" if heading else "100")]
    for year in (2001, 2002, 2003):
        labels = [str(year), *names] if heading else [str(year), *names[1:]]
        for month, label in enumerate(labels, 1 - heading):
            value = month + 20 * (year == 2002)
            lines.append(f"{label},{value},{month}.5,{month}.7,{month}.1" if month else label)
    return "\n".join(lines)


@pytest.mark.parametrize("heading", [False, True])
def test_a_year_may_head_its_months_or_stand_for_the_first(heading):
    found = read(months_under_years(heading), column="flow")
    assert found.content.cells("year") == ("2001", "2002", "2003")
    assert found.content.cells("flow") == ("12", "32", "12")
    assert "largest of its months" in said(found)


def test_a_record_that_has_lost_its_dates_is_not_taken_for_years_in_silence():
    rng = np.random.default_rng(1)
    independent = rng.gumbel(100, 30, 240)
    monthly = 50 + 30 * np.sin(np.arange(240) * np.pi / 6) + rng.normal(0, 10, 240)
    daily = np.exp(np.convolve(rng.normal(size=1000), np.ones(9) / 3))
    cases = (monthly, True), (daily, True), (independent, False), (np.sort(independent), False)
    for numbers, is_record in cases:
        found = read("flow\n" + "\n".join(f"{number:.2f}" for number in numbers))
        assert ("have no years" in said(found)) == is_record


def water_calendar(title, label=""):
    """With 5 on 1 October, and 7 on 1 February."""
    names = MONTHS.split(",")
    wet_days = {(1, 0): "5", (1, 4): "7"}
    rows = [
        f"{label},{day}," + ",".join(wet_days.get((day, place), "0") for place in range(12))
        for day in range(1, 32)
    ]
    return "\n".join([title, ",Day," + ",".join(names[9:] + names[:9]), *rows])


@pytest.mark.parametrize(
    ("title", "label", "named_year"),
    [
        ("Rain 1987/88", "", None),
        ("Rain 1987 - 1988", "", None),
        ("Rain", "1987-88", None),
        ("Rain 1987", "", "start"),
        ("Rain 1988", "", "end"),
        ("Rain", "1988", "end"),
    ],
)
def test_a_calendar_may_run_on_past_december(title, label, named_year):
    text = water_calendar(title, label)
    assert wet(read(text, named_year=named_year).content) == {"1987-10-01": 5, "1988-02-01": 7}
    if named_year:
        with pytest.raises(AmbiguityError, match="starts in October"):
            read(text)


def test_a_calendar_may_have_whole_numbers_written_as_decimals():
    text = re.sub(r"(?m)^(\d+),", r"\1.0,", calendar("Year,2001.0", "9"))
    assert wet(read(text).content) == {"2001-02-03": 9}


def test_a_marked_value_is_read_in_place_of_the_days_beside_it():
    days = ",".join(f"Q{day:02}" for day in range(1, 32))
    rows = [f"{m:02}/{y},{m}" + ",99" * 31 for y in (2001, 2002) for m in range(1, 13)]
    text = "\n".join([f"date,least,{days}", *rows])
    assert values(text, roles="A=date; B=value") == ["12", "12"]


@pytest.mark.parametrize(("rule", "expected"), [("largest", 3), ("sum", 5)])
def test_times_with_several_values_are_a_question(rule, expected):
    rows = [f"2001-01-{day:02},{2 * (day in (1, 3, 5, 7, 9))}" for day in range(1, 32)]
    text = "\n".join(["date,rain", *rows, *(f"2001-01-{day:02},3" for day in (1, 3, 5, 7, 9))])
    with pytest.raises(AmbiguityError) as question:
        read(text)
    assert question.value.option == "repeats"
    found = read(text, repeats=rule)
    assert set(wet(found.content).values()) == {expected}
    assert "more than once: 5" in said(found)


def test_months_without_years_are_not_taken_for_years_in_silence():
    rows = [f"{name},{row * 7 % 11}.5" for row, name in enumerate(MONTHS.split(",") * 2)]
    assert "have no years" in said(read("\n".join(["month,rain", *rows])))


def test_ana_may_date_its_months_without_a_day():
    short = re.sub(rb"01/(\d\d/\d{4})", rb"\1", SAMPLES["ana"])
    assert short != SAMPLES["ana"]
    assert wet(read(short).content) == wet(read(SAMPLES["ana"]).content)
