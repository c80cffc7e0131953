"""Runs the named parts, or all of them. Each rewrites its own page, table or pictures."""

import os
import re
import sys
import tempfile

# As in main.py, before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from engine.core.paths import MANUAL
from tests.manual.coverage import coverage_table
from tests.manual.screenshots import screenshots
from tests.manual.validation import validation_page


def validation():
    (MANUAL / "validation.md").write_text("\n".join(validation_page()) + "\n", encoding="utf-8")


def coverage():
    table, page = "\n".join(coverage_table()) + "\n", MANUAL / "studies.md"
    text = re.sub(r"\| Truth \| Design .*\n(\|.*\n)*", table, page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


PARTS = {part.__name__: part for part in (screenshots, validation, coverage)}

names = sys.argv[1:] or list(PARTS)
if not set(names) <= set(PARTS):
    sys.exit(f"Choose from {', '.join(PARTS)}.")
with tempfile.TemporaryDirectory() as folder:
    os.environ["STORMTAIL_HOME"] = folder
    for name in names:
        print(f"Making the {name}", flush=True)
        PARTS[name]()
