"""Turns a series or observations into a class table, so that the grouped methods apply."""

import numpy as np
from msgspec.structs import replace

from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import Note, note_kind
from engine.data.tables.cells import number_text
from engine.data.tables.record import Record
from engine.data.tables.table import Table

CENSORED_BETWEEN_EDGES = note_kind(
    "censored_between_edges",
    "caution",
    "{units:,} units were censored between edges and count as removed at the edge before, or not "
    "at all before the first. That biases the fit towards small values; edges at the censoring "
    "times avoid it.",
)


def midway_edges(record: Record) -> Array:
    """The thesis's edges, midway between adjacent values, with one at each censoring time."""
    seen = record.observations
    values = np.unique(seen.lower[seen.is_exact])
    ends = np.concatenate([seen.lower[~seen.is_exact], seen.upper[~seen.is_exact], seen.entry])
    return np.unique(np.append((values[1:] + values[:-1]) / 2, ends[np.isfinite(ends)]))


def even_edges(record: Record, classes: int = 8) -> Array:
    """Round edges across the data, as a suggestion."""
    seen = record.observations
    ends = np.concatenate([seen.lower, seen.upper])
    low, high = np.quantile(ends[np.isfinite(ends)], [0.02, 0.98])
    step = round_step((high - low) / classes or 1.0)
    return np.asarray(step * np.arange(np.floor(low / step) + 1, np.ceil(high / step)))


def round_step(step: float) -> float:
    """The nearest of 1, 2 or 5 times a power of ten."""
    choices = 10.0 ** np.floor(np.log10(step)) * np.array([1.0, 2.0, 5.0, 10.0])
    return float(choices[np.abs(np.log(choices / step)).argmin()])


def grouped(record: Record, edges: Array) -> tuple[Table, list[Note]]:
    """The class table with these inner edges, and notes on what grouping gave up.

    A class holds the values above its lower edge, up to and including its upper edge.
    """
    if record.table.peaks:
        raise InputError("Peaks cannot be grouped: classes have no threshold or rate of events.")
    if len(edges) < 2 or (np.diff(edges) <= 0).any():
        raise InputError("Give at least two edges, in rising order.")
    seen, classes = record.observations, len(edges) + 1
    bounds = np.concatenate([[-np.inf], edges, [np.inf]])
    above = seen.upper == np.inf
    lower = np.maximum(seen.lower, seen.entry)
    place = np.searchsorted(edges, seen.upper, side="left")
    if (split := ~above & (lower < bounds[place])).any():
        cause = "An edge cuts through this row’s range. Choose edges that leave it in one class."
        raise InputError(cause, int(seen.row[split.argmax()]))
    joins = np.searchsorted(bounds, seen.entry, side="left")
    if (between := bounds[joins] != seen.entry).any():
        cause = "This row enters between two edges. Every entry point must be an edge."
        raise InputError(cause, int(seen.row[between.argmax()]))
    passed = np.searchsorted(edges, lower, side="right")
    place = np.maximum(place, joins)
    # A unit censored inside a class is known to have passed its lower edge, and no more.
    last = above & (passed == len(edges))
    leaves = above & ~last & (passed > joins)
    counted, used = ~above | last, ~above | last | leaves
    count = np.bincount(place[counted], seen.count[counted], classes)
    removed = np.bincount(passed[leaves] - 1, seen.count[leaves], classes)
    entered = np.bincount(joins[used], seen.count[used], classes) * seen.is_truncated
    notes = []
    if moved := int(seen.count[above & ~last & (bounds[passed] < lower)].sum()):
        notes.append(CENSORED_BETWEEN_EDGES(units=moved))
    if not seen.is_truncated:
        # A first lower edge gives the mid-point methods their mid-point.
        smallest = lower[place == 0].min(initial=edges[0])
        bounds[0] = min(2 * edges[0] - edges[1], smallest)
        if smallest >= 0 and edges[0] > 0:
            bounds[0] = max(bounds[0], 0.0)
    columns = {
        "lower": [number_text(edge) for edge in bounds[:-1]],
        "upper": [number_text(edge) for edge in bounds[1:]],
        "count": [number_text(number) for number in count],
        "removed": [number_text(number) if number else "" for number in removed],
        "entered": [number_text(number) if number else "" for number in entered],
    }
    table = Table.of("classes", dict(columns), record.unit)
    return replace(table, minima=record.table.minima, quantity=record.table.measured), notes
