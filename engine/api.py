"""The functions that `engine` exports. Their signatures are a public contract."""

import os
from collections.abc import Sequence
from pathlib import Path

from engine.analyses.fit.fitting import fit_record
from engine.analyses.fit.result import Fit, with_notes
from engine.core.errors import InputError
from engine.data.files.importing import import_file
from engine.data.files.options import AmbiguityError, ImportOptions
from engine.data.loading import dataset_from
from engine.data.tables import Record, read_record
from engine.data.timeseries.windows import Derivation
from engine.stats.samples.observations import Observations
from engine.stats.settings import DEFAULT_PERIODS, DEFAULT_SEED, FitSettings


def fit(
    data: Observations | str | os.PathLike[str],
    distribution: str = "gumbel_max",
    method: str = "ml",
    *,
    periods: Sequence[float] = DEFAULT_PERIODS,
    interval: str | None = None,
    level: float = 0.95,
    seed: int = DEFAULT_SEED,
    column: str | None = None,
) -> Fit:
    """Fit observations, or the table in a file, as ``stormtail fit`` does.

    ``interval`` None chooses the default for the data and the method. ``column`` names one of a
    file's columns of values. Raises `InputError`, or its subclass `NoEstimateError`.
    """
    settings = FitSettings(distribution, method, interval, level, seed, tuple(map(float, periods)))
    if isinstance(data, Observations):
        return fit_record(Record.of(data), settings)
    if not isinstance(data, str | os.PathLike):
        raise InputError("Give Observations, such as Observations.exact(values), or a file’s path.")
    dataset = dataset_from(
        import_file(Path(data), ImportOptions(column=column)), Path(data), Derivation()
    )
    table = dataset.table
    if len(table.value_columns) > 1 and not table.column:
        raise AmbiguityError("There are several columns of values.", "column", table.value_columns)
    result = fit_record(read_record(table), settings)
    return with_notes(result, dataset.all_notes)
