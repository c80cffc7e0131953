"""Freezes Stormtail into dist/stormtail, tests the result, and makes this platform's installer."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from build_spec.bundle import BUILD, DIST, FOLDER, ROOT
from build_spec.installers import linux, macos, windows
from build_spec.tools import run_tool

MOST_MIB = 260
_INSTALLERS = {"linux": linux.make, "win32": windows.make, "darwin": macos.make}


def mebibytes(folder: Path) -> float:
    return sum(path.lstat().st_size for path in folder.rglob("*")) / 2**20


def freeze() -> None:
    print("Freezing the application, which takes a few minutes", flush=True)
    BUILD.mkdir(exist_ok=True)
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={DIST}", f"--workpath={BUILD}"]
    recipe = ROOT / "build_spec" / "stormtail.spec"
    run_tool(sys.executable, "-m", "PyInstaller", *options, recipe)
    size = mebibytes(FOLDER)
    print(f"{FOLDER} holds {size:.0f} MiB", flush=True)
    if size > MOST_MIB:
        raise SystemExit(f"The bundle must not pass {MOST_MIB} MiB.")


def self_test() -> None:
    """Away from the checkout and with an empty environment, so that it can lean on neither."""
    program = FOLDER / ("stormtail.exe" if os.name == "nt" else "stormtail")
    needed = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP") if os.name == "nt"}
    with tempfile.TemporaryDirectory() as folder:
        print(run_tool(program, "self-test", folder=folder, environment=needed), end="", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="dev.py build", description=__doc__)
    parser.add_argument("--no-installer", action="store_true", help="stop after the self-test")
    args = parser.parse_args()
    if sys.platform == "win32" and not args.no_installer:
        windows.compiler()
    freeze()
    self_test()
    if not args.no_installer:
        for path in _INSTALLERS[sys.platform](FOLDER, DIST):
            print(f"{path} holds {path.stat().st_size / 2**20:.0f} MiB")


if __name__ == "__main__":
    main()
