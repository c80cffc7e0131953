"""Stormtail's entry point: a command runs headless, and files or nothing open the window."""

import os
import sys
from argparse import Namespace


def _draw(args: Namespace) -> int:
    """The two commands that draw do so offscreen."""
    from gui.preflight import require_qt

    require_qt(offscreen=True)
    from gui.shell.offscreen import run

    return run(args)


def main() -> int:
    # The matrices here are small, and the job runner already uses every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("VECLIB_MAXIMUM_THREADS", "1")
    argv = sys.argv[1:]
    if argv:
        try:
            from engine import cli
            from engine.cli.arguments import is_for_the_window
            from engine.cli.terminal import expanded
        except ModuleNotFoundError as error:
            hint = "Run: python3 build_spec/dev.py run"
            print(f"stormtail: {error.name} is not installed. {hint}", file=sys.stderr)
            return 2
        if not is_for_the_window(argv):
            return cli.run(argv, _draw)
        argv = expanded(argv)
    from gui.shell.launch import run_window

    return run_window(argv)


if __name__ == "__main__":
    sys.exit(main())
