"""Runs the tools of a build."""

import subprocess
from collections.abc import Mapping
from pathlib import Path

_LAST_LINES, _LONGEST_LINE = 25, 300


def run_tool(
    *command: str | Path,
    folder: str | Path | None = None,
    environment: Mapping[str, str] | None = None,
) -> str:
    """Its output. If it fails, the build stops with the tool's own last words."""
    name = " ".join(Path(part).name for part in command[: 3 if "-m" in command[:2] else 1])
    try:
        done = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True, errors="replace"
        )
    except OSError as error:
        raise SystemExit(f"The build stopped: {name} could not be run. {error.strerror}.") from None
    if done.returncode:
        lines = (done.stdout + done.stderr).splitlines()[-_LAST_LINES:]
        words = "".join(f"\n  {line[:_LONGEST_LINE]}" for line in lines)
        raise SystemExit(f"The build stopped: {name} ended with status {done.returncode}.{words}")
    return done.stdout
