"""Everything that a project holds. The file format is these values as JSON."""

from typing import TypeVar

from msgspec.structs import replace

from engine.analyses.study.settings import StudyResult, StudySettings
from engine.core.value import Value
from engine.data.dataset import Dataset

T = TypeVar("T")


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
