"""Sets up and runs Stormtail from a checkout. It needs only Python 3.11 or newer.

python3 build_spec/dev.py run [ARGS]     open the window, or run a command such as fit
python3 build_spec/dev.py test [ARGS]    run the tests; ARGS go to pytest
python3 build_spec/dev.py check          ruff, mypy and import-linter
python3 build_spec/dev.py build [ARGS]   freeze the application and make its installer
python3 build_spec/dev.py bench [NAME]   run the benchmarks beside their peers
python3 build_spec/dev.py docs [NAME]    remake the manual's generated parts
"""

import compileall
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RUNNING, DEVELOPING = "requirements.txt", "requirements-dev.txt"

STEPS = {
    "test": ["python -m pytest"],
    "check": ["ruff check", "ruff format --check", "mypy", "lint-imports"],
    "build": ["python -m build_spec.freeze"],
    "bench": ["python -m tests.benchmarks"],
    "docs": ["python -m tests.manual"],
}


def say(message: str) -> None:
    print(f"dev.py: {message}", file=sys.stderr, flush=True)


def fingerprint(requirements: str) -> str:
    """Changes when the pins do, or the Python, or the checkout's place."""
    pins = (ROOT / "build_spec" / requirements).read_bytes()
    return hashlib.sha256(pins + f"{sys.version_info[:2]} {ROOT}".encode()).hexdigest()


def quietly(*command: object) -> bool:
    """Run a set-up step with its output on standard error, which leaves standard output clean."""
    step = subprocess.run(
        [str(part) for part in command], stdout=sys.stderr, stdin=subprocess.DEVNULL
    )
    return step.returncode == 0


def make_environment() -> bool:
    shutil.rmtree(VENV, ignore_errors=True)
    if quietly(sys.executable, "-m", "venv", VENV):
        return True
    shutil.rmtree(VENV, ignore_errors=True)
    say(
        "Python cannot make a virtual environment. On Debian or Ubuntu: sudo apt-get install "
        "python3-venv"
    )
    return False


def prepare(requirements: str) -> bool:
    """Make .venv hold the pinned packages. The development pins include the run-time ones."""
    stamp = VENV / "installed-pins"
    installed = stamp.read_text() if stamp.exists() and PYTHON.exists() else ""
    if installed in (fingerprint(requirements), fingerprint(DEVELOPING)):
        return True
    say(f"setting up {VENV} from {requirements}; this takes a minute, once")
    if installed != fingerprint(RUNNING) and not make_environment():
        return False
    pins = ROOT / "build_spec" / requirements
    if not quietly(
        PYTHON,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--require-hashes",
        "-r",
        pins,
    ):
        say("the packages could not be installed; see pip's message above")
        return False
    stamp.write_text(fingerprint(requirements))
    return True


def main(argv: list[str]) -> int:
    command, arguments = (argv[0], argv[1:]) if argv else ("", [])
    if command != "run" and command not in STEPS:
        print(__doc__, file=sys.stderr)
        return 0 if command in ("-h", "--help") else 2
    if sys.version_info[:2] < (3, 11):  # noqa: UP036
        say(f"Stormtail needs Python 3.11 or newer, and this is {sys.version.split()[0]}")
        return 2
    needs = [sys.executable, "-m", "build_spec.needs"]
    if command == "build" and subprocess.run(needs, cwd=ROOT).returncode:
        return 1
    if not prepare(RUNNING if command == "run" else DEVELOPING):
        return 1
    # Where Python is told not to write bytecode, every start would compile everything again.
    for package in ("engine", "gui"):
        compileall.compile_dir(ROOT / package, quiet=2)
    if command == "run":
        # Paths in the arguments are the user's, so the working folder stays theirs.
        program = [str(PYTHON), str(ROOT / "main.py"), *arguments]
        if os.name != "nt":
            os.execv(program[0], program)
        return subprocess.run(program).returncode
    for step in STEPS[command]:
        tool, *options = step.split()
        program = [str(PYTHON.with_stem(tool)), *options, *arguments]
        if status := subprocess.run(program, cwd=ROOT).returncode:
            return status
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
