"""Years of zero enter through their share. The expected levels are from SciPy and algebra."""

import numpy as np
import pytest

from tests.floods import PEAKS, YEARS, csv_text
from tests.support import scipy_law

ZEROS = 5


@pytest.fixture
def files(csv_file):
    rows = [(year, peak, "", "") for year, peak in zip(YEARS, PEAKS, strict=True)]
    dry = [(year, 0, "", "") for year in YEARS[:ZEROS]]
    return csv_file(csv_text(dry + rows[ZEROS:]), "dry.csv"), csv_file(csv_text(rows[ZEROS:]))


@pytest.mark.parametrize("name", ["weibull", "lognormal", "loglogistic"])
@pytest.mark.parametrize("tail", ["lower", "upper"])
def test_the_levels_are_those_of_the_mixture(cli_json, files, name, tail):
    flags = ("--dist", name, "--tail", tail, "--periods", "1.05,2,5,20")
    found, flowing = (cli_json("fit", file, *flags) for file in files)
    assert found["parameters"] == pytest.approx(flowing["parameters"])
    assert found["zeros"] == {"count": ZEROS, "share": 0.1}
    chances = 1 / np.array([1.05, 2, 5, 20])
    below = ((chances if tail == "lower" else 1 - chances) - 0.1) / 0.9
    expected = scipy_law(name, **flowing["parameters"]).ppf(np.maximum(below, 0))
    assert [level["level"] for level in found["return_levels"]] == pytest.approx(expected)
    assert all(
        0 <= level["lower"] <= level["level"] <= level["upper"] for level in found["return_levels"]
    )


def test_a_low_flow_of_zero_may_be_more_within_its_interval(cli_json, files):
    (level,) = cli_json("fit", files[0], "--dist", "weibull", "--tail", "lower", "--periods", "10")[
        "return_levels"
    ]
    assert (level["level"], level["lower"], level["upper"] > 0) == (0, 0, True)


def test_a_record_of_nothing_but_zeros_is_refused(cli, csv_file):
    status, _, error = cli(
        "fit", csv_file(csv_text((year, 0, "", "") for year in YEARS)), "--dist", "weibull"
    )
    assert (status, "Every gauged value is zero" in error) == (2, True)


@pytest.mark.parametrize("code", ["Dry", "ZFl"])
def test_the_usgs_codes_for_no_flow_are_zero(cli_json, csv_file, code):
    days = np.arange("2001-01-01", "2002-01-01", dtype="datetime64[D]")
    lines = (
        f"USGS\t01234567\t{day}\t{code if 200 < i < 220 else 5 + i % 7}\tA\n"
        for i, day in enumerate(days)
    )
    file = csv_file(
        "agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd\n" + "".join(lines)
    )
    assert cli_json("maxima", file, "--tail=lower", "--duration=7d")["years"][0]["value"] == 0


def test_the_default_family_is_not_fitted_to_minima_in_silence(cli_json, files):
    assert "family_for_maxima" in [
        note["code"] for note in cli_json("fit", files[1], "--tail=lower")["notes"]
    ]
