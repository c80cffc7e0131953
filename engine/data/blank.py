"""A new data set, to type into."""

from collections.abc import Sequence

from msgspec.structs import replace

from engine.data.dataset import Dataset
from engine.data.recommended import with_recommended_fits
from engine.data.tables import Table
from engine.data.tables.quantity import Quantity
from engine.data.tables.table import KIND_LABELS
from engine.data.tables.units import duration_text
from engine.data.tables.years import parse_years

USUAL_DURATIONS = "5min, 10min, 15min, 30min, 1h, 2h, 6h, 12h, 24h"
USUAL_UNITS: dict[Quantity, tuple[str, ...]] = {
    "rain": ("mm", "in", "mm/h", "in/h"),
    "flow": ("m3/s", "cfs", "l/s", "ML/day"),
    "level": ("m", "ft", "cm"),
    "other": ("",),
}


def new_series(
    name: str,
    quantity: Quantity,
    minima: bool,
    unit: str,
    first_year: str,
    durations: Sequence[int],
) -> Dataset:
    """With ``durations``, in minutes, it has a column for each."""
    if first_year:
        parse_years(first_year)
    columns: dict[str, Sequence[str]] = {duration_text(minutes): () for minutes in durations}
    table = Table.of("series", {"year": [first_year] if first_year else [], **columns}, unit)
    table = replace(table, quantity=quantity, minima=minima)
    return with_recommended_fits(Dataset(name or KIND_LABELS["series"], table))
