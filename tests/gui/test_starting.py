"""The real program: without a display, without a library, and in the commands that draw."""

import os
import subprocess
import sys

import pytest

from gui import preflight
from gui.shell.launch import run_window
from tests.support import ROOT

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
