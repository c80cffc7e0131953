"""Tables as typed, and the readers that turn each kind into a `Record`."""

from engine.data.tables.classes import read_classes
from engine.data.tables.lifetimes import read_observations, read_progressive
from engine.data.tables.record import Record
from engine.data.tables.series import read_series
from engine.data.tables.table import Table

_READERS = {
    "series": read_series,
    "progressive": read_progressive,
    "classes": read_classes,
    "observations": read_observations,
}


def read_record(table: Table) -> Record:
    """Reduce the table to observations, or raise `InputError` with every bad cell."""
    return _READERS[table.kind](table)


__all__ = ["Record", "Table", "read_record"]
