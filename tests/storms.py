"""Made-up maxima that follow one model across durations."""

import numpy as np
from scipy import special, stats

from engine.data.dataset import Dataset
from engine.data.tables import Table
from engine.data.tables.units import duration_text
from engine.stats.scaling.likelihood import Maxima

TRUTH = {"location": 20.0, "scale": 5.5, "shape": 0.1, "exponent": 0.75, "offset": 0.07}
MINUTES = np.array([5, 10, 15, 30, 60, 120, 360, 720, 1440])


def law_of(parameters, hours):
    """Of the intensity, as SciPy has it."""
    offset = parameters["offset"]
    factor = ((hours + offset) / (1 + offset)) ** -parameters["exponent"]
    return stats.genextreme(
        -parameters["shape"], parameters["location"] * factor, parameters["scale"] * factor
    )


def scaled_intensities(parameters, hours, chances):
    return law_of(parameters, hours).ppf(chances)


def drawn_intensities(years=40, minutes=MINUTES, seed=1, **changes):
    """Neighbouring durations share their storms."""
    apart = np.abs(np.log(minutes[:, None] / minutes))
    normal = np.random.default_rng(seed).multivariate_normal(0 * minutes, 0.8**apart, years)
    return scaled_intensities(TRUTH | changes, minutes / 60, special.ndtr(normal))


def complete_maxima(hours, intensities):
    year, duration = np.nonzero(np.isfinite(intensities))
    return Maxima(hours, intensities[year, duration], intensities[year, duration], duration, year)


def depth_table(intensities, minutes=MINUTES, unit="mm"):
    columns = {"year": [str(1950 + row) for row in range(len(intensities))]}
    for length, values in zip(minutes, intensities.T, strict=True):
        columns[duration_text(length)] = [repr(float(value * length / 60)) for value in values]
    return Table.of("series", columns, unit)


def as_csv(table):
    rows = zip(*(column.cells for column in table.columns), strict=True)
    return "\n".join(map(",".join, [table.names, *rows]))


def drawn_dataset(*arguments, **more):
    return Dataset("Made up", depth_table(drawn_intensities(*arguments, **more)))
