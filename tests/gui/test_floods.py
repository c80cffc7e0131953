"""Floods by Bulletin 17C and low flows, in the window. The command line gives the expected
values."""

import pytest

from engine.project import file as project_file
from tests.floods import GAUGED, watstore
from tests.gui.test_storm import depth_in
from tests.support import DATA


def test_a_historic_peak_gets_its_threshold_from_the_year_since_which_it_is_highest(
    user, csv_file, tmp_path
):
    user.drop(csv_file(watstore([(1913, 30000, "7", 1880), *GAUGED]), "peaks.txt"))
    user.click(user.dialog.ok)
    assert user.headline.startswith("1% AEP: ")
    assert "Bulletin 17C, n = 50" in user.detail
    user.click(user.space.view.verdict.remedy)
    assert "n = 140" in user.detail
    assert user.sheet("Perception thresholds") == [
        ["1880–1969", "30,000", "∞"],
        ["1970–2019", "0", "∞"],
    ]
    assert user.chart("In time")["Would not have been noticed"].x.min() == 1879.5
    user.menu("aep")
    assert user.headline.startswith("100-year: ")
    user.menu("save", tmp_path / "p.stormtail")
    assert project_file.load(tmp_path / "p.stormtail")[0] == user.document.project


def test_low_outliers_look_different(user, csv_file):
    user.drop(csv_file(watstore([(1968, 0, ""), (1969, 12, ""), *GAUGED]), "peaks.txt"))
    if user.dialog:
        user.click(user.dialog.ok)
    layers = user.chart("Return levels")
    assert layers["Low outlier, censored"].y.tolist() == [0, 12]
    assert layers["Low outlier, censored"].symbol != layers["Observed"].symbol
    chart = user.space.view.charts.view.chart
    assert (chart.x.scale, chart.y.scale) == ("probit", "log")


def test_a_7q10_is_one_choice_in_the_dialog(user, cli_json):
    user.drop(DATA / "faults" / "daily_flow.csv")
    user.choose(user.dialog.derivation.kind, "low flows")
    user.click(user.dialog.ok)
    flags = ["--tail=lower", "--duration=7d", "--year-start=apr", "--dist=weibull", "--periods=10"]
    found = cli_json("fit", DATA / "faults" / "daily_flow.csv", *flags)
    assert user.headline.startswith("10-year low (7Q10): ")
    assert depth_in(user.headline) == pytest.approx(found["return_levels"][0]["level"], rel=1e-3)
