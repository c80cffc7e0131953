"""Timing, fresh processes, and the R peer."""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class PeerMissingError(Exception):
    pass


def best_of(work, repeats=3):
    """The shortest time, and the last result."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return min(times), result


def peak_megabytes():
    """Of this process; NaN where the system does not say."""
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def in_fresh_process(function, *arguments):
    """The function's result, and the peak memory of a process that ran nothing else."""
    code = (
        f"import json; from {function.__module__} import {function.__name__} as work; "
        f"from {__name__} import peak_megabytes; "
        f"print(json.dumps([work(*{arguments!r}), peak_megabytes()]))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE, check=True
    )
    return json.loads(done.stdout)


def run_r(package, task, *arguments):
    """The numbers that peers.R prints for a task: first its seconds, then its answers."""
    rscript = shutil.which("Rscript")
    probe = [rscript, "-e", f"library({package})"]
    if not rscript or subprocess.run(probe, capture_output=True).returncode:
        raise PeerMissingError(f"R skipped: install r-cran-{package}")
    command = [rscript, str(Path(__file__).with_name("peers.R")), task, *map(str, arguments)]
    printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [float(word.replace("NA", "nan")) for word in printed.split()]


def report(work, ours, peer="", ratio="", target=""):
    print(f"| {work} | {ours} | {peer} | {ratio} | {target} |", flush=True)


def check_agreement(what, difference, tolerance):
    if not difference <= tolerance:
        raise SystemExit(f"{what}: the answers differ by {difference:.2g}")
