"""From what a file held to a data set, and the examples that ship with the application."""

import tomllib
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from msgspec.structs import replace

from engine.core.notes import Note, Subject, note_kind
from engine.core.paths import RESOURCES
from engine.core.words import listed
from engine.data.dataset import Dataset, Origin, starting_fit
from engine.data.files.importing import import_file
from engine.data.files.options import Imported, ImportOptions
from engine.data.tables import Table
from engine.data.timeseries.derive import derive
from engine.data.timeseries.record import PackedTimeseries, Timeseries
from engine.data.timeseries.windows import Derivation
from engine.stats.settings import FitSettings

EDITED = note_kind(
    "edited_since_derived",
    "caution",
    "Changed, removed or taken back in since the series was derived: {years}.",
)


def _derived(
    record: Timeseries, packed: PackedTimeseries, derivation: Derivation
) -> tuple[Table, Origin]:
    table, notes = derive(record, derivation)
    return table, Origin(packed, derivation, tuple(notes))


def dataset_from(imported: Imported, path: Path | None, derivation: Derivation) -> Dataset:
    """``derivation`` is used only if the file held a daily or sub-daily record."""
    content, origin = imported.content, None
    if isinstance(content, Table):
        table = content
    else:
        table, origin = _derived(content, content.packed(), derivation)
    # A name with bytes that are not text cannot be written to a project file.
    stem, name = (
        text.encode(errors="replace").decode()
        for text in ((path.stem, path.name) if path else ("Pasted data", "The clipboard"))
    )
    source = (
        f"{name} ({imported.format})"
        + f", station {imported.station}" * bool(imported.station)
        + "."
    )
    station = "Station " * (" " not in imported.station) + imported.station
    return Dataset(
        station if imported.station else stem,
        table,
        (starting_fit(table),),
        source,
        imported.notes,
        origin,
    )


@lru_cache(maxsize=8)
def _as_derived(record: PackedTimeseries, derivation: Derivation) -> Table:
    return derive(record.unpacked(), derivation)[0]


def edit_notes(dataset: Dataset) -> list[Note]:
    """How the analysed values differ from those that the stored record gives."""
    if dataset.origin is None:
        return []
    table, original = dataset.table, _as_derived(dataset.origin.record, dataset.origin.derivation)
    if table.value_column not in original.names:
        return []

    def rows(of: Table) -> Counter[tuple[str, str, bool]]:
        columns = (
            of.cells(name) for name in ("year", table.value_column, table.annotation("status"))
        )
        return Counter(
            (y, v, status == "excluded") for y, v, status in zip(*columns, strict=True) if v
        )

    now, then = rows(table), rows(original)
    differing = (now - then) + (then - now)
    if not differing:
        return []
    years = sorted({year or "a row with no year" for year, _, _ in differing})
    return [EDITED(Subject.of("year", years), years=listed(years, 30))]


def rederived(dataset: Dataset, derivation: Derivation) -> Dataset:
    """The data set with its table made anew from the stored record."""
    assert dataset.origin is not None
    packed, old = dataset.origin.record, dataset.table
    table, origin = _derived(packed.unpacked(), packed, derivation)
    table = replace(table, unit=old.unit, column=old.column * (old.column in table.value_columns))
    same_kind = (table.peaks is None, table.minima) == (old.peaks is None, old.minima)
    return replace(
        dataset,
        table=table,
        origin=origin,
        fits=dataset.fits if same_kind else (starting_fit(table),),
    )


@dataclass(frozen=True)
class Example:
    file: str
    name: str
    about: str
    source: str
    distribution: str = "gumbel_max"
    method: str = "ml"
    unit: str | None = None

    @property
    def path(self) -> Path:
        return RESOURCES / "examples" / self.file

    def dataset(self) -> Dataset:
        imported = import_file(self.path, ImportOptions(unit=self.unit))
        fits = (FitSettings(self.distribution, self.method),)
        return replace(
            dataset_from(imported, self.path, Derivation()),
            name=self.name,
            source=self.source,
            fits=fits,
            notes=(),
        )


@cache
def examples() -> dict[str, Example]:
    index = tomllib.loads((RESOURCES / "examples" / "examples.toml").read_text(encoding="utf-8"))
    return {key: Example(**fields) for key, fields in index.items()}
