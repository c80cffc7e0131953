"""Reads the two kinds of table whose rows stand alone: progressive and observations."""

import numpy as np

from engine.core.notes import note_kind
from engine.core.remedies import Remedy, Show
from engine.data.tables.cells import CellReader, filled
from engine.data.tables.classes import are_adjacent
from engine.data.tables.record import Record
from engine.data.tables.table import Table
from engine.stats.samples.observations import Observations

READ_LITERALLY = note_kind(
    "read_literally",
    "caution",
    "The rows are adjacent, but were read literally: the first range starts at {start:g}, and "
    "smaller values could have been seen but were not. If the first class takes everything below "
    "it, read the table as classes{flag}; if nothing below it could be observed, give an entry "
    "point.",
)


def read_progressive(table: Table) -> Record:
    reader = CellReader(table)
    values, removed = reader.numbers("value"), np.nan_to_num(reader.counts("removed"))
    reader.complain(
        np.isnan(values) & (removed > 0), "value", "Units are removed at a value; give it."
    )
    reader.raise_problems()
    rows = np.flatnonzero(filled(values))
    rising = rows[np.argsort(values[rows], kind="stable")]
    at_risk = np.full(table.rows, np.nan)
    at_risk[rising] = np.cumsum((1 + removed[rising])[::-1])[::-1]
    observations = Observations(
        np.tile(values[rows], 2),
        np.append(values[rows], np.full(len(rows), np.inf)),
        np.append(np.ones(len(rows)), removed[rows]),
        row=np.tile(rows, 2),
    )
    return Record(table, observations, at_risk=at_risk)


def read_observations(table: Table) -> Record:
    reader = CellReader(table)
    lower, upper = reader.numbers("lower", open_end="-inf"), reader.numbers("upper", open_end="inf")
    count, entry = reader.counts("count"), reader.numbers("entry", open_end="-inf")
    reader.raise_problems()
    rows = np.flatnonzero(filled(lower, upper, count, entry))
    lower, entry = (np.where(np.isnan(a[rows]), -np.inf, a[rows]) for a in (lower, entry))
    upper = np.where(np.isnan(upper[rows]), np.inf, upper[rows])
    observations = Observations(lower, upper, np.nan_to_num(count[rows], nan=1.0), entry, row=rows)
    notes = []
    if are_adjacent(lower, upper) and (first := lower.min()) not in (0.0, -np.inf):
        remedy = Remedy("Read as classes", Show("as_classes"), "--table classes")
        notes.append(READ_LITERALLY(remedy=remedy, start=first))
    return Record(table, observations, tuple(notes))
