"""Made-up daily and sub-daily records."""

import numpy as np

from engine.data.tables.quantity import quantity_of_unit
from engine.data.timeseries.derivation import Derivation
from engine.data.timeseries.maxima import annual_maxima
from engine.data.timeseries.regular import regular

DAY = 1440


def record(values, start="2000-01-01", step=DAY, unit="mm"):
    minutes = np.datetime64(start, "m").astype(int) + step * np.arange(len(values))
    return regular(
        minutes,
        np.array(values, float),
        np.arange(len(values)) + 2,
        unit,
        quantity=quantity_of_unit(unit),
    )[0]


def with_rain(days, rain, start="2000-01-01"):
    values = np.zeros(days)
    for date, depth in rain.items():
        values[(np.datetime64(date) - np.datetime64(start)).astype(int)] = depth
    return values


def by_year(series, **settings):
    maxima = annual_maxima(series, Derivation(**settings))
    return {
        int(year): value
        for year, value, kept in zip(maxima.years, maxima.values[0], maxima.kept, strict=True)
        if kept
    }
