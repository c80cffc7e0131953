"""The tables of one fit, or of several side by side."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from engine.analyses.fit.result import Fit, details_of
from engine.data.tables.grouping import even_edges
from engine.present.findings import Cell, Number, Sheet
from engine.present.numbers import BLANK, figure, given, in_unit, p_value

Rounder = Callable[[float | None], Number]

_PARAMETER_LABELS = {"lambda": "λ", "alpha": "α"}
_STATISTICS = (
    ("aicc", "AICc", None),
    ("bic", "BIC", None),
    ("pearson_chi2", "Pearson chi-square", ("pearson_df", "pearson_p_value")),
    ("lr_chi2", "Likelihood-ratio chi-square", ("pearson_df", "lr_p_value")),
    ("wald_chi2", "Wald chi-square", ("df", "wald_p_value")),
    ("discrepancy", "Discrepancy, Wald/n", None),
    ("anderson_darling", "Anderson–Darling A²", None),
    ("kolmogorov_smirnov", "Kolmogorov–Smirnov D", None),
    ("slsc", "SLSC", None),
)


def rounder(fit: Fit) -> Rounder:
    """Four digits, and more where the values differ only in their later ones."""
    model = details_of(fit).model
    quartiles = model.dist.level(-np.log([0.75, 0.25]), model.parameters)
    width = float(quartiles[1] - quartiles[0])
    decimals = 1 - math.floor(math.log10(width)) if 0 < width < math.inf else 0
    return lambda value: figure(value, 4, max(decimals, 0))


def fit_label(fit: Fit) -> str:
    return details_of(fit).model.label


def confidence_text(fit: Fit) -> str:
    return f"{100 * details_of(fit).settings.level:g}%"


def _limit_headers(fit: Fit) -> list[str]:
    return [f"Lower {confidence_text(fit)}", f"Upper {confidence_text(fit)}"]


def period_label(fit: Fit) -> str:
    record = details_of(fit).model.record
    return "Return period" + (" (years)" if record.table.kind != "observations" else "")


def return_levels_sheet(fit: Fit) -> Sheet:
    details, show = details_of(fit), rounder(fit)
    record, scale = details.model.record, fit.parameters["scale"]
    exact_unit = record.unit if details.model.dist.log_base is None else "of the logarithm"
    header = [period_label(fit), in_unit("Level", record.unit), *_limit_headers(fit)]
    header += [in_unit("Root mean squared error", exact_unit), "MSE/scale²"]
    rows = [
        [
            given(r.period),
            *map(show, (r.level, r.lower, r.upper)),
            figure(r.mse_factor and scale * math.sqrt(r.mse_factor), 3),
            figure(r.mse_factor),
        ]
        for r in fit.return_levels
    ]
    caption = "Each level is undershot once in its period, on average." * record.table.minima
    key = details.settings.periods.index(details.settings.design_period)
    return Sheet.of("Return levels", header, rows, caption, key)


def percentiles_sheet(fit: Fit) -> Sheet:
    show, unit = rounder(fit), details_of(fit).model.record.unit
    rows = [[given(p.percent), *map(show, (p.value, p.lower, p.upper))] for p in fit.percentiles]
    key = next((i for i, p in enumerate(fit.percentiles) if p.percent == 50), None)
    header = ["Percentile (%)", in_unit("Value", unit), *_limit_headers(fit)]
    return Sheet.of("Percentiles", header, rows, key_row=key)


def parameters_sheet(fit: Fit) -> Sheet:
    details = details_of(fit)
    pairs = {name: (value, fit.standard_errors[name]) for name, value in fit.parameters.items()}
    rows: list[list[Cell]] = []
    for name, (value, error) in {**pairs, **details.rate_form}.items():
        decimals = max(0, 1 - math.floor(math.log10(error))) if error else 0
        limits = details.parameter_limits.get(name, (None, None))
        shown = [figure(number, 5, decimals) for number in (value, *limits)]
        rows.append([_PARAMETER_LABELS.get(name, name), shown[0], figure(error, 3), *shown[1:]])
    header = ["Parameter", "Estimate", "Standard error", *_limit_headers(fit)]
    return Sheet.of("Parameters", header, rows, details.model.dist.convention)


def _verdict(fit: Fit) -> str:
    p = fit.statistics.get("wald_p_value")
    p = fit.statistics.get("pearson_p_value") if p is None else p
    if p is None:
        return "Smaller distances mean a closer fit; comparing models gives their p-values."
    verdict = (
        "The counts contradict this distribution"
        if p < 0.05
        else "The counts agree with this distribution"
    )
    aside = (
        " The thesis calls a discrepancy under 0.05 good, but small true samples often miss that."
    )
    return f"{verdict} (p {'< 0.001' if p < 0.001 else f'= {p:.3f}'})." + aside * (
        "discrepancy" in fit.statistics
    )


def goodness_sheet(fit: Fit) -> Sheet:
    found = fit.statistics
    rows: list[list[Cell]] = [["Log-likelihood", figure(fit.log_likelihood, 4, 2), BLANK, BLANK]]
    for key, label, test in _STATISTICS:
        if found.get(key) is not None:
            df, p = (given(found[test[0]]), p_value(found[test[1]])) if test else (BLANK, BLANK)
            rows.append([label, figure(found[key], 3, 2), df, p])
    return Sheet.of(
        "Goodness of fit",
        ["Statistic", "Value", "Degrees of freedom", "p-value"],
        rows,
        _verdict(fit),
    )


def survivor_sheet(fit: Fit) -> Sheet:
    model = details_of(fit).model
    record, dist = model.record, model.dist
    times = np.unique(np.concatenate([c.upper for c in record.cohorts] or [even_edges(record, 10)]))
    with np.errstate(all="ignore"):
        log_sf = dist.log_sf(times, model.parameters)
        columns = (
            np.exp(log_sf),
            np.exp(dist.log_pdf(times, model.parameters) - log_sf),
            np.expm1(-log_sf),
        )
    rows = [
        [given(time), *map(figure, values)] for time, *values in zip(times, *columns, strict=True)
    ]
    header = [in_unit("Time", record.unit), "Survivor S", "Hazard", "Odds of failure, (1 − S)/S"]
    return Sheet.of("Survivor", header, rows)


def side_by_side_sheet(
    title: str, fits: Sequence[Fit], by_period: bool, key_row: int | None = None
) -> Sheet:
    """One row for each fit, with the leading figure and its interval first."""
    first, rows = fits[0], []
    show, unit = rounder(first), details_of(first).model.record.unit
    for fit in fits:
        _, value, lower, upper = leading(fit, by_period)
        parameters = (
            figure(fit.parameters.get(name), 5) for name in ("location", "scale", "shape")
        )
        interval = details_of(fit).interval.label if lower is not None or upper is not None else ""
        likelihood, pearson = (
            figure(fit.log_likelihood, 4, 2),
            figure(fit.statistics.get("pearson_chi2")),
        )
        row: list[Cell] = [fit_label(fit), show(value), show(lower), show(upper), interval]
        rows.append([*row, *parameters, likelihood, pearson])
    header = [
        "Fit",
        in_unit(leading(first, by_period)[0], unit),
        *_limit_headers(first),
        "Interval",
    ]
    header += ["Location", "Scale", "Shape", "Log-likelihood", "Pearson χ²"]
    return Sheet.of(title, header, rows, key_row=key_row)


def leading(fit: Fit, by_period: bool) -> tuple[str, float, float | None, float | None]:
    """The figure that comes first: its name, its value and its limits."""
    settings = details_of(fit).settings
    if by_period or not fit.percentiles:
        level = fit.return_levels[settings.periods.index(settings.design_period)]
        low = " low" * details_of(fit).model.record.table.minima
        return f"{level.period:g}-year{low}", level.level, level.lower, level.upper
    middle = min(fit.percentiles, key=lambda item: abs(item.percent - 50))
    name = "Median" if middle.percent == 50 else f"{middle.percent:g}% percentile"
    return name, middle.value, middle.lower, middle.upper
