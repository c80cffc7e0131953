"""Opens the window, or says why it cannot be opened."""

import sys
from pathlib import Path

from engine.core.errors import InputError
from gui.preflight import headless_hint, require_qt


def run_window(files: list[str]) -> int:
    try:
        require_qt()
        from gui.shell.app import run
    except (InputError, ImportError) as problem:
        typo = (
            f"“{files[0]}” is neither a command nor a file; see --help.\n"
            if files and not Path(files[0]).exists()
            else ""
        )
        print(
            f"stormtail: {typo}The window cannot open.\n{problem}\n{headless_hint()}",
            file=sys.stderr,
        )
        return 2
    return run([Path(name) for name in files])
