import os

# Before NumPy and Qt load. A test run under Xvfb can set QT_QPA_PLATFORM=xcb.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def state_folder(tmp_path, monkeypatch):
    """No test touches the user's preferences, log or recovery files."""
    monkeypatch.setenv("STORMTAIL_HOME", str(tmp_path / "state"))
    return tmp_path / "state"


@pytest.fixture
def cli(capsys):
    """Runs a command in this process, and returns (status, standard output, standard error)."""
    from engine.cli import run

    def call(*argv):
        status = run([str(part) for part in argv], drawing=None)
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def cli_json(cli):
    from tests.support import strict_json

    def call(*argv):
        status, out, err = cli(*argv, "--json")
        assert status == 0, err
        return strict_json(out)

    return call


@pytest.fixture
def csv_file(tmp_path):
    def write(text, name="data.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write
