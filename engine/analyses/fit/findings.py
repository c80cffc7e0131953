"""A data set's fits as findings: the answer first, then its tables, plots and notes."""

from collections.abc import Sequence

from engine.analyses.fit import sheets as fit_sheets
from engine.analyses.fit.charts import FitCharts, time_chart
from engine.analyses.fit.class_findings import class_sheets, expected_charts
from engine.analyses.fit.questions import Rarity
from engine.analyses.fit.result import Fit, details_of
from engine.core.notes import Note
from engine.data.tables import Record
from engine.present.data_layers import DataView
from engine.present.findings import Findings, Sheet
from engine.present.numbers import figure, given, percent, with_unit


def answer(fit: Fit, by_period: bool) -> tuple[str, str]:
    """The headline, and the line below it."""
    details, show = details_of(fit), fit_sheets.rounder(fit)
    unit, confidence = details.model.record.unit, fit_sheets.confidence_text(fit)
    name, value, lower, upper = fit_sheets.leading(fit, by_period)
    headline = f"{name}: {with_unit(show(value).text, unit)}"
    kind = f"{details.interval.label} interval"
    if details.interval.is_approximate:
        kind += ", approximate"
    if not details.interval.has_limits:
        kind = "No interval"
    elif details.pending:
        headline += f", {confidence} interval …"
    elif lower is not None and upper is not None:
        headline += (
            f", {confidence} interval {show(lower).text} to {with_unit(show(upper).text, unit)}"
        )
    elif lower is not None or upper is not None:
        side, limit = ("from", lower) if upper is None else ("up to", upper)
        headline += f", {confidence} interval {side} {with_unit(show(limit).text, unit)}"
    table = details.model.record.table
    column = f"{table.value_column}: " if len(table.value_columns) > 1 else ""
    return headline, f"{column}{details.model.label}, n = {fit.n:,}. {kind}."


def fit_sheets_of(fit: Fit, by_period: bool) -> list[Sheet]:
    lead = (
        [fit_sheets.return_levels_sheet(fit)] if by_period else [fit_sheets.percentiles_sheet(fit)]
    )
    more = [] if by_period else [fit_sheets.survivor_sheet(fit)]
    return [
        *lead,
        fit_sheets.parameters_sheet(fit),
        fit_sheets.goodness_sheet(fit),
        *more,
        *class_sheets(fit),
    ]


def fit_findings(
    fits: dict[int, Fit],
    lead: int,
    by_period: bool,
    data: DataView | None,
    notes: Sequence[Note] = (),
) -> Findings:
    """``fits`` are by their place in the data set. Without ``data`` there are no charts."""
    fit = fits[lead]
    sheets = fit_sheets_of(fit, by_period)
    if len(fits) > 1:
        key = list(fits).index(lead)
        sheets.insert(
            1, fit_sheets.side_by_side_sheet("All fits", list(fits.values()), by_period, key)
        )
    charts = []
    if data is not None:
        charts = FitCharts(data, fits, lead).all(by_period) + expected_charts(fit)
        if data.record.table.kind == "series":
            charts.insert(1, time_chart(data))
    return Findings(
        *answer(fit, by_period), tuple(sheets), tuple(charts), (*details_of(fit).notes, *notes)
    )


def _period_text(period: float | None) -> str:
    return "over a billion" if period is None else figure(float(f"{period:.3g}"), 2).text


def passing(minima: bool) -> str:
    return "falling below" if minima else "passing"


def rarity_text(rarity: Rarity, record: Record, confidence: str) -> str:
    periods = risks = ""
    if rarity.has_interval:
        periods = (
            f" ({confidence} interval {_period_text(rarity.period_lower)} to "
            f"{_period_text(rarity.period_upper)})"
        )
        risks = f" ({percent(rarity.risk_lower).text} to {percent(rarity.risk_upper).text}%)"
    return (
        f"{with_unit(given(rarity.value).text, record.unit)} has a return period of "
        f"{_period_text(rarity.period)} years{periods}. The chance of "
        f"{passing(record.table.minima)} it in {rarity.life:g} years is "
        f"{percent(rarity.risk).text}%{risks}."
    )
