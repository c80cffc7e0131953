"""The jobs that Stormtail is for, from start to finish, by key and mouse."""

import csv
import math

import pytest
from PySide6.QtWidgets import QCommandLinkButton

from engine.project import file as project_file
from tests.agency_samples import SAMPLES
from tests.cases import ECCC
from tests.support import EXAMPLES, UCHINOMI, WORKED, shared


def test_type_a_record_mark_a_value_and_read_the_design_rainfall(user):
    user.click(user.window.start.links["New annual series"])
    user.click(user.dialog.ok)
    user.type("".join(f"{value}\n" for value in UCHINOMI))
    assert user.headline.startswith("100-year: 517.1 mm")
    user.tool("estimator")
    user.family("gumbel_max")
    user.item(user.dialog.methods, 1)
    assert user.dialog.answer.headline.text().startswith("100-year: 402.2 mm")
    user.click(user.dialog.ok)
    assert user.headline.startswith("100-year: 402.2 mm, 95% interval")

    user.cell(17, "value")
    user.tool("spurious")
    user.type("190\n")
    assert user.headline.startswith("100-year: 359.5 mm, 95% interval")
    assert user.chart()["Spurious"].y.tolist() == [472]
    user.press("Ctrl+Z")
    assert user.headline.startswith("100-year: 402.2 mm")
    user.press("Ctrl+Shift+Z")
    assert user.headline.startswith("100-year: 359.5 mm")


def made_up_bom_file(folder):
    header = SAMPLES["bom"].decode().splitlines()[0]
    days = (
        line.split(",") for line in (EXAMPLES / "made_up_daily.csv").read_text().splitlines()[2:]
    )
    (folder / "bom.csv").write_text(
        header + "".join(f"\nX,1,{date.replace('-', ',')},{rain},1,Y" for date, rain in days)
    )
    return folder / "bom.csv"


@pytest.mark.parametrize("real", [False, True])
def test_drop_a_daily_file_screen_it_compare_models_and_report(user, tmp_path, real):
    user.drop(shared("agency-files/ana_CHUVA_00835030.csv") if real else made_up_bom_file(tmp_path))
    user.click(user.dialog.ok)
    # One drop and one click have led to a design value with its interval.
    assert " mm, 95% interval " in user.headline
    assert f"n = {44 if real else 39}." in user.detail
    user.page("Screening")
    assert [row[2] in ("Passed", "Look") for row in user.sheet()] == [True] * 5
    user.page("Compare models")
    row = [row[0] for row in user.sheet()].index("GEV by ML")
    user.item(user.space.view.sheets.view, row)
    user.click(user.space.view.controls.act)
    assert user.detail.startswith("GEV by ML")
    user.report(tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().count(b"/Type /Page\n") > 4


def test_paste_interval_counts_and_compare_all_estimators(user):
    case = WORKED["inspection"]
    names = ("lower", "upper", "count", "removed")
    user.paste(
        "Lower\tUpper\tCount\tRemoved\r\n"
        + "".join(
            "\t".join(map(str, row)) + "\r\n" for row in zip(*(case[n] for n in names), strict=True)
        )
    )
    user.tool("estimator")
    user.family("gumbel_min")
    user.click(user.dialog.ok)
    user.page("Compare methods")
    scales = {row[0].partition(" by ")[2]: row[6] for row in user.sheet()}
    assert len(scales) == 9
    assert (scales["ML"], scales["Interval AMLE 2"], scales["Mid-point AMLE 1"]) == (
        "1.2844",
        "1.3180",
        "1.2661",
    )
    assert sum(" by " in label for label in user.chart()) == 9


def test_enter_staggered_cohorts_and_read_the_joint_histogram_and_the_hazard(user):
    user.click(user.window.start.links["New counts in classes"])
    for name, cohort in zip("ABCD", WORKED["staggered"]["cohorts"], strict=True):
        for lower, upper, count in zip(
            [0, *cohort["upper"]], cohort["upper"], cohort["count"], strict=False
        ):
            user.type(f"{lower}\t{upper or ''}\t{count}\t\t\t{name}\n", wait=False)
    user.wait()
    assert user.headline.startswith("Median: 45.01")
    assert [row[2] for row in user.sheet("Joint histogram")] == [
        f"{100 * share:.2f}" for share in WORKED["staggered"]["joint_histogram"]["shares"]
    ]
    assert {"Joint histogram", "Cohort A", "Cohort D"} <= set(user.chart("Joint histogram"))
    curve, (location, scale) = user.chart("Hazard")["Weibull by ML"], (4.0055015, 0.54168181)
    assert curve.y == pytest.approx(
        (curve.x / math.exp(location)) ** (1 / scale) / (scale * curve.x), rel=1e-5
    )


@pytest.mark.parametrize("real", [False, True])
def test_open_maxima_by_duration_and_export_idf_curves(user, tmp_path, real):
    user.answers.append([shared(ECCC) if real else EXAMPLES / "made_up_durations.csv"])
    user.click(user.window.start.links["Open a file…"])
    if not real:
        assert "does not state its unit" in user.dialog.question.text()
        user.type("mm\n")
    user.page("IDF")
    user.tool("export_tables", tmp_path / "idf.csv")
    user.tool("export_plot", tmp_path / "idf.svg")
    rows = list(csv.reader((tmp_path / "idf.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert rows[0] == ["Intensity (mm/h)"]
    assert [row[0] for row in rows[2:11] if row][:2] == (
        ["5 min", "10 min"] if real else ["10 min", "30 min"]
    )
    assert "100 years" in (tmp_path / "idf.svg").read_text(encoding="utf-8")


def test_simulate_like_my_data_cancel_run_again_save_and_reopen(uchinomi, tmp_path):
    user, form = uchinomi, uchinomi.space.form
    user.tool("like_my_data")
    assert (form.boxes["sizes"].text(), form.boxes["scale"].text()) == ("18", "55.9335")
    user.fill(form.boxes["replicates"], "100000\t")
    user.click(form.run, wait=False)
    user.wait_until(
        lambda: (
            user.headline.startswith("Running")
            and "left" in user.window.status.tasks["study"].label.text()
        )
    )
    user.click(form.run)
    assert user.headline.startswith("Unfinished")

    user.fill(form.boxes["replicates"], "100\t")
    user.click(form.run)
    assert "100 replicates" in user.detail
    shown, project = user.sheet(), user.document.project
    assert {"GEV by Bayes", "Gumbel (maxima) by BLIE"} <= {row[2] for row in shown}
    user.tool("save", tmp_path / "study.stormtail")
    user.menu("close")
    user.click(
        next(
            link
            for link in user.window.start.findChildren(QCommandLinkButton)
            if link.text() == "study"
        )
    )
    assert user.document.project == project == project_file.load(tmp_path / "study.stormtail")[0]
    user.item(user.space.navigator, 1)
    assert user.sheet() == shown
