"""IDF curves and tables, as findings."""

from collections.abc import Sequence

import numpy as np

from engine.analyses.idf.charts import agreement_chart, curves_chart
from engine.analyses.idf.curves import Idf
from engine.analyses.idf.formulas import FORMS, Formula, PeriodFormula
from engine.analyses.idf.one_model import OneModel
from engine.analyses.idf.separate import Separate
from engine.core.arrays import Array
from engine.core.notes import Note
from engine.data.tables.units import duration_text
from engine.present.findings import Cell, Findings, Sheet
from engine.present.numbers import decimals, figure, given, in_unit, p_value, percent, with_unit
from engine.stats.intervals import interval_named

_SCALING_PARAMETERS = {
    "location": "Location",
    "scale": "Scale",
    "shape": "Shape",
    "exponent": "Exponent η",
    "offset": "Offset θ (h)",
}


def per_hour(unit: str) -> str:
    return f"{unit}/h" if unit else "per hour"


def depth_text(idf: Idf, depth: float, lower: float, upper: float) -> str:
    """With its interval, if it has one."""
    text, confidence = with_unit(figure(depth).text, idf.unit), f"{100 * idf.settings.level:g}%"
    if np.isfinite([lower, upper]).all():
        return (
            f"{text}, {confidence} interval {figure(lower).text} to "
            f"{with_unit(figure(upper).text, idf.unit)}"
        )
    is_coming = idf.is_pending and interval_named(idf.settings.interval or "bootstrap").has_limits
    return f"{text}, {confidence} interval …" if is_coming else text


def source_text(idf: Idf) -> str:
    if idf.model:
        return f"{idf.model.label}, {idf.model.fit.problem.maxima.years} years."
    if len(idf.columns.minutes) == 1:
        return f"{idf.settings.label} for {idf.columns.names[0]}."
    return f"{idf.settings.label} for each duration."


def _detail(idf: Idf) -> str:
    minutes, lead = idf.lead
    at = np.array([minutes])
    intensity = figure(idf.depths_at(at)[0, lead] * 60 / minutes).text
    parts = [
        f"That is {intensity} {per_hour(idf.unit)}.",
        source_text(idf),
        idf.steps(minutes, lead).sentence(),
    ]
    if idf.alone and minutes in idf.columns.minutes:
        own = figure(idf.alone.depths(at)[0, lead] * idf.adjuster.factors(at)[0]).text
        parts.append(f"Fitted alone, {duration_text(minutes)} gives {with_unit(own, idf.unit)}.")
    return " ".join(filter(None, parts))


def _table(idf: Idf, title: str, values: Array) -> Sheet:
    rows: list[list[Cell]] = [
        [duration_text(m), *map(figure, row)] for m, row in zip(idf.minutes, values, strict=True)
    ]
    header = ["Duration", *(f"{period:g} years" for period in idf.settings.periods)]
    return Sheet.of(title, header, rows, key_row=idf.minutes.tolist().index(idf.lead[0]))


def _intervals_sheet(idf: Idf) -> Sheet:
    rows: list[list[Cell]] = [
        [
            duration_text(m),
            given(p),
            *map(figure, [*idf.depths[:, i, j], *idf.intensities[:, i, j]]),
        ]
        for i, m in enumerate(idf.minutes)
        for j, p in enumerate(idf.settings.periods)
    ]
    period = "Recurrence interval (years)" if idf.adjuster.is_partial else "Return period (years)"
    header = ["Duration", period, in_unit("Depth", idf.unit), "Lower depth", "Upper depth"]
    header += [in_unit("Intensity", per_hour(idf.unit)), "Lower intensity", "Upper intensity"]
    return Sheet.of(f"{100 * idf.settings.level:g}% intervals", header, rows)


def _factors_sheets(idf: Idf) -> list[Sheet]:
    """The steps of every duration, where they are not all the same."""
    (read_at, ratios), lead = idf.anchors(idf.minutes), idf.lead[1]
    factors = {"Ratio": ratios} if (ratios != 1).any() else {}
    factors |= {step.label: step.factors(idf.minutes) for step in idf.adjuster.steps}
    if not any(np.ptp(column) for column in factors.values()):
        return []
    fitted = idf.source.depths(read_at)[:, lead]
    rows: list[list[Cell]] = [
        [
            duration_text(m),
            figure(fitted[i]),
            *(decimals(column[i], 3) for column in factors.values()),
            figure(idf.depths[0, i, lead]),
        ]
        for i, m in enumerate(idf.minutes)
    ]
    header = ["Duration", in_unit("Fitted", idf.unit), *factors, in_unit("Design depth", idf.unit)]
    return [
        Sheet.of(
            "Factors",
            header,
            rows,
            f"The depths are those of {idf.settings.design_period:g} years.",
        )
    ]


def _agreement_sheet(idf: Idf, model: OneModel, alone: Separate) -> Sheet:
    columns, lead = idf.columns, idf.lead[1]
    modelled, own = model.depths(columns.minutes)[:, lead], alone.table[:, :, lead]
    rows: list[list[Cell]] = [
        [
            name,
            given(alone.fits[i].n),
            figure(modelled[i]),
            *map(figure, own[:, i]),
            decimals(100 * (modelled[i] / own[0, i] - 1), 1),
            model.miss_text(i) or "agrees",
        ]
        for i, name in enumerate(columns.names)
    ]
    header = [
        "Duration",
        "Years",
        in_unit("Model", idf.unit),
        in_unit("Alone", idf.unit),
        "Lower",
        "Upper",
        "Difference (%)",
        "The model",
    ]
    caption = (
        f"Fitted depths of {idf.settings.design_period:g} years. The model disagrees where it is "
        "off by 5% and two standard errors, at 2, 10 or 100 years."
    )
    return Sheet.of("Against each duration", header, rows, caption)


def _model_sheet(idf: Idf, model: OneModel) -> Sheet:
    rows: list[list[Cell]] = [
        [_SCALING_PARAMETERS[name], figure(value, 5), figure(error, 3)]
        for name, (value, error) in model.parameters().items()
    ]
    caption = (
        "Of the 1-hour intensity, "
        f"{per_hour(idf.unit) if not idf.unit else 'in ' + per_hour(idf.unit)}. For d hours, the "
        "location and the scale are multiplied by ((d + θ)/(1 + θ))^−η."
    )
    if (p := model.offset_p_value) is not None:
        caption += (
            f" The offset {'is' if p < 0.05 else 'is not clearly'} needed (p-value "
            f"{p_value(p).text})."
        )
    return Sheet.of("Model", ["Parameter", "Estimate", "Standard error"], rows, caption)


def _formulas_sheet(idf: Idf, each: Sequence[PeriodFormula], whole: Formula | None) -> Sheet:
    rows: list[list[Cell]] = [
        [
            FORMS[f.form],
            given(f.period),
            figure(f.a, 5),
            figure(f.b, 4),
            decimals(f.n, 4),
            percent(f.largest_error),
        ]
        for form in FORMS
        for f in each
        if f.form == form
    ]
    span = " to ".join(duration_text(minutes) for minutes in idf.minutes[[0, -1]])
    caption = f"i is {'in ' * bool(idf.unit)}{per_hour(idf.unit)} and d in minutes, from {span}."
    if (f := whole) and len(idf.settings.periods) > 3:
        caption += (
            f" Over the table’s periods T, i = {figure(f.a).text} T^{f.m:.3f}/(d + "
            f"{f.b:.2f})^{f.n:.3f} "
            f"misses by {f.largest_error:.0%} at most."
        )
    return Sheet.of("Formulas", ["Form", "Years", "a", "b", "n", "Largest miss (%)"], rows, caption)


def idf_findings(
    idf: Idf,
    each: Sequence[PeriodFormula],
    whole: Formula | None,
    notes: tuple[Note, ...],
    draws: bool,
) -> Findings:
    (minutes, lead), rate = idf.lead, per_hour(idf.unit)
    sheets = [
        _table(idf, in_unit("Intensity", rate), idf.intensities[0]),
        _table(idf, in_unit("Depth", idf.unit), idf.depths[0]),
        _intervals_sheet(idf),
        *idf.steps(minutes, lead).sheets(),
        *_factors_sheets(idf),
    ]
    charts = (
        [curves_chart(idf, "Intensity", rate, True), curves_chart(idf, "Depth", idf.unit, False)]
        if draws
        else []
    )
    if idf.model and idf.alone:
        sheets.append(_agreement_sheet(idf, idf.model, idf.alone))
        charts += [agreement_chart(idf, idf.model, idf.alone)] * draws
    sheets += [_model_sheet(idf, idf.model)] if idf.model else []
    sheets += [_formulas_sheet(idf, each, whole)] if each else []
    depths = idf.depths[:, idf.minutes.tolist().index(minutes), lead]
    headline = (
        f"{idf.settings.design_period:g}-year, {duration_text(minutes)}: {depth_text(idf, *depths)}"
    )
    all_clear = (
        "The model agrees with every duration’s own fit."
        if idf.model
        else "The curves do not cross."
    )
    return Findings(
        headline, _detail(idf), tuple(sheets), tuple(charts), notes, all_clear=all_clear
    )
