"""A data set's fits as findings: the answer first, then its tables, plots and notes."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.analyses.fit.class_findings import class_sheets, expected_charts
from engine.analyses.fit.curve import curve_of
from engine.analyses.fit.design import steps_of
from engine.analyses.fit.flood_listing import listing_sheets
from engine.analyses.fit.prior_findings import shape_charts
from engine.analyses.fit.result import Fit, details_of, unadjusted
from engine.analyses.fit.sheets import (
    goodness_sheet,
    levels_sheet,
    parameters_sheet,
    side_by_side_sheet,
)
from engine.core.notes import Note
from engine.core.words import shortened
from engine.data.tables.grouping import even_edges
from engine.present.curve_charts import CurveCharts
from engine.present.curve_sheets import percentiles_sheet, survivor_sheet
from engine.present.curve_text import headline
from engine.present.data_layers import DataView
from engine.present.findings import Findings, Sheet
from engine.present.time_chart import time_chart
from engine.stats.estimators.ema import PEAKFQ


def _detail(fit: Fit) -> str:
    """The line below the headline."""
    model, interval = details_of(fit).model, details_of(fit).interval
    kind = f"{interval.label} interval" if interval.has_limits else "No interval"
    if interval.is_approximate:
        kind += ", approximate"
    if model.floods and model.floods.regional:
        kind += f". The skew of {model.parameters[2]:.3f} is by the rule of {PEAKFQ}".replace(
            "-", "−"
        )
    text = f"{model.label}, n = {fit.n:,}. {kind}."
    return f"{text} {steps.sentence()}" if (steps := steps_of(fit)) else text


def fit_sheets_of(fit: Fit, by_period: bool, plotting_position: str) -> list[Sheet]:
    of_the_model = [parameters_sheet(fit), goodness_sheet(fit)]
    of_the_model[1:1] = listing_sheets(details_of(fit).model, plotting_position)
    if steps := steps_of(fit):
        of_the_model[:0] = steps.sheets()
    if by_period:
        return [levels_sheet(fit), *of_the_model, *class_sheets(fit)]
    curve, record = curve_of(fit), details_of(fit).model.record
    times = np.unique(np.concatenate([c.upper for c in record.cohorts] or [even_edges(record, 10)]))
    survivor = survivor_sheet(curve, times)
    return [percentiles_sheet(curve), *of_the_model, survivor, *class_sheets(fit)]


def charts_of(data: DataView, fits: Mapping[int, Fit], lead: int) -> CurveCharts:
    cohorts = details_of(fits[lead]).cohorts
    curves = {colour: curve_of(unadjusted(fit)) for colour, fit in fits.items()}
    adjusted = details_of(fits[lead]).adjusted
    design = curve_of(fits[lead]).quantiles if adjusted and adjusted.factor != 1 else None
    return CurveCharts(data, curves, lead, bool(cohorts and cohorts.histogram), design)


def fit_findings(
    fits: dict[int, Fit],
    lead: int,
    by_period: bool,
    data: DataView | None,
    notes: Sequence[Note] = (),
    plotting_position: str = "weibull",
) -> Findings:
    """``fits`` are by their place in the data set. Without ``data`` there are no charts."""
    fit = fits[lead]
    sheets = fit_sheets_of(fit, by_period, plotting_position)
    if len(fits) > 1:
        key = list(fits).index(lead)
        sheets.insert(1, side_by_side_sheet("All fits", list(fits.values()), by_period, key))
    charts = []
    if data is not None:
        model = details_of(fit).model
        data = data.as_fitted(model.lows.threshold, model.lows.floods if model.floods else None)
        charts = charts_of(data, fits, lead).all(by_period) + expected_charts(fit)
        if data.record.table.kind == "series":
            charts.insert(1, time_chart(data))
        charts[2:2] = shape_charts(details_of(fit).model, lead)
    table = details_of(fit).model.record.table
    column = f"for {shortened(table.value_column)}" if len(table.value_columns) > 1 else ""
    return Findings(
        headline(curve_of(fit), by_period, column),
        _detail(fit),
        tuple(sheets),
        tuple(charts),
        (*details_of(fit).notes, *notes),
    )
