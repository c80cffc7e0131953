"""Runs the named benchmarks, or all of them, and prints a Markdown table."""

import os
import sys
import tempfile
from pathlib import Path

# As in main.py, before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if sys.platform == "linux" and not os.environ.get("DISPLAY"):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from tests.benchmarks import fitting, importing, posterior, regions, rivers_and_trends, window

BENCHMARKS = {
    work.__name__: work
    for work in (
        fitting.grouped,
        fitting.large,
        fitting.gev,
        rivers_and_trends.trend,
        rivers_and_trends.floods,
        posterior.posterior,
        regions.regions,
        fitting.weights,
        fitting.constrained,
        importing.importing,
        window.opening,
        window.editing,
        window.curves,
        window.writing,
    )
}

names = sys.argv[1:] or list(BENCHMARKS)
if not set(names) <= set(BENCHMARKS):
    sys.exit(f"Choose from {', '.join(BENCHMARKS)}.")
print("| Work | Stormtail | Peer | Ratio | Target |\n|---|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    os.environ["STORMTAIL_HOME"] = folder
    for name in names:
        BENCHMARKS[name](Path(folder))
