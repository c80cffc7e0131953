"""Whatever a file holds, the outcome is a result or a clear refusal, never another exception."""

import os
import random

import pytest

from engine import InputError
from engine.analyses.import_preview import preview_import
from engine.data.files.importing import import_bytes
from engine.data.files.options import ImportOptions
from engine.project import file as project_file
from tests.agency_samples import SAMPLES
from tests.engine.data.files.test_ordinary import SAME_SERIES, daily, workbook
from tests.support import DATA, EXAMPLES

ROUNDS = int(os.environ.get("STORMTAIL_FUZZ_ROUNDS", "60"))
SEEDS = {
    **SAMPLES,
    **{
        name: data.encode() if isinstance(data, str) else data for name, data in SAME_SERIES.items()
    },
    **{
        name: (EXAMPLES / f"{name}.csv").read_bytes()
        for name in ("mortality", "made_up_staggered", "made_up_inspection")
    },
    **{name: (DATA / f"made_up_maxima.{name}").read_bytes() for name in ("xls", "ods")},
    "daily": daily(str).encode(),
    "hourly": daily(lambda day: f"1/2/2003 {day.day % 24}:00").encode(),
    "three date columns": daily(
        lambda day: f"{day.year},{day.month},{day.day}", "year,month,day,rain\n"
    ).encode(),
    "labels": b"age,count\n<5,1\n5-9,4\n10-14,2\n15+,3\n",
    "observations": b"lower,upper,count,entry\n1,1,2,0\n2,,1,1\n,4,3,\n",
    "xlsx": workbook(Sheet=[["year", "rain"], [1990, 5.5], [1991, 7]]),
    "noise": bytes(range(256)),
}
PIECES = [
    b"",
    b"\n",
    b",",
    b";",
    b"\t",
    b" ",
    b'"',
    b"-",
    b".",
    b":",
    b"/",
    b"0",
    b"00",
    b"9" * 30,
    b"1e999",
    b"inf",
    b"nan",
    b"\x00",
    b"\xff",
    "²".encode(),
    "٣".encode(),
    b"year",
    b"status",
    b"date",
    b"count",
    b"<",
    b"#",
    b"T",
    b"\r",
    b"lower",
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5, 20])):
        at = rng.randrange(len(data) + 1)
        source = rng.randrange(len(data) + 1)
        piece = rng.choice(
            [
                rng.choice(PIECES),
                rng.choice(PIECES),
                rng.randbytes(1),
                data[source : source + rng.randrange(40)],
            ]
        )
        data[
            at : at + rng.choice([0, 1, len(piece), len(piece), 10, 10**6 * (rng.random() < 0.2)])
        ] = piece
    return bytes(data)


def refusal_of(work):
    try:
        work()
    except InputError as error:
        return str(error)
    return None


@pytest.mark.parametrize("name", SEEDS)
def test_damaged_files(name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        data = damaged(SEEDS[name], rng)
        options = ImportOptions(
            **rng.choice(
                [{}] * 6
                + [
                    {"table": "classes"},
                    {"table": "progressive"},
                    {"header_line": 1},
                    {"separator": "space"},
                ]
            )
        )
        refusal = refusal_of(
            lambda data=data, options=options: preview_import("", import_bytes(data, options), None)
        )
        assert refusal is None or len(refusal.split()) >= 4, data


def test_damaged_projects():
    rng, whole = random.Random(1), (DATA / "project-1.stormtail").read_bytes()
    for _ in range(10 * ROUNDS):
        refusal = refusal_of(lambda: project_file.decode(damaged(whole, rng)))
        assert refusal is None or "project" in refusal
