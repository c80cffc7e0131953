"""dev.py's set-up, with pip and venv replaced by a record of what was asked of them."""

import shutil

import pytest

from build_spec import dev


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
