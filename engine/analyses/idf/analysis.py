"""The IDF tab and the `idf` command."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
from msgspec import structs

from engine.analyses.analysis import Analysis, Command, Inputs
from engine.analyses.fit.gumbel_caution import gumbel_cautions
from engine.analyses.idf.columns import observed_columns, why_no_curves
from engine.analyses.idf.curves import Idf, estimate_curves
from engine.analyses.idf.findings import idf_findings
from engine.analyses.idf.formulas import Formula, PeriodFormula, fit_formula, period_formulas
from engine.analyses.idf.method import method_paragraphs
from engine.analyses.idf.ratios import MONONOBE, NO_RATIOS
from engine.analyses.idf.settings import (
    EXPONENT,
    KEY,
    MODEL,
    OPTIONS,
    SEPARATE,
    WHERE_IT_FITS,
    IdfSettings,
)
from engine.core.arrays import finite
from engine.core.errors import InputError
from engine.core.notes import Note, Subject
from engine.core.options import Option, check_options
from engine.data.adjusting import on_fixed_steps
from engine.data.dataset import Dataset
from engine.present.findings import Findings
from engine.present.report import Section, for_print
from engine.stats.estimators.bayes import GML
from engine.stats.estimators.ml import ML


def widest_gap(dataset: Dataset, curves: Idf) -> list[Note]:
    """Of the durations whose Gumbel design value lies well under the recommended one, the worst."""
    fits = curves.separate.fits if curves.separate else ()
    notes = [
        note.within(Subject("duration", (name,)))
        for name, fit in zip(curves.columns.names, fits, strict=False)
        for note in gumbel_cautions(dataset, fit)
    ]
    return sorted(notes, key=lambda note: cast(float, note.arguments["gap"]))[-1:]


def notes_under(curves: Idf, inputs: Inputs) -> tuple[Note, ...]:
    """A table of ratios may bring the factor that a note on fixed days asks for."""
    return on_fixed_steps(inputs.notes, bool(curves.ratios and curves.ratios.day_factor != 1))


def source_json(curves: Idf) -> dict[str, Any]:
    model, settings = curves.model, curves.settings
    method = settings.method
    if model:
        method = GML.name if model.fit.problem.prior else ML.name
    found = {
        "unit": curves.unit or None,
        "distribution": settings.distribution,
        "method": method,
        "model": model.name if model else SEPARATE,
        "confidence": settings.level,
    }
    return found | ({"scaling": model.to_json()} if model else {})


@dataclass(frozen=True, eq=False)
class IdfResult:
    curves: Idf
    notes: tuple[Note, ...]

    @cached_property
    def formula(self) -> Formula | None:
        """One for all periods. It waits for the intervals, since its search is slow to load."""
        curves = self.curves
        if curves.is_pending:
            return None
        return fit_formula(curves.minutes, np.array(curves.settings.periods), curves.intensities[0])

    @cached_property
    def formulas(self) -> list[PeriodFormula]:
        each = zip(self.curves.settings.periods, self.curves.intensities[0].T, strict=True)
        return [
            f
            for period, values in each
            for f in period_formulas(self.curves.minutes, period, values)
        ]


def _duration_json(curves: Idf, row: int) -> dict[str, Any]:
    minutes, seen = float(curves.minutes[row]), curves.columns.minutes.tolist()
    column = seen.index(minutes) if minutes in seen else None
    levels = []
    for place, period in enumerate(curves.settings.periods):
        level = {"period": period, "intensity": finite(curves.intensities[0, row, place])}
        level |= zip(
            ("level", "lower", "upper"), map(finite, curves.depths[:, row, place]), strict=True
        )
        if curves.adjuster.is_on:
            level["fitted"] = finite(
                curves.depths[0, row, place] / curves.adjuster.factors(curves.minutes)[row]
            )
        if curves.alone and column is not None:
            level["alone"] = finite(curves.alone.table[0, column, place])
        levels.append(level)
    found = {
        "minutes": int(minutes) if minutes == int(minutes) else minutes,
        "n": None if column is None else curves.columns.records[column].observations.n,
        "return_levels": levels,
    }
    if (ratio := float(curves.anchors(curves.minutes)[1][row])) != 1:
        found["ratio"] = ratio
    return found | (
        {"adjustments": curves.adjuster.to_json(minutes)} if curves.adjuster.is_on else {}
    )


class IdfAnalysis(Analysis[IdfSettings, IdfResult]):
    key, title = KEY, "IDF"
    about = "Intensity and depth for every duration"
    settings_type = IdfSettings
    options = OPTIONS
    options_lead = True
    command = Command("idf", "intensity-duration-frequency tables", all_durations=True)
    report_charts = 1
    adjusts = True

    def obstacle(self, dataset: Dataset) -> str | None:
        return why_no_curves(dataset.table)

    def is_reported(self, dataset: Dataset) -> bool:
        return (
            len(observed_columns(dataset.table)) > 1
            or self.settings_of(dataset).ratios != NO_RATIOS
        )

    def options_for(self, dataset: Dataset) -> tuple[Option, ...]:
        settings = self.settings_of(dataset)
        has_choice = len(observed_columns(dataset.table)) > 1 or settings.model not in (
            WHERE_IT_FITS,
            SEPARATE,
        )
        needless = [MODEL] * (not has_choice) + [EXPONENT] * (settings.ratios != MONONOBE)
        return tuple(option for option in OPTIONS if option not in needless)

    def from_flags(self, given: Mapping[str, Any], saved: IdfSettings) -> IdfSettings:
        """The command line fits each duration alone unless it is told otherwise."""
        settings = super().from_flags(given, saved)
        if EXPONENT.name in given and settings.ratios != MONONOBE:
            raise InputError(f"{EXPONENT.flag} goes with --ratios {MONONOBE}.")
        if MODEL.name not in given and settings.model == WHERE_IT_FITS:
            return structs.replace(settings, model=SEPARATE)
        return settings

    def compute(
        self, inputs: Inputs, settings: IdfSettings, show: Callable[[IdfResult], None]
    ) -> IdfResult:
        """The curves show at once, then the separate fits beside a model, and then the bands."""
        curves = estimate_curves(inputs.dataset, inputs.fit, settings)
        beyond = [note for minutes in settings.further_minutes() for note in curves.beyond(minutes)]

        def result(curves: Idf, gap: Sequence[Note] = ()) -> IdfResult:
            return IdfResult(curves, (*curves.crossings, *beyond, *curves.notes, *gap))

        show(result(curves))
        curves = curves.with_alone()
        if curves.alone:
            show(result(curves))
        curves = curves.with_intervals()
        return result(curves, widest_gap(inputs.dataset, curves))

    def findings(self, result: IdfResult, inputs: Inputs) -> Findings:
        return idf_findings(
            result.curves, result.formulas, result.formula, result.notes, inputs.draws
        )

    def notes_on_data(self, result: IdfResult, inputs: Inputs) -> tuple[Note, ...]:
        return notes_under(result.curves, inputs)

    def to_json(self, result: IdfResult, inputs: Inputs) -> dict[str, Any]:
        curves = result.curves
        return source_json(curves) | {
            "durations": [_duration_json(curves, row) for row in range(len(curves.minutes))],
            "formula": result.formula and dict(vars(result.formula)),
            "formulas": [dict(vars(formula)) for formula in result.formulas],
            "curves_cross": bool(curves.crossings),
        }

    def sections(self, result: IdfResult, findings: Findings) -> tuple[Section, ...]:
        return (
            Section(
                "IDF curves", for_print(findings, 1), method_paragraphs(result.curves), "result"
            ),
        )

    def check(self, settings: IdfSettings, result: IdfResult | None) -> None:
        check_options(self.options, settings)


IDF = IdfAnalysis()
