"""Fifty years of five-minute rain, against numpy.loadtxt."""

from pathlib import Path

import numpy as np

from engine.data.files.importing import import_file
from engine.data.files.options import ImportOptions
from engine.data.loading import dataset_from
from engine.data.timeseries.derivation import Derivation
from tests.benchmarks.measure import best_of, check_agreement, in_fresh_process, report


def write_record(path, years):
    rng = np.random.default_rng(5)
    with path.open("w") as stream:
        stream.write("datetime,rain (mm)\n")
        for year in range(1970, 1970 + years):
            stamps = np.arange(f"{year}-01-01", f"{year + 1}-01-01", 5, dtype="datetime64[m]")
            rain = rng.exponential(0.6, len(stamps)) * (rng.random(len(stamps)) < 0.05)
            stream.writelines(
                f"{s.replace('T', ' ')},{r:.1f}\n"
                for s, r in zip(stamps.astype(str), rain, strict=True)
            )


def import_record(name):
    """Everything up to the annual maxima of three durations, and the record packed for the
    project."""

    def work():
        imported = import_file(Path(name), ImportOptions())
        dataset_from(imported, Path(name), Derivation((5, 60, 1440)))
        return float(imported.content.values.sum())

    return best_of(work, 2)


def importing(folder: Path):
    long, short = folder / "long.csv", folder / "short.csv"
    write_record(long, 50)
    write_record(short, 5)
    (seconds, total), megabytes = in_fresh_process(import_record, str(long))
    (tenth, _), _ = in_fresh_process(import_record, str(short))
    kinds = [("time", "datetime64[m]"), ("rain", float)]
    theirs, loaded = best_of(lambda: np.loadtxt(long, kinds, delimiter=",", skiprows=1), 2)
    check_agreement("loadtxt", abs(loaded["rain"].sum() / total - 1), 1e-12)
    ours, peer = f"{seconds:.2f} s, {megabytes:.0f} MB", f"`numpy.loadtxt` {theirs:.2f} s"
    report(
        f"Import {len(loaded):,} five-minute rows and derive maxima",
        ours,
        peer,
        f"{seconds / theirs:.1f}× as long",
        "3×, under 1 GB",
    )
    report(
        "The same",
        f"{seconds:.2f} s",
        f"a tenth of the rows {tenth:.2f} s",
        f"{seconds / tenth:.1f}× as long",
        "linear, 10×",
    )
