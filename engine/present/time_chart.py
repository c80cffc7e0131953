"""A series in time."""

from collections.abc import Sequence

import numpy as np

from engine.data.tables.years import parse_years
from engine.present.data_layers import DataView
from engine.present.findings import Axis, Chart, Layer


def time_chart(
    data: DataView, extra: Sequence[Layer] = (), title: str = "In time", caption: str = ""
) -> Chart:
    """A series in the order of its years, or of its rows."""
    record = data.record
    dated = record.years is not None and not np.isnan(record.years[record.observations.row]).any()
    times = (
        record.years
        if record.years is not None and dated
        else np.arange(1.0, record.table.rows + 1)
    )
    layers = [layer for kind in data.marks for layer in kind.layers(times[kind.rows], data.names)]
    seen = record.observations
    for index in np.flatnonzero(seen.count > 1)[:100]:
        first, last, _ = parse_years(record.table.cells("year")[seen.row[index]])
        layers.append(
            Layer("line", np.array([first, last], float), seen.upper[[index, index]], colour=4)
        )
    low, high = data.span
    height = Axis(record.quantity, span=(low, high))
    return Chart(
        title, Axis("Year" if dated else "Row", "year"), height, (*extra, *layers), caption
    )
