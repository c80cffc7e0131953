"""A new user's way through each of the later jobs, by key and mouse. All data are made up."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.engine.analyses.test_floods import EMA, ROWS
from tests.floods import GAUGED, csv_text, watstore
from tests.gui.test_storm import depth_in, steer
from tests.support import EXAMPLES

RAIN = [
    62,
    55,
    71,
    48,
    66,
    90,
    58,
    61,
    52,
    75,
    44,
    83,
    57,
    69,
    50,
    104,
    63,
    47,
    78,
    59,
    54,
    72,
    65,
    49,
    86,
]
SHEET = "Harbour Road\nRead by the keeper\nyear;rain\n" + "".join(
    f"{1990 + i};{i % 4 + 1};{rain};7\n" for i, rain in enumerate(RAIN)
)


def hourly_text(years=12):
    rng = np.random.default_rng(2)
    hours = np.arange("2001-01-01T00", f"{2001 + years}-01-01T00", dtype="datetime64[h]")
    bursts = (rng.random(len(hours)) < 0.01) * rng.gamma(0.7, 6.0, len(hours))
    rain = np.convolve(bursts, [1, 0.5, 0.25, 0.1])[: len(hours)] * rng.lognormal(
        0, 0.3, len(hours)
    )
    return "time,rain (mm)\n" + "".join(
        f"{hour}:00,{depth:.1f}\n" for hour, depth in zip(hours, rain, strict=True)
    )


@pytest.fixture(params=["light", "dark"])
def user(make_user, request):
    user = make_user()
    user.menu(f"theme_{request.param}")
    yield user
    least = user.window.minimumSizeHint()
    assert least.width() <= 1366
    assert least.height() <= 700
    user.menu("theme_system")


def test_type_25_years_with_one_slip_and_save_a_report(user, cli_json, csv_file, tmp_path):
    user.click(user.window.start.links["New annual series"])
    user.type("Harbour Road\t\t\t\t1990\n")
    user.type("".join(f"{value}\n" for value in [*RAIN[:13], 690, *RAIN[14:]]))
    verdict = user.space.view.verdict
    assert "690 in 2003 is" in verdict.text.text()
    user.click(verdict.remedy)
    user.type("69\n")
    assert verdict.text.text().startswith("No warnings")
    assert user.table.cells("year")[-1] == "2014"
    typed = cli_json("fit", csv_file("rain_mm\n" + "\n".join(map(str, RAIN))), "--recommended")
    assert depth_in(user.headline) == pytest.approx(typed["return_levels"][5]["level"], abs=0.05)
    user.report(tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_drop_in_a_network_and_get_one_gauges_pooled_rainfall(user, cli_json):
    user.drop(EXAMPLES / "made_up_region.csv")
    user.space.region.site.setFocus()
    user.type("Hazel")
    found = cli_json("region", EXAMPLES / "made_up_region.csv", "--site", "Hazel")
    assert user.headline.startswith(
        f"100-year at Hazel: {found['site']['return_levels'][5]['level']:.1f} mm"
    )


def test_from_an_hourly_record_to_a_swmm_storm_with_warming(user, csv_file, tmp_path):
    user.drop(csv_file(hourly_text()))
    user.click(user.dialog.ok)
    user.page("Storm")
    steer(user, "length", "6h")
    today = depth_in(user.headline)
    user.tool("adjustments")
    user.fill(user.dialog.options.boxes["warming"], "2\n")
    assert depth_in(user.headline) == pytest.approx(1.07**2 * today, rel=1e-3)
    user.click(user.space.view.controls.act)
    user.answers.append(tmp_path / "storm.inp")
    user.click(user.dialog.ok)
    text = (tmp_path / "storm.inp").read_text()
    blocks = [
        float(line.split()[-1])
        for line in text.partition("[TIMESERIES]")[2].splitlines()
        if line and line[0] != ";"
    ]
    assert sum(blocks) == pytest.approx(1.07**2 * today, rel=1e-3)


def test_open_usgs_peaks_and_add_a_historical_period_and_a_regional_skew(user, cli_json, csv_file):
    user.drop(csv_file(watstore([(1913, 30000, "7"), *GAUGED]), "peaks.txt"))
    user.click(user.dialog.ok)
    user.menu("threshold")
    user.type("1900-1969\t25000\n")
    user.tool("estimator")
    user.fill(user.dialog.options.boxes["regional_skew"], "-0.2")
    assert "needs its mean squared error" in user.dialog.answer.detail.text()
    user.type("\t0.25\n")
    assert "weighted skew, n = 120" in user.detail
    rows = [*ROWS, (1913, 30000, "historic", ""), ("1900-1969", 25000, "threshold", "")]
    typed = cli_json(
        "fit",
        csv_file(csv_text(rows)),
        *EMA,
        "--regional-skew=-0.2",
        "--regional-skew-mse=0.25",
        "--aep=0.01",
    )
    assert depth_in(user.headline) == pytest.approx(typed["return_levels"][0]["level"], abs=5)


def test_open_a_sheet_that_is_not_recognised_by_pointing(user, csv_file):
    user.drop(csv_file(SHEET))
    dialog = user.dialog
    assert dialog.sheets.view.sheet.rows[0][1].value != RAIN[0]
    user.tab(dialog.tabs.tabBar(), "The file")
    user.item(dialog.grid.view, 3, 0)
    user.item(dialog.grid.view, 27, 2, Qt.KeyboardModifier.ShiftModifier)
    user.click(dialog.grid.as_data)
    user.item(dialog.grid.view, 5, 2)
    dialog.grid.role.setFocus()
    user.type("v")
    user.fill(dialog.unit, "mm\n")
    assert user.table.cells(user.table.value_column) == tuple(map(str, RAIN))
    assert user.table.cells("year")[0] == "1990"
    assert " mm, 95% interval" in user.headline
