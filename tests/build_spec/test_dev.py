"""dev.py's set-up, with pip and venv replaced by a record of what was asked of them."""

import shutil
import subprocess
import sys

import pytest

from build_spec import dev, needs
from build_spec.tools import run_tool


@pytest.fixture
def asked(tmp_path, monkeypatch):
    steps = []

    def quietly(*command):
        steps.append(command[2])
        dev.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        dev.PYTHON.touch()
        return True

    (tmp_path / "build_spec").mkdir()
    for name in (dev.RUNNING, dev.DEVELOPING):
        shutil.copy(dev.ROOT / "build_spec" / name, tmp_path / "build_spec")
    monkeypatch.setattr(dev, "ROOT", tmp_path)
    monkeypatch.setattr(dev, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(dev, "PYTHON", tmp_path / ".venv" / "bin" / "python")
    monkeypatch.setattr(dev, "quietly", quietly)
    return steps


def test_each_set_of_pins_is_installed_once(asked):
    for pins in (dev.RUNNING, dev.RUNNING, dev.DEVELOPING, dev.RUNNING, dev.DEVELOPING):
        assert dev.prepare(pins)
    assert asked == ["venv", "pip", "pip"]


def test_changed_pins_make_a_new_environment(asked):
    dev.prepare(dev.RUNNING)
    (dev.ROOT / "build_spec" / dev.RUNNING).write_text("numpy==2")
    dev.prepare(dev.RUNNING)
    assert asked == ["venv", "pip", "venv", "pip"]


def test_a_failed_install_is_tried_again(asked, monkeypatch):
    working = dev.quietly
    with monkeypatch.context() as patch:
        patch.setattr(dev, "quietly", lambda *step: working(*step) and step[2] != "pip")
        assert not dev.prepare(dev.RUNNING)
    assert dev.prepare(dev.RUNNING)
    assert asked.count("pip") == 2


def test_a_python_without_venv_is_told_what_to_install(asked, monkeypatch, capsys):
    monkeypatch.setattr(dev, "quietly", lambda *step: False)
    assert dev.main(["run"]) == 1
    assert "python3-venv" in capsys.readouterr().err


def test_an_unknown_command_shows_the_usage(capsys):
    assert dev.main(["serve"]) == 2
    assert "dev.py run" in capsys.readouterr().err


@pytest.mark.parametrize("name", [dev.RUNNING, dev.DEVELOPING])
def test_the_pins_name_no_index(name):
    assert "://" not in (dev.ROOT / "build_spec" / name).read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes libraries from the system")
def test_the_build_names_a_missing_package_before_it_starts(monkeypatch):
    def load(name):
        if "wayland-cursor" in name:
            raise OSError

    monkeypatch.setattr("ctypes.CDLL", load)
    with pytest.raises(SystemExit, match=r"apt-get install libwayland-cursor0"):
        needs.check()


def test_what_the_build_needs_is_listed_by_a_python_with_no_packages():
    listed = subprocess.check_output(
        [sys.executable, "-S", "-m", "build_spec.needs", "--list"], cwd=dev.ROOT, text=True
    )
    assert {"libegl1", "libwayland-cursor0", "binutils"} <= set(listed.split())


def test_a_failed_tool_is_quoted_without_its_command_line():
    with pytest.raises(SystemExit) as stop:
        run_tool(sys.executable, "-c", "raise SystemExit('cannot find libmade-up')", "x" * 20_000)
    assert str(stop.value).endswith("ended with status 1.\n  cannot find libmade-up")
    assert len(str(stop.value)) < 200
