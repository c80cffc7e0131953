"""An ordinary file gives the same table as a clean one, or a question."""

import datetime
import io
import zipfile

import numpy as np
import pytest
import xlsxwriter

from engine import InputError
from engine.core import limits
from engine.data.files import grid
from engine.data.files.importing import import_bytes, import_file
from engine.data.files.options import AmbiguityError, ImportOptions
from engine.data.tables import read_record
from tests.support import DATA

YEARS, VALUES = range(1990, 1996), [1234.5, 987.0, 1500.25, 640.0, 2210.5, 1111.0]


def read(data, **options):
    return import_bytes(data.encode() if isinstance(data, str) else data, ImportOptions(**options))


def lines(template, number=str):
    return "".join(
        template.format(year, number(value)) + "\n"
        for year, value in zip(YEARS, VALUES, strict=True)
    )


def german(value):
    return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))


CLEAN = "year,rain\n" + lines("{},{}")
SAME_SERIES = {
    "clean": CLEAN,
    "mark and CRLF": b"\xef\xbb\xbf" + CLEAN.replace("\n", "\r\n").encode(),
    "old Mac": CLEAN.replace("\n", "\r"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "Windows-1252": ("Année;Précipitation (mm)\n" + lines("{};{}", german)).encode("cp1252"),
    "Shift-JIS": ("年,最大日雨量(mm)\n" + lines("{}年,{}")).encode("cp932"),
    "an unknown language": "Év,Csapadék\n" + lines("{},{}"),
    "no header": lines("{},{}"),
    "spaces": "Year   Max rain (mm)\n" + lines("{}   {:>8}"),
    "spaces and decimal commas": lines("{} {}", lambda value: str(value).replace(".", ",")),
    "thousands": "YEAR,VALUE\n" + lines('{},"{}"', "{:,}".format),
    "thin spaces": "Jahr;Regen\n"
    + lines("{};{}", lambda value: german(value).replace(".", "\u202f")),
    "titles and a footer": "Annual maxima\nStation,4711\n1990-1995\n\n"
    + CLEAN
    + "\nMean,1280.5\nStd. dev.,540\nSource: made up\n",
    "a blank row and a repeated header": CLEAN.replace("1993", "\nyear,rain\n1993"),
    "a total with no label": CLEAN + ",7683.25\n",
    "a row of units": CLEAN.replace("rain\n", "rain\n,mm\n"),
    "a commented header": "# made up\n# year rain\n" + lines("{} {}"),
    "water years": "water year,peak\n"
    + "".join(f"{y}/{(y + 1) % 100},{v}\n" for y, v in zip(YEARS, VALUES, strict=True)),
    "dates of the maxima": "date,rain\n" + lines("03/04/{},{}"),
    "missing codes": CLEAN + "1996,NA\n1997,\n1998,-99.9\n1999,-9999\n",
    "row numbers": ",year,rain\n"
    + "".join(f"{i},{line}\n" for i, line in enumerate(lines("{},{}").split())),
    "a station and remarks": "station,year,rain,observer\n" + lines("4711,{},{},Ana"),
    "units in the cells": "year,rain\n" + lines("{},{} mm"),
    "years across": f"year,{','.join(map(str, YEARS))}\nrain,{','.join(map(str, VALUES))}\n",
    "a Markdown table": "| year | rain |\n|---|---|\n" + lines("| {} | {} |"),
}


def check_series(imported):
    record = read_record(imported.content)
    assert record.observations.lower.tolist() == VALUES
    assert record.years[record.observations.row].tolist() == list(YEARS)


@pytest.mark.parametrize("name", SAME_SERIES)
def test_an_ordinary_series(name):
    check_series(read(SAME_SERIES[name]))


def test_every_row_left_out_is_accounted_for():
    imported = read(SAME_SERIES["titles and a footer"])
    reasons = {item.line: item.reason for item in imported.left_out}
    assert reasons == {
        1: "above the table",
        2: "above the table",
        3: "above the table",
        13: "a summary row",
        14: "a summary row",
        15: "a footer",
    }
    assert list(imported.lines) == list(range(6, 12))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("12,5\n13,75\n9\n", [12.5, 13.75, 9]),
        ("rain\n1,234\n987\n12,500\n", [1234, 987, 12500]),
        ("1 234\n2 345,5\n", [1234, 2345.5]),
        ("rain\n5\nT\n7\n", [5, 0, 7]),
        ("1850\n2100\n1620\n1990\n", [1850, 2100, 1620, 1990]),
    ],
)
def test_a_single_column(text, values):
    assert read_record(read(text).content).observations.lower.tolist() == values


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("year,rain\n1990,abc\n1991,5\n1992,6\n", 2),
        ("year,rain\nl990,4\n1991,5\n1992,6\n", 2),
        ("rain\n4\nabc\n5\n", 3),
        ("rain\n4\n5\n6o\n", 4),
        ("rain\n4\n5\nabc\n", 4),
        ("rain\nabc\n4\n5\n", 2),
        ("year,rain\n1990,4\n1991,5\n1992,see note\n", 4),
    ],
)
def test_a_slip_in_any_row_is_an_error_and_never_a_loss(text, line):
    imported = read(text)
    with pytest.raises(InputError) as caught:
        read_record(imported.content)
    assert imported.lines[caught.value.row] == line


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,rain\n1990,12,5\n1991,13,7\n1992,9,1\n", "Line 2 has a number in column C"),
        ("year a b\n1990 1 2\n1991 30\n1992 100 200\n1993 1 2\n", "Line 3 has 2 values"),
        ('year,rain\n1990,"5\n' + "1991,6\n" * 30, "Line 2 cannot be read"),
        ("rain\n" + "0\n0\n3.5\n" * 200, "looks like a daily record"),
        ("year,rain\n1990,5 mm\n1991,2.5 in\n", "different units"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a text file"),
    ],
)
def test_a_file_that_cannot_be_read_safely_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_aligned_columns_show_which_value_is_missing():
    content = read(
        "year    1h    6h\n1990  10.5  20.5\n1991        31.0\n1992  12.0  25.0\n"
    ).content
    assert (content.cells("1h"), content.cells("6h")) == (
        ("10.5", "", "12.0"),
        ("20.5", "31.0", "25.0"),
    )


def test_an_ambiguous_number_names_its_flag():
    text = "year;rain\n1990;1,234\n1991;2,345\n"
    with pytest.raises(AmbiguityError, match=r"1,234.*--decimal"):
        read(text)
    assert [read(text, decimal=mark).content.cells("rain")[0] for mark in ("point", "comma")] == [
        "1234",
        "1.234",
    ]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Value,Removed\n1,0\n2,1\n", "progressive"),
        ("LOWER,UPPER,COUNT\n0,1,3\n1,2,4\n2,,5\n", "classes"),
        ("lower,upper,count\n0,1,3\n2,4,4\n", "observations"),
        ("lower,upper,count,entry\n1,2,3,1\n2,3,4,1\n", "observations"),
        ("lower,upper\n1,1\n2,\n,3\n", "observations"),
        ("value,count\n1,3\n2,4\n", "observations"),
        ("cohort,lower,upper,count\n2001,0,1,3\n2001,1,,4\n2002,0,1,3\n2002,1,,4\n", "classes"),
    ],
)
def test_the_header_decides_the_kind(text, kind):
    content = read(text).content
    assert content.kind == kind
    assert read_record(content).observations.n >= text.count("\n") - 1


def test_the_kind_can_be_overridden_unless_a_column_would_be_lost():
    assert read("0,1,3\n1,2,4\n2,3,5\n", table="classes").content.cells("count") == ("3", "4", "5")
    with pytest.raises(InputError, match="no column “removed”"):
        read("lower,upper,count,removed\n0,1,3,1\n1,2,4,0\n", table="observations")


@pytest.mark.parametrize(
    "labels", [("<10", "10-15", "15–20", "20 and over"), ("under 10", "10-14", "15-19", "20+")]
)
def test_class_labels(labels):
    content = read(
        "Age\tDeaths\n" + "".join(f"{label}\t{i + 2}\n" for i, label in enumerate(labels))
    ).content
    assert (content.kind, content.cells("lower"), content.cells("upper")) == (
        "classes",
        ("", "10", "15", "20"),
        ("10", "15", "20", ""),
    )


def test_intensities_are_told_from_depths():
    assert read("Year,5 min,1 h\n1990,120,30\n1991,150,28\n").content.intensities
    assert not read("Year,5 min,1 h\n1990,10,30\n1991,12,28\n").content.intensities


DAYS = [datetime.date(1999, 12, 20) + datetime.timedelta(days) for days in range(40)]
RAIN = [float(i % 7) for i in range(40)]
SPELLINGS = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%Y%m%d",
    "%d-%b-%y",
    '"%B %d, %Y"',
    "%d %b %Y",
    "%Y-%m-%dT09:00:00Z",
    "%m/%d/%Y 9:00 AM",
    "%Y年%m月%d日",
]


def check_record(imported):
    record = imported.content
    assert (record.stamp_text(0), record.step, record.values.tolist()) == ("1999-12-20", 1440, RAIN)


def daily(stamp, header="date,rain\n"):
    return header + "".join(f"{stamp(day)},{rain}\n" for day, rain in zip(DAYS, RAIN, strict=True))


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("header", ["Date,Rain\n", ""])
def test_date_spellings(spelling, header):
    check_record(read(daily(lambda day: day.strftime(spelling), header)))


@pytest.mark.parametrize("header", ["date,rain\n", ""])
def test_excel_serial_dates(header):
    check_record(read(daily(lambda day: (day - datetime.date(1899, 12, 30)).days, header)))


@pytest.mark.parametrize("header", ["Year,Month,Day,Rain\n", "Ano,Mês,Dia,Chuva\n", ""])
def test_dates_in_three_columns(header):
    check_record(read(daily(lambda day: f"{day.year},{day.month},{day.day}", header)))


def test_a_record_newest_first_with_a_footer_and_in_small_blocks(monkeypatch):
    monkeypatch.setattr(grid, "_BLOCK_CHARACTERS", 100)
    header, *rows = daily(str).splitlines()
    imported = read("\n".join([header, *rows[::-1], "", "Total,115", "Made up in 2020"]))
    check_record(imported)
    assert [item.line for item in imported.left_out] == [43, 44]


def test_an_ambiguous_date_names_its_flag():
    text = "date,rain\n" + "".join(f"{day:02}/04/2001,1\n" for day in range(3, 9))
    with pytest.raises(AmbiguityError, match=r"03/04/2001.*--date-order"):
        read(text)
    assert read(text, date_order="dmy").content.stamp_text(0) == "2001-04-03"


def test_missing_days_are_not_zeros():
    record = read(
        "date,rain\n2001-01-01,1\n2001-01-02,\n2001-01-03,T\n2001-01-04,-9999\n2001-01-06,NA\n2001-01-07,2\n"
    ).content
    assert record.values == pytest.approx([1, np.nan, 0, np.nan, np.nan, np.nan, 2], nan_ok=True)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2000-01-05", "2000-13-45", "Line 18.*not a date"),
        ("2000-01-05,2.0", "2000-01-05,abc", "Line 18.*not a number"),
        ("2000-01-27", "", "Line 40"),
    ],
)
def test_a_bad_row_of_a_record_names_its_line(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(daily(str).replace(old, new))


def test_two_stations_in_one_column_are_refused():
    with pytest.raises(InputError, match="different values for the same time"):
        read(daily(str) + daily(str, "").replace(".0\n", ".5\n"))


def workbook(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows, 1):
                sheet.write_row(number, 1, row)
    return stream.getvalue()


def test_a_workbook_asks_for_its_sheet():
    data = workbook(
        Maxima=[["Made up"], [], ["Year", "Rain"], *zip(YEARS, VALUES, strict=True)],
        Daily=[["Date", "Rain"], *zip(DAYS, RAIN, strict=True)],
    )
    with pytest.raises(AmbiguityError, match="--sheet: Maxima, Daily"):
        read(data)
    check_series(read(data, sheet="maxima"))
    check_record(read(data, sheet="2"))


@pytest.mark.parametrize("name", ["made_up_maxima.xls", "made_up_maxima.ods"])
def test_older_and_open_workbooks(name):
    check_series(import_file(DATA / name, ImportOptions()))


def test_a_workbook_that_unpacks_to_a_huge_one_is_refused(monkeypatch):
    with pytest.raises(InputError, match="reaches over"):
        read(workbook(Far={1: [1], 1_000_000: [None] * 16_000 + [2]}))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        cell = '<table:table-cell office:value="1" table:number-columns-repeated="9000"/>'
        archive.writestr(
            "content.xml",
            "<table:table><table:table-row "
            f'table:number-rows-repeated="900000">{cell}</table:table-row></table:table>',
        )
    with pytest.raises(InputError, match="reaches over"):
        read(stream.getvalue())
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more"):
        read(stream.getvalue())


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        import_file(tmp_path / "huge.csv", ImportOptions())
