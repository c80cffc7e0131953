"""The Windows installer, run by Wine where that is installed with its 32-bit part.

Stormtail cannot be frozen for Windows on Linux, so both programs are stand-ins that wait.
"""

import os
import shutil
import subprocess
import time

import pytest

from build_spec.installers import windows

pytestmark = pytest.mark.skipif(
    not (shutil.which("wine") and shutil.which("makensis")), reason="Wine or NSIS is not installed"
)
PROGRAMS = ("Stormtail-window.exe", "stormtail.exe")
STAND_IN = """\
RequestExecutionLevel user
SilentInstall silent
OutFile "{path}"
Section
  FileOpen $0 "$EXEPATH.started" w
  FileClose $0
  Sleep 120000
SectionEnd
"""


def installer_of(folder, library):
    (bundle := folder / library / "stormtail").mkdir(parents=True)
    (bundle / "_internal").mkdir()
    (bundle / "_internal" / library).write_text("made up")
    for name in PROGRAMS:
        subprocess.run(
            ["makensis", "-V1", "-"],
            input=STAND_IN.format(path=bundle / name),
            text=True,
            check=True,
        )
    return windows.make(bundle, bundle.parent)[0]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "It never happened"
        time.sleep(0.1)


def test_install_upgrade_and_remove(tmp_path):
    environment = os.environ | {
        "WINEPREFIX": str(tmp_path / "prefix"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
    }
    quiet = {"env": environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}

    def wine(*command):
        return subprocess.run(["wine", *command], timeout=200, **quiet).returncode

    def stop_everything():
        subprocess.run(["wineserver", "--kill"], **quiet)
        subprocess.run(["wineserver", "--wait"], **quiet)

    def is_registered():
        return wine("reg", "query", r"HKCU\Software\Classes\.stormtail") == 0

    old, new = installer_of(tmp_path, "old.dll"), installer_of(tmp_path, "new.dll")
    try:
        assert wine(old, "/S") == 0
        (home,) = (tmp_path / "prefix" / "drive_c" / "users").glob(
            "*/AppData/Local/Programs/Stormtail"
        )
        assert is_registered()
        for name in PROGRAMS:
            running = subprocess.Popen(["wine", home / name], **quiet)
            wait_until((home / f"{name}.started").exists)
            assert wine(new, "/S") != 0
            assert all((home / own).exists() for own in (*PROGRAMS, "_internal/old.dll"))
            stop_everything()
            running.wait()
        assert wine(new, "/S") == 0
        assert [path.name for path in (home / "_internal").iterdir()] == ["new.dll"]
        assert wine(home / "uninstall.exe", "/S") == 0
        wait_until(lambda: not is_registered())
        assert {path.suffix for path in home.iterdir()} == {".started"}
    finally:
        stop_everything()
