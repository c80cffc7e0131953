"""The columns of a series that are named for durations."""

from engine.data.tables import Table
from engine.data.tables.units import duration_in, is_intensity, unit_in


def holds_intensities(table: Table, column: str) -> bool:
    own = unit_in(column)
    return is_intensity(own) if own else table.intensities or is_intensity(table.unit)


def duration_columns(table: Table) -> dict[float, str]:
    """The column for each duration, in rising order. Depths go before intensities."""
    found: dict[float, str] = {}
    for column in sorted(table.value_columns, key=lambda name: holds_intensities(table, name)):
        if minutes := duration_in(column):
            found.setdefault(minutes, column)
    return dict(sorted(found.items()))
