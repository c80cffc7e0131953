"""A study's summaries, and the linear weights, as findings."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np

from engine import limits
from engine.distributions import distribution_named
from engine.errors import InputError
from engine.estimators import estimator_named
from engine.estimators.linear import LinearWeights
from engine.present.findings import (
    FAINT,
    SYMBOLS,
    Axis,
    Cell,
    Chart,
    Findings,
    Layer,
    Number,
    Sheet,
    whiskers,
)
from engine.present.numbers import BLANK, figure, given, percent
from engine.simulation.study import StudyResult, Summary


def quantity_label(name: str) -> str:
    if name.startswith("level_"):
        return f"{name.removeprefix('level_')}-year level"
    return {"lambda": "λ", "alpha": "α"}.get(name, name.capitalize())


def _study_sheet(title: str, summaries: Sequence[Summary]) -> Sheet:
    header = [
        "Design",
        "n",
        "Method",
        "Mean",
        "Bias",
        "± s.e.",
        "Biased",
        "MSE",
        "± s.e. ",
        "No estimate",
    ]
    header += [
        "Interval",
        "Covers (%)",
        "± s.e. (%)",
        "Truth below (%)",
        "Truth above (%)",
        "No interval",
    ]
    rows: list[list[Cell]] = [
        [
            s.design,
            given(s.n),
            estimator_named(s.method).short_label,
            figure(s.mean),
            figure(s.bias, 3),
            figure(s.bias_se, 2),
            ("high" if (s.bias or 0) > 0 else "low") if s.significantly_biased else "no",
            figure(s.mse),
            figure(s.mse_se, 2),
            given(s.failed),
            s.interval * (s.interval != "none"),
            *map(percent, (s.coverage, s.coverage_se, s.truth_below, s.truth_above)),
            given(s.no_interval) if s.no_interval else BLANK,
        ]
        for s in summaries
    ]
    caption = (
        f"The truth is {figure(summaries[0].truth, 5).text}. Standard errors are those of the "
        "simulation. “Biased” means more than three of them from the truth. Samples with no "
        "estimate are counted, not redrawn."
    )
    return Sheet.of(title, header, rows, caption)


def _study_chart(
    title: str, quantity: str, summaries: Sequence[Summary], target: float | None
) -> Chart:
    """Each cell of the grid has a place along the axis, and each method a colour."""
    field, cells = title.lower(), list(dict.fromkeys((s.design, s.n) for s in summaries))
    designs, methods = (
        list(dict.fromkeys(getattr(s, name) for s in summaries)) for name in ("design", "method")
    )
    layers, ends = [], np.array([-0.5, len(cells) - 0.5])
    if target is not None:
        layers.append(Layer("line", ends, np.full(2, target), colour=FAINT, style="dashed"))
    for index, method in enumerate(methods):
        own = [s for s in summaries if s.method == method]
        x = np.array([cells.index((s.design, s.n)) for s in own]) + 0.6 * (
            (index + 0.5) / len(methods) - 0.5
        )
        value, error = (
            np.array([getattr(s, name) for s in own], float) for name in (field, f"{field}_se")
        )
        names = [f"{method}, {s.design}, n = {s.n}" for s in own]
        label = estimator_named(method).short_label
        layers += [
            whiskers(x, value - 2 * error, value + 2 * error, index),
            Layer("points", x, value, label, index, SYMBOLS[index % len(SYMBOLS)], names=names),
        ]
    letters = {design: chr(ord("A") + i % 26) for i, design in enumerate(designs)}
    ticks = tuple(
        (float(i), f"{letters[d]}, {n}" if len(designs) > 1 else str(n))
        for i, (d, n) in enumerate(cells)
    )
    key = "  ".join(f"{letter}: {design}." for design, letter in letters.items()) * (
        len(designs) > 1
    )
    across = Axis(
        "Design and n" if len(designs) > 1 else "n",
        span=(-0.5, len(cells) - 0.5),
        ticks=ticks,
    )
    return Chart(
        title,
        across,
        Axis(f"{title}: {quantity}"),
        tuple(layers),
        f"Bars are two standard errors. {key}".strip(),
    )


def study_findings(
    result: StudyResult, quantity: str | None = None, is_running: bool = False
) -> Findings:
    """A table for each quantity, and charts for one: by default the first return level."""
    settings, by_quantity = result.settings, dict[str, list[Summary]]()
    for summary in result.summaries:
        by_quantity.setdefault(summary.quantity, []).append(summary)
    if not by_quantity:
        return Findings("No replicates yet")
    order = sorted(by_quantity, key=lambda name: not name.startswith("level"))
    lead = quantity if quantity in by_quantity else order[0]
    sheets = tuple(_study_sheet(quantity_label(name), by_quantity[name]) for name in order)
    own, label = by_quantity[lead], quantity_label(lead)
    charts = [_study_chart("MSE", label, own, None), _study_chart("Bias", label, own, 0.0)]
    if settings.interval != "none":
        charts.append(_study_chart("Coverage", label, own, settings.level))
    done = min(summary.replicates for summary in own)
    headline = f"{settings.replicates:,} replicates in {result.seconds:.1f} s"
    if not result.finished:
        headline = (
            f"{'Running' if is_running else 'Unfinished'}: {done:,} of {settings.replicates:,} "
            "replicates"
        )
    dist = distribution_named(settings.distribution)
    truth = (
        f"location {settings.location:g}, scale {settings.scale:g}"
        + f", shape {settings.shape:g}" * dist.has_shape
    )
    notes = list(result.notes)
    if failed := sum(summary.failed for summary in own):
        notes.append(
            f"{failed:,} fits had no estimate. They are counted in the tables, and left out of "
            "the other figures."
        )
    return Findings(
        headline,
        f"The truth is {dist.label} with {truth}. Seed {settings.seed}.",
        sheets,
        tuple(charts),
        tuple(notes),
    )


def all_schemes(units: int) -> Iterator[tuple[int, ...]]:
    """Every progressive scheme of n units with at least two observed values, the fullest first."""
    if not 2 <= units <= limits.ALL_SCHEMES_UNITS:
        raise InputError(f"Every scheme can be listed for n from 2 to {limits.ALL_SCHEMES_UNITS}.")
    for observed in range(units, 1, -1):
        for cuts in combinations(range(1, units), observed - 1):
            yield tuple(after - before - 1 for before, after in pairwise((0, *cuts, units)))


def _fixed(value: float, decimals: int) -> Number:
    return Number(float(value), f"{value:.{decimals}f}".replace("-", "−"))


def weights_findings(schemes: Sequence[LinearWeights], distribution: str) -> Findings:
    weights: list[list[Cell]] = []
    errors: list[list[Cell]] = []
    for scheme in schemes:
        observed = len(scheme.removed)
        name = " ".join(map(str, scheme.removed)) * (len(schemes) > 1)
        for i, removed in enumerate(scheme.removed):
            values = (*scheme.blie[:, i], *scheme.blue[:, i])
            weights.append(
                [name, given(i + 1), given(removed), *(_fixed(value, 6) for value in values)]
            )
        entries = (
            matrix[at]
            for matrix in (scheme.blie_mse, scheme.blue_mse)
            for at in ((0, 0), (0, 1), (1, 1))
        )
        errors.append([name, given(observed), *(_fixed(value, 7) for value in entries)])
    header = [
        "Scheme",
        "Rank",
        "Removed",
        "BLIE location",
        "BLIE scale",
        "BLUE location",
        "BLUE scale",
    ]
    kinds = [
        f"{method} {part}" for method in ("BLIE", "BLUE") for part in ("location", "cross", "scale")
    ]
    first, dist = schemes[0], distribution_named(distribution)
    units = len(first.removed) + sum(first.removed)
    what = f"all {len(schemes)} schemes" if len(schemes) > 1 else f"{len(first.removed)} observed"
    ranks = np.arange(1.0, len(first.removed) + 1)
    lines = tuple(
        Layer(
            "line",
            ranks,
            values[row],
            f"{method} {part}",
            row,
            style="solid" if method == "BLIE" else "dashed",
        )
        for method, values in (("BLIE", first.blie), ("BLUE", first.blue))
        for row, part in enumerate(("location", "scale"))
    )
    return Findings(
        f"Weights for n = {units}, {what}",
        f"{dist.label}. Multiply the {'logarithms of the ' * (dist.log_base is not None)}values, "
        "smallest first, by the weights and add.",
        (
            Sheet.of("Weights", header, weights),
            Sheet.of(
                "Errors",
                ["Scheme", "Observed", *kinds],
                errors,
                "Mean squared errors, in multiples of the scale squared. For BLIE they are the "
                "paper’s E(LU), E(CP) and E(LB).",
            ),
        ),
        (Chart("Weights", Axis("Rank", "year"), Axis("Weight"), lines),) * (len(schemes) == 1),
    )
