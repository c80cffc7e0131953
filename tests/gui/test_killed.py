"""The application is killed at a random moment while it edits and saves.

``STORMTAIL_KILLS`` says how often. A second of typing is counted in values, not by the clock, so
that a busy machine does not fail it. The loss by the clock is printed.
"""

import os
import random
import subprocess
import sys
import time

import pytest

from engine.data.blank import new_series
from engine.project import file as project_file
from engine.project.model import Project
from engine.project.recovery import RecoveryFile
from tests.gui.typist import VALUES_A_SECOND
from tests.support import ROOT


def typed_in(project):
    """How many, once they are shown to be whole. The last may be half typed."""
    cells = project.datasets[0].table.cells("value")
    assert cells[:-1] == tuple(map(str, range(1, len(cells))))
    assert str(len(cells)).startswith("".join(cells[-1:]))
    return len(cells) - (cells[-1:] not in ((), (str(len(cells)),)))


@pytest.mark.parametrize("seed", range(int(os.environ.get("STORMTAIL_KILLS", "4"))))
def test_every_project_is_whole_and_at_most_a_second_of_typing_is_lost(
    tmp_path, state_folder, seed
):
    path, rng = tmp_path / "p.stormtail", random.Random(-seed - 1)
    project_file.save(Project((new_series("Made up", "rain", False, "mm", "", ()),)), path)
    command = [sys.executable, "-m", "tests.gui.typist", path, str(seed)]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        lines = [process.stdout.readline() for _ in range(rng.randrange(1, 2 * VALUES_A_SECOND))]
        time.sleep(rng.random() / VALUES_A_SECOND)
        assert process.poll() is None
        process.kill()
        killed = time.time()
        times = [
            float(line.split()[1]) for line in (*lines, *process.stdout) if line.endswith("\n")
        ]

    saved = typed_in(project_file.load(path)[0])
    offered = [typed_in(RecoveryFile(file).read()[0]) for file in state_folder.glob("*/*.recovery")]
    kept = offered[0] if offered else saved
    assert len(times) - kept <= VALUES_A_SECOND
    print(f"Lost {killed - times[kept] if kept < len(times) else 0:.2f} s")
