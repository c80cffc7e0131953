"""IDF curves and tables, as findings."""

import numpy as np

from engine.analyses.fit.curve import curve_of
from engine.analyses.idf.curves import Formula, Idf
from engine.core.arrays import Array
from engine.data.tables.units import duration_text
from engine.present.curve_sheets import confidence_text
from engine.present.findings import (
    INK,
    Axis,
    Cell,
    Chart,
    Findings,
    Layer,
    Sheet,
    band,
)
from engine.present.numbers import figure, given, in_unit


def _idf_chart(idf: Idf, title: str, values: Array, unit: str, formula: Formula | None) -> Chart:
    periods = idf.settings.periods
    layers: list[Layer] = []
    lead = periods.index(idf.settings.design_period)
    for index, period in enumerate(periods[:12]):
        if index in (0, lead):
            label = f"{confidence_text(curve_of(idf.fits[0]))} interval, {period:g} years"
            layers.insert(
                0,
                band(
                    idf.minutes,
                    np.maximum(values[1, :, index], 1e-9),
                    values[2, :, index],
                    label,
                    index,
                ),
            )
        layers.append(
            Layer(
                "line",
                idf.minutes,
                values[0, :, index],
                f"{period:g} years",
                index,
                style="solid" if index == lead else "thin",
            )
        )
        layers.append(
            Layer(
                "points",
                idf.minutes,
                values[0, :, index],
                colour=index,
                names=[f"{period:g} years"] * len(idf.minutes),
            )
        )
    if formula:
        f, smooth = formula, np.geomspace(idf.minutes[0], idf.minutes[-1], 60)
        fitted = f.a * periods[lead] ** f.m / (smooth + f.b) ** f.n
        layers.append(
            Layer("line", smooth, fitted, f"Formula, {periods[lead]:g} years", INK, style="dashed")
        )
    ticks = tuple((float(m), duration_text(m)) for m in idf.minutes)
    up = Axis(in_unit(title, unit), "log")
    return Chart(
        title,
        Axis("Duration", "log", (0.7 * idf.minutes[0], 1.3 * idf.minutes[-1]), ticks),
        up,
        tuple(layer for layer in layers if len(layer.x)),
    )


def idf_findings(idf: Idf) -> Findings:
    periods, per_hour = idf.settings.periods, f"{idf.unit}/h" if idf.unit else "per hour"
    sheets, charts = [], []
    for title, values, unit, formula in (
        ("Intensity", idf.intensities, per_hour, idf.formula),
        ("Depth", idf.depths, idf.unit, None),
    ):
        rows: list[list[Cell]] = [
            [duration_text(m), *map(figure, values[0, i])] for i, m in enumerate(idf.minutes)
        ]
        sheets.append(
            Sheet.of(in_unit(title, unit), ["Duration", *(f"{p:g} years" for p in periods)], rows)
        )
        charts.append(_idf_chart(idf, title, values, unit, formula))
    limits: list[list[Cell]] = [
        [
            duration_text(m),
            given(p),
            *map(figure, idf.depths[:, i, j]),
            *map(figure, idf.intensities[:, i, j]),
        ]
        for i, m in enumerate(idf.minutes)
        for j, p in enumerate(periods)
    ]
    header = [
        "Duration",
        "Return period (years)",
        in_unit("Depth", idf.unit),
        "Lower depth",
        "Upper depth",
    ]
    header += [in_unit("Intensity", per_hour), "Lower intensity", "Upper intensity"]
    sheets.append(Sheet.of(f"{confidence_text(curve_of(idf.fits[0]))} intervals", header, limits))
    headline, detail = (
        f"IDF for {len(idf.minutes)} durations",
        f"{idf.settings.label} for each duration.",
    )
    if f := idf.formula:
        headline = f"i = {figure(f.a).text} T^{f.m:.3f} / (d + {f.b:.2f})^{f.n:.3f}"
        detail += (
            f" In the formula, i is {per_hour.replace(idf.unit + '/h', 'in ' + per_hour)}, T in "
            f"years and d in minutes. It misses the table by {f.typical_error:.0%} typically and "
            f"{f.largest_error:.0%} at most; design from the table."
        )
    return Findings(headline, detail, tuple(sheets), tuple(charts), (*idf.crossings, *idf.notes))
