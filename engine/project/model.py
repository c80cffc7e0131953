"""Everything that a project holds. The file format is these values as JSON."""

from typing import Literal, TypeVar

from msgspec.structs import replace

from engine.settings import FitSettings, Value
from engine.simulation.study import StudyResult, StudySettings
from engine.tables import Table
from engine.timeseries.record import PackedTimeseries
from engine.timeseries.windows import Derivation

T = TypeVar("T")
Wording = Literal["periods", "percentiles"]


class Origin(Value, frozen=True):
    """The record that a table was derived from, and how. ``notes`` are those of the derivation."""

    record: PackedTimeseries
    derivation: Derivation
    notes: tuple[str, ...] = ()


class Dataset(Value, frozen=True):
    """``source`` says where the data came from, and ``notes`` what was done in reading them.

    ``storm`` and ``design_life`` are the user's design questions. With ``wording`` None, series
    lead with return periods and other tables with percentiles.
    """

    name: str
    table: Table
    fits: tuple[FitSettings, ...] = (FitSettings(),)
    source: str = ""
    notes: tuple[str, ...] = ()
    origin: Origin | None = None
    wording: Wording | None = None
    plotting_position: str = "gringorten"
    storm: float | None = None
    design_life: float = 50.0

    @property
    def leads_with(self) -> Wording:
        return self.wording or (
            "percentiles" if self.table.kind in ("classes", "observations") else "periods"
        )

    @property
    def all_notes(self) -> tuple[str, ...]:
        return self.notes + (self.origin.notes if self.origin else ())


class Study(Value, frozen=True):
    """``result`` carries the settings that it was run with, which may be older than ``settings``.

    ``typed`` keeps the text of form fields that could not be read, by field name.
    """

    name: str
    settings: StudySettings
    about: str = ""
    result: StudyResult | None = None
    typed: tuple[tuple[str, str], ...] = ()


class Project(Value, frozen=True):
    datasets: tuple[Dataset, ...] = ()
    studies: tuple[Study, ...] = ()

    @property
    def names(self) -> list[str]:
        return [dataset.name for dataset in self.datasets] + [study.name for study in self.studies]

    def with_dataset(self, index: int, dataset: Dataset | None) -> "Project":
        return replace(self, datasets=spliced(self.datasets, index, dataset))

    def with_study(self, index: int, study: Study | None) -> "Project":
        return replace(self, studies=spliced(self.studies, index, study))


def spliced(items: tuple[T, ...], index: int, item: T | None) -> tuple[T, ...]:
    """Replace an item, add one at the end, or remove one by giving None."""
    return items[:index] + (() if item is None else (item,)) + items[index + 1 :]


def starting_fit(table: Table) -> FitSettings:
    """A sensible first fit for a table that has just been opened."""
    if table.peaks:
        return FitSettings("gpd")
    lifetimes = table.kind in ("classes", "observations")
    negative = lifetimes and any(cell.lstrip().startswith("-") for cell in table.cells("upper"))
    if table.minima or (lifetimes and not negative):
        return FitSettings("weibull")
    return FitSettings("gumbel_min" if lifetimes else "gumbel_max")
