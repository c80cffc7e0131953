"""A table's maxima, duration by duration."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from engine.analyses.idf.settings import USE_MONONOBE
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import Note, Subject, note_kind
from engine.core.remedies import Remedy, Show
from engine.core.words import Words, listed, phrase, shortened
from engine.data.dataset import Dataset
from engine.data.tables import Record, Table, read_record
from engine.data.tables.durations import depth_of, duration_columns
from engine.data.tables.units import MINUTES_A_DAY, duration_text

COLUMNS_UNUSED = note_kind(
    "columns_unused", "info", "Not used, as they name no duration or repeat one: {columns}."
)
TAKEN_AS_DAILY = note_kind(
    "taken_as_daily",
    "caution",
    "The column “{column}” names no duration, so its values are taken as daily. If they are not, "
    "rename it, as 12 h.",
)


@dataclass(frozen=True, eq=False)
class Columns:
    """``factors`` turn each record's values into depths in the ``unit``."""

    unit: str
    minutes: Array
    records: tuple[Record, ...]
    factors: tuple[float, ...]
    notes: tuple[Note, ...]

    @property
    def names(self) -> list[str]:
        return [duration_text(minutes) for minutes in self.minutes]


@contextmanager
def naming(column: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.words, error.row, error.column or column) from None


def observed_columns(table: Table) -> dict[float, str]:
    """Where no column is named for a duration, the analysed one is taken as daily."""
    return duration_columns(table) or {float(MINUTES_A_DAY): table.value_column}


def why_no_curves(table: Table) -> str | None:
    if table.kind != "series":
        return "IDF curves need a series, with a column of maxima for each duration."
    if table.measured in ("flow", "level"):
        return f"IDF curves are for rainfall, and these values are marked as {table.measured}s."
    if table.measured == "other" and len(duration_columns(table)) < 2:
        return "IDF curves are for rainfall, and these values are not marked as rain."
    if table.minima:
        return "IDF curves are for maxima, and these values are marked as minima."
    return None


def too_few_durations(dataset: Dataset) -> InputError:
    have = "no column named for a duration"
    if columns := duration_columns(dataset.table):
        have = f"only one duration, {duration_text(*columns)}"
    if dataset.origin and dataset.origin.record.step < MINUTES_A_DAY and not dataset.table.peaks:
        cause = (
            f"IDF curves need at least two durations, and this table has {have}. Its record can "
            "give more."
        )
        return InputError(cause, remedy=Remedy("Derive more durations…", Show("derive")))
    template = (
        "IDF curves need at least two durations, and this table has {have}. Give it a column for "
        "each, named like 30 min or 6 h, or open a sub-daily record. With daily data only, take "
        "shorter durations from a rule or from ratios{flag}."
    )
    return InputError(
        phrase(template, have=have, flag=Words(" (--ratios)", "")), remedy=USE_MONONOBE
    )


def read_columns(table: Table) -> Columns:
    columns, records = observed_columns(table), []
    units, factors = zip(*(depth_of(table, *item) for item in columns.items()), strict=True)
    if len(stated := sorted(set(units) - {""})) > 1:
        raise InputError(f"The durations come in different units: {listed(stated)}.")
    for column in columns.values():
        with naming(column):
            records.append(read_record(replace(table, column=column)))
    notes = []
    if not duration_columns(table):
        notes.append(TAKEN_AS_DAILY(column=shortened(table.value_column)))
    elif unused := [name for name in table.value_columns if name not in columns.values()]:
        notes.append(COLUMNS_UNUSED(Subject.of("column", unused), columns=listed(unused)))
    return Columns(
        next(iter(stated), ""), np.array(list(columns)), tuple(records), factors, tuple(notes)
    )
