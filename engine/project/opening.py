"""The one door for a path that may be a data file or a project, outside the window."""

from pathlib import Path

from msgspec.structs import replace

from engine.core.errors import InputError
from engine.data.dataset import Dataset
from engine.data.files.options import AmbiguityError
from engine.data.loading import Loaded, Loading, load_file, load_saved
from engine.project import file as project_file
from engine.stats.distributions.pareto import GPD
from engine.stats.settings import FitSettings


def _chosen(datasets: tuple[Dataset, ...], wanted: str | None) -> Dataset:
    names = [dataset.name for dataset in datasets]
    if not datasets:
        raise InputError("The project has no data sets.")
    if not wanted:
        if len(datasets) > 1:
            raise AmbiguityError("The project has several data sets.", "dataset", names)
        return datasets[0]
    if wanted in names:
        return datasets[names.index(wanted)]
    if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(datasets):
        return datasets[int(wanted[:9]) - 1]
    raise AmbiguityError(f"The project has no data set “{wanted}”.", "dataset", names)


def open_dataset(path: Path, loading: Loading, wanted: str | None = None) -> Loaded:
    """``wanted`` is the name or the number of a project's data set.

    That keeps its saved fits. A data file gets the fit that the command line promises by default.
    """
    if project_file.looks_like_project(path):
        return load_saved(_chosen(project_file.load(path)[0].datasets, wanted), loading)
    loaded = load_file(path, loading)
    fit = FitSettings(GPD.name) if loaded.dataset.table.peaks else FitSettings()
    return Loaded(replace(loaded.dataset, fits=(fit,)), loaded.lines)
