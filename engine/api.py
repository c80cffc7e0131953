"""The functions that `engine` exports. Their signatures are a public contract."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from engine.analyses.fit.design import LevelAdjuster
from engine.analyses.fit.fitting import fit_record
from engine.analyses.fit.gumbel_caution import gumbel_cautions
from engine.analyses.fit.result import Fit, with_notes
from engine.core.errors import InputError
from engine.core.options import text_of
from engine.data.derived import notes_on
from engine.data.files.options import ImportOptions
from engine.data.loading import Loading, check_one_column
from engine.data.tables import Record, read_record
from engine.project.opening import open_dataset
from engine.stats.samples.observations import Observations
from engine.stats.settings import FitSettings, changed


def fit(
    data: Observations | str | os.PathLike[str],
    distribution: str | None = None,
    method: str | None = None,
    *,
    periods: Sequence[float] | None = None,
    interval: str | None = None,
    level: float | None = None,
    seed: int | None = None,
    column: str | None = None,
    dataset: str | None = None,
    unit: str | None = None,
    options: Mapping[str, str] | None = None,
) -> Fit:
    """Fit observations, the table in a file, or a project's data set, as ``stormtail fit`` does.

    What is left as None has the command's default: ``gumbel_max`` by ``ml``, with the interval that
    suits them, or for a project its first fit. ``column`` names one of several columns of values,
    ``dataset`` one of a project's data sets, and ``unit`` the unit where a file does not.
    ``options`` are the method's own flags, such as ``{"prior": "flat"}``. Raises `InputError`, or
    its subclass `NoEstimateError`.
    """
    asked = {
        "distribution": distribution,
        "method": method,
        "periods": None if periods is None else tuple(map(float, periods)),
        "interval": interval,
        "level": level,
        "seed": seed,
    }
    texts = {name: text_of(value) for name, value in (options or {}).items()}
    if isinstance(data, Observations):
        return fit_record(Record.of(data), changed(FitSettings(), texts, **asked))
    if not isinstance(data, str | os.PathLike):
        raise InputError("Give Observations, such as Observations.exact(values), or a file’s path.")
    chosen = open_dataset(
        Path(data), Loading(ImportOptions(column=column, unit=unit)), dataset
    ).dataset
    check_one_column(chosen)
    settings, design = changed(chosen.fits[0], texts, **asked), LevelAdjuster.of(chosen)
    result = fit_record(read_record(chosen.table), design.to_fit(settings))
    notes = (*gumbel_cautions(chosen, result), *notes_on(chosen))
    return with_notes(design.adjusted(result, settings.periods), notes)
