"""The examples that ship with the application."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from msgspec.structs import replace

from engine.core.paths import RESOURCES
from engine.data.dataset import Dataset
from engine.data.files.options import ImportOptions
from engine.data.gauges import Gauges, load_gauges
from engine.data.loading import Loading, load_file
from engine.data.recommended import with_recommended_fits
from engine.stats.settings import FitSettings


@dataclass(frozen=True)
class Example:
    file: str
    name: str
    about: str
    source: str
    distribution: str | None = None
    """None for the recommended fit."""
    method: str = "ml"
    unit: str | None = None
    is_region: bool = False

    @property
    def path(self) -> Path:
        return RESOURCES / "examples" / self.file

    def gauges(self) -> Gauges:
        datasets = load_gauges([self.path], Loading()).datasets
        return Gauges([replace(dataset, source=self.source, notes=()) for dataset in datasets])

    def dataset(self) -> Dataset:
        """Of a region, its first gauge."""
        if self.is_region:
            return with_recommended_fits(self.gauges().datasets[0])
        loaded = load_file(self.path, Loading(ImportOptions(unit=self.unit)))
        fits = with_recommended_fits(loaded.dataset).fits
        if self.distribution:
            fits = (FitSettings(self.distribution, self.method),)
        return replace(
            loaded.dataset,
            name=self.name,
            source=self.source,
            fits=fits,
            notes=(),
        )


@cache
def examples() -> dict[str, Example]:
    index = tomllib.loads((RESOURCES / "examples" / "examples.toml").read_text(encoding="utf-8"))
    return {key: Example(**fields) for key, fields in index.items()}
