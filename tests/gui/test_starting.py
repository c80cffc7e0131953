"""The real program: without a display, without a library, and in the commands that draw."""

import os
import shutil
import subprocess
import sys

import pytest

from gui import preflight
from gui.shell.launch import run_window
from tests.support import EXAMPLES, ROOT

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")


def stormtail(*arguments, **environment):
    kept = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    command = [sys.executable, "main.py", *map(str, arguments)]
    return subprocess.run(
        command,
        cwd=ROOT,
        env=kept | environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=300,
    )


@on_linux
@pytest.mark.parametrize(
    ("environment", "advice"), [({}, "xvfb"), ({"QT_QPA_PLATFORM": "nonsense"}, "platform plugin")]
)
def test_with_no_display_it_says_what_to_do(environment, advice):
    done = stormtail(**environment)
    assert done.returncode == 2
    assert advice in done.stderr
    assert "dev.py run fit resources/examples/uchinomi.csv" in done.stderr


@on_linux
def test_a_missing_library_is_named_with_its_package(monkeypatch, capsys):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setitem(preflight.WINDOW_LIBRARIES, "libmade-up.so.1", "libmade-up1")
    assert run_window([]) == 2
    message = capsys.readouterr().err
    assert "apt-get install" in message
    assert "libmade-up1" in message


def test_the_self_test_passes():
    done = stormtail("self-test")
    assert (done.returncode, done.stdout.count("ok  ")) == (0, 5), done.stdout + done.stderr


@pytest.mark.skipif(
    not shutil.which("pdftotext"), reason="pdftotext, from poppler-utils, is not installed"
)
def test_the_report_holds_what_a_reviewer_needs_and_names_stay_text(csv_file, tmp_path):
    values = (EXAMPLES / "uchinomi.csv").read_text().split()[-18:]
    path = csv_file(
        "year,<b>=1+1,status,bound\n"
        + "".join(f"{1960 + i},{v},,\n" for i, v in enumerate(values[:17]))
        + "1977,472,spurious,190\n",
        "made up.csv",
    )
    done = stormtail(
        "report", path, "--method", "blie", "--seed", "42", "--unit", "mm", "-o", tmp_path / "r.pdf"
    )
    assert done.returncode == 0, done.stderr
    text = " ".join(
        subprocess.check_output(["pdftotext", tmp_path / "r.pdf", "-"], encoding="utf-8").split()
    )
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
