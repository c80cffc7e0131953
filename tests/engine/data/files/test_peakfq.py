"""A made-up specification gives the fit of the same record when it is typed."""

import pytest

from tests.engine.analyses.test_floods import EMA, HISTORY, ROWS
from tests.floods import GAUGED, csv_text, watstore

SPECIFICATION = """\
I ASCI peaks.txt
O ConfInterval 0.8
O Plot Style Graphics
Station 01234567
  PCPT_Thresh 1900 2019 0 1E+20 Default
  PCPT_Thresh 1900 1969 25000 1E+20 Made up
  PCPT_Thresh 1980 1980 1E+20 1E+20 A gap
  Interval 1990 2000 5000 Made up
  SkewOpt Weighted
  GenSkew -0.2
  SkewSE 0.5
  LOType MGBT
"""


@pytest.fixture
def specification(csv_file):
    csv_file(watstore([(1913, 30000, "7"), *GAUGED]), "peaks.txt")
    return lambda old="", new="": csv_file(SPECIFICATION.replace(old, new), "run.psf")


def test_it_opens_with_its_data_and_settings(cli_json, csv_file, specification):
    rows = [row for row in ROWS if row[0] not in (1980, 1990)] + [
        (1990, 2000, "between", 5000),
        *HISTORY,
    ]
    flags = ("--regional-skew=-0.2", "--regional-skew-mse=0.25", "--level=0.8", "--aep=0.01")
    typed, found = (
        cli_json("fit", csv_file(csv_text(rows)), *EMA, *flags),
        cli_json("fit", specification(), flags[-1]),
    )
    assert (found["n"], found["confidence"]) == (119, 0.8)
    assert found["return_levels"][0] == pytest.approx(typed["return_levels"][0])


@pytest.mark.parametrize("name", ["PEAKS.TXT", "C:\\work\\peaks.txt", "more\\other.txt"])
def test_its_data_file_is_found_as_windows_names_it(cli_json, specification, tmp_path, name):
    (tmp_path / "more").mkdir()
    (tmp_path / "more" / "other.txt").write_bytes((tmp_path / "peaks.txt").read_bytes())
    assert cli_json("fit", specification("peaks.txt", name))["n"] == 119


@pytest.mark.parametrize("name", ["../peaks.txt", "{outside}", "link.txt"])
def test_no_file_outside_its_folder_is_read(cli, specification, tmp_path, name):
    (inner := tmp_path / "inner").mkdir()
    if name == "link.txt":
        try:
            (inner / name).symlink_to(tmp_path / "peaks.txt")
        except OSError:
            pytest.skip("This account may not make links")
    file = specification("peaks.txt", name.format(outside=tmp_path / "peaks.txt")).rename(
        inner / "run.psf"
    )
    status, _, error = cli("fit", file)
    assert (status, "only from the specification’s own folder" in error) == (2, True)


def test_one_of_several_stations_is_chosen(cli, cli_json, csv_file, specification):
    file = specification("  LOType MGBT\n", "Station 07654321\n  SkewOpt Station\n")
    csv_file(watstore(GAUGED) + watstore(GAUGED[:20], "07654321"), "peaks.txt")
    assert "01234567, 07654321" in cli("fit", file)[2]
    assert cli_json("fit", file, "--column", "07654321")["n"] == 20


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("peaks.txt", "lost.txt", "“lost.txt” is missing"),
        ("I ASCI peaks.txt", "", "names no data file"),
        ("LOType MGBT", "Frobnicate 3", "Line 12: Stormtail does not follow “Frobnicate”"),
        ("LOType MGBT", "Analyze B17B", "does not follow “Analyze B17B”"),
        ("LOType MGBT", "WeightOpt HWN", "as PeakFQ 7.4 does"),
        ("LOType MGBT", "LOType GBT", "does not follow “GBT”"),
        ("SkewSE 0.5", "", "SkewSE gives"),
        ("GenSkew -0.2", "GenSkew low", "Line 10: “low” is not a number"),
        ("1900 1969 25000", "1900 1979 25000", "below the perception threshold"),
        ("Station 01234567", "Station 09999999", "peaks.txt"),
    ],
)
def test_what_cannot_be_followed_is_named(cli, specification, old, new, reason):
    status, _, error = cli("fit", specification(old, new))
    assert (status, reason in error) == (2, True), error


def test_a_threshold_before_the_first_year_is_not_dropped_in_silence(cli_json, specification):
    found = cli_json("fit", specification("LOType MGBT", "BegYear 1970"))
    assert found["n"] == 49
    assert "threshold for 1900–1969 is not used" in " ".join(found["warnings"])


def test_another_distribution_gets_the_usual_method(cli_json, specification):
    assert cli_json("fit", specification(), "--dist", "gev", "--interval", "none")["method"] == "ml"
