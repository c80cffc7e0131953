"""The PDF report, as poppler reads it."""

import hashlib
import shutil
import subprocess

import pytest

from engine.project import file as project_file
from tests.engine.data.files.test_peakfq import SPECIFICATION
from tests.floods import GAUGED, watstore
from tests.gui.test_starting import stormtail
from tests.support import EXAMPLES

pytestmark = pytest.mark.skipif(
    not shutil.which("pdftotext"), reason="pdftotext, from poppler-utils, is not installed"
)


def pages_of(path):
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def reported(tmp_path, *arguments):
    done = stormtail(*arguments, "-o", tmp_path / "r.pdf")
    assert done.returncode == 0, done.stderr
    return pages_of(tmp_path / "r.pdf")


def checksum(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_the_first_page_stands_alone(csv_file, tmp_path):
    values = (EXAMPLES / "uchinomi.csv").read_text().split()[-18:]
    rows = "".join(f"{1960 + i},{v},{'excluded' * (v == '472')}\n" for i, v in enumerate(values))
    path = csv_file("year,24 h rain (mm),status\n" + rows)
    flags = (
        "--recommended",
        "--warming=2",
        "--project=<b>Culvert",
        "--site-name=Mill Lane",
        "--author=The office",
        "--date=May 2027",
        "--remarks=Made up.",
    )
    first, *others = reported(tmp_path, "report", path, *flags)
    wanted = (
        "<b>Culvert",
        "Mill Lane",
        "The office",
        "May 2027",
        "Made up.",
        "100-year: ",
        "Return period (years)",
        "Predictive level",
        "Recommended because",
        "The posterior is",
        "compounded at 7%",
        "Grave: Excluded, but high: 472",
        checksum(path),
    )
    assert [phrase for phrase in wanted if phrase not in first] == []
    assert "Appendix A" in others[0]


def test_a_full_listing_still_leaves_the_method_and_both_checksums_on_the_first_page(
    csv_file, tmp_path
):
    files = (
        csv_file(SPECIFICATION, "run.psf"),
        csv_file(watstore([(1913, 30000, "7"), *GAUGED]), "peaks.txt"),
    )
    first, *others = reported(tmp_path, "report", files[0], "--appendices=fit")
    assert all(phrase in first for phrase in ("has not endorsed", *map(checksum, files)))
    rest = " ".join(others)
    assert all(
        title in rest
        for title in (
            "Perception thresholds",
            "Low outliers",
            "Plotting positions",
            "Regional skew",
        )
    )
    assert "Appendix B" not in rest


def test_long_remarks_follow_the_first_page_whole(tmp_path):
    words = " ".join(f"word{number}" for number in range(2000))
    pages = reported(
        tmp_path, "report", EXAMPLES / "uchinomi.csv", "--appendices=none", "--remarks", words
    )
    assert "100-year: " in pages[0]
    assert set(words.split()) <= set(" ".join(pages).split())


def test_an_unknown_appendix_is_named(tmp_path):
    done = stormtail(
        "report", EXAMPLES / "uchinomi.csv", "--appendices=wind", "-o", tmp_path / "r.pdf"
    )
    assert (done.returncode, "no “wind”. Choose all, none, or from fit," in done.stderr) == (
        2,
        True,
    )


def test_the_title_block_and_the_ticks_are_saved_with_the_project(uchinomi, tmp_path):
    user = uchinomi
    user.tool("report")
    user.type("Culvert\t\tThe office")
    for key in ("fit", "models", "screening"):
        user.click(user.dialog.ticks[key])
    user.answers.append(tmp_path / "r.pdf")
    user.click(user.dialog.ok)
    first, second = pages_of(tmp_path / "r.pdf")
    assert ("Culvert" in first, "Appendix A. The data" in second) == (True, True)
    user.menu("save", tmp_path / "p.stormtail")
    cover = project_file.load(tmp_path / "p.stormtail")[0].datasets[0].cover
    assert (cover.author, cover.appendices) == (
        "The office",
        dict.fromkeys(("fit", "models", "screening"), False),
    )
    user.menu("example_mortality")
    user.tool("report")
    assert user.dialog.titles.texts()["project"] == "Culvert"


def test_the_report_holds_what_a_reviewer_needs_and_names_stay_text(csv_file, tmp_path):
    values = (EXAMPLES / "uchinomi.csv").read_text().split()[-18:]
    path = csv_file(
        "year,<b>=1+1,status,bound\n"
        + "".join(f"{1960 + i},{v},,\n" for i, v in enumerate(values[:17]))
        + "1977,472,spurious,190\n",
        "made up.csv",
    )
    text = " ".join(reported(tmp_path, "report", path, "--method=blie", "--seed=42", "--unit=mm"))
    wanted = (
        "100-year: 359.5 mm",
        "made up.csv",
        "1977 is marked spurious",
        "Kusanagi and Fukuda",
        "seed 42",
        "Stormtail 0.",
        "far beyond this record",
        "<b>=1+1",
        "Mann–Kendall",
        "AICc",
    )
    assert not [phrase for phrase in wanted if phrase not in text]


def test_a_report_that_cannot_be_written_or_fitted_gets_status_2(csv_file, tmp_path):
    assert (
        "could not be written"
        in stormtail("report", EXAMPLES / "mortality.csv", "-o", tmp_path / "no" / "r.pdf").stderr
    )
    done = stormtail("report", csv_file("value\n1\nx\n2\n"), "-o", tmp_path / "r.pdf")
    assert (done.returncode, (tmp_path / "r.pdf").exists()) == (2, False)


def test_the_storm_on_screen_is_reported_and_so_is_an_edit_to_the_files_values(user, tmp_path):
    user.menu("example_durations")
    user.cell(0, "10 min")
    user.type("11\n")
    user.page("Storm")
    storm = user.headline
    user.report(tmp_path / "r.pdf")
    first = pages_of(tmp_path / "r.pdf")[0]
    wanted = ("100-year for 10 min: ", storm, "edited since it was opened")
    assert [phrase for phrase in wanted if phrase not in first] == []
