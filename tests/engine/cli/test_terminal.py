"""The command line as a Windows console and shell would meet it."""

import errno
import io
import sys

import pytest

from engine.cli import run
from tests.support import EXAMPLES


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
@pytest.mark.parametrize(
    "command",
    [
        "fit uchinomi.csv --dist gev --method gml",
        "fit mortality.csv --dist weibull",
        "region made_up_region.csv --method lmoments --replicates 500",
    ],
)
def test_a_code_page_loses_no_sign_or_symbol(monkeypatch, encoding, command):
    monkeypatch.chdir(EXAMPLES)
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    assert run(command.split(), None) == 0
    printed = stream.buffer.getvalue().decode(encoding)
    assert "?" not in printed
    assert " -" in printed


def test_patterns_are_expanded(cli, cli_json, csv_file, tmp_path):
    (tmp_path / "a [1]").mkdir()
    for name in ("b.csv", "a.csv"):
        csv_file("value\n5\n7\n12\n", f"a [1]/{name}")
    pattern = tmp_path / "a [1]" / "*.csv"
    assert [result["file"][-5:] for result in cli_json("fit", pattern)["results"]] == [
        "a.csv",
        "b.csv",
    ]
    assert "matches 2 files, and check takes one" in cli("check", pattern)[2]
    assert "*.txt" in cli("fit", tmp_path / "*.txt")[2]


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
def test_a_closed_pipe_ends_it_quietly(monkeypatch, tmp_path, code):
    class Closed(io.FileIO):
        def write(self, text):
            raise OSError(code, "closed")

    with Closed(tmp_path / "pipe", "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert run(["weights", "--removed", "0,1"], None) == 0
