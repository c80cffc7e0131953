"""The Trend tab, and `fit --covariate`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from msgspec.structs import replace

from engine.analyses.analysis import Analysis, Inputs
from engine.analyses.fit.analysis import FIT
from engine.analyses.fit.design import LevelAdjuster
from engine.analyses.fit.fitting import estimate
from engine.analyses.fit.result import Fit
from engine.analyses.screening.analysis import SCREENING
from engine.analyses.screening.series_tests import mann_kendall
from engine.analyses.trend.answers import SIGNIFICANCE, Answer, Question, Trend, relative_change
from engine.analyses.trend.covariates import candidates, unit_step
from engine.analyses.trend.findings import method_paragraphs, trend_findings, verdict_text
from engine.analyses.trend.fitting import Solved, TrendFit, fit_with_covariates
from engine.analyses.trend.settings import (
    KEY,
    OPTIONS,
    TREND_MODEL,
    YEAR,
    TrendSettings,
    options_with,
)
from engine.core import limits
from engine.core.arrays import finite
from engine.core.errors import InputError
from engine.core.notes import Note
from engine.core.options import Option, check_options
from engine.data.dataset import Dataset
from engine.data.tables import read_record
from engine.present.findings import Findings
from engine.present.report import Section, for_print
from engine.stats.distributions import distribution_named
from engine.stats.distributions.distribution import PARAMETER_NAMES
from engine.stats.trend.likelihood import LOCATION

_MOST_OFFERED = 12


def _selected(fit: TrendFit, design: LevelAdjuster, periods: Sequence[float]) -> Fit | None:
    """The Fit tab's own levels, where they are not those at the peak of the likelihood."""
    own = fit.settings.estimator
    if (own.maximises_likelihood or own.prior) and not own.gives_medians:
        return None
    try:
        return design.adjusted(
            estimate(fit.record, replace(fit.settings, interval="none")), periods
        )
    except InputError:
        return None


def _answer_json(question: Question, solved: Solved, answer: Answer) -> dict[str, Any]:
    service, parameters = answer.service, solved.parameters(question.at.values[:, None])
    count = solved.problem.dist.parameter_count
    return {
        "parameters": dict(
            zip(PARAMETER_NAMES[:count], parameters[:count, 0].tolist(), strict=True)
        ),
        "log_likelihood": finite(solved.log_likelihood),
        "aic": finite(solved.aic),
        "return_levels": [
            {"period": r.period, "level": r.level, "lower": r.lower, "upper": r.upper}
            for r in answer.curve.return_levels
        ],
        "service": {
            "first": question.years[0],
            "last": question.years[-1],
            "beyond": question.choices.beyond,
            "value": service.value,
            "passed": finite(service.passed),
            "risk": question.risk,
            "level": service.level.level,
            "lower": service.level.lower,
            "upper": service.level.upper,
            "minimax": finite(service.minimax),
        },
    }


def _trend_json(result: Trend) -> dict[str, Any]:
    fit, test = result.fit, result.fit.test
    slopes = [
        {"covariate": slope.covariate, "of": slope.of}
        | dict(
            zip(
                ("estimate", "standard_error", "lower", "upper"),
                map(finite, slope[2:]),
                strict=True,
            )
        )
        | {
            "per_cent": finite(100 * relative_change(fit, slope)[0]),
            "per": unit_step(slope.covariate)[0],
        }
        for slope in result.slopes
    ]
    return {
        "model": fit.model.name,
        "deviance": test.statistic,
        "df": test.df,
        "p_value": test.p_value,
        "meaning": verdict_text(result),
        "slopes": slopes,
    }


class TrendAnalysis(Analysis[TrendSettings, Trend]):
    key, title = KEY, "Trend"
    about = "Design values that move with the year, or with another covariate"
    settings_type = TrendSettings
    group = SCREENING.group
    options = OPTIONS
    options_lead = True
    command = FIT.command
    builds_on = (FIT,)
    adjusts = True

    def obstacle(self, dataset: Dataset) -> str | None:
        table = dataset.table
        if table.kind != "series" or table.peaks or table.minima:
            return "A trend is fitted to a series of annual maxima."
        if not any(table.cells("year")):
            return "A trend needs the year of each value, and this table has no years."
        return None

    def is_reported(self, dataset: Dataset) -> bool:
        """Where the user has worked on it, or a reviewer would ask for it."""
        if self.key in dataset.analyses or dataset.table.covariates:
            return True
        can_move = distribution_named(dataset.fits[0].distribution).takes_covariates
        if not can_move or dataset.table.rows > limits.SCREENED_VALUES:
            return False
        try:
            record = read_record(dataset.table)
        except InputError:
            return False
        seen = record.observations
        if record.years is None or seen.is_exact.sum() < 10:
            return False
        years, values = record.years[seen.row[seen.is_exact]], seen.lower[seen.is_exact]
        order = np.argsort(years)
        return bool(
            np.ptp(years) > 0
            and np.ptp(values) > 0
            and mann_kendall(years[order], values[order])[1] < SIGNIFICANCE
        )

    def options_for(self, dataset: Dataset) -> tuple[Option, ...]:
        table = dataset.table
        columns = candidates(table)[:_MOST_OFFERED]
        return options_with(columns, any("" in table.cells(name) for name in columns))

    def from_flags(self, given: Mapping[str, Any], saved: TrendSettings) -> TrendSettings:
        """On the command line the location moves, unless a project or a flag says otherwise."""
        settings = super().from_flags(given, saved)
        if given and TREND_MODEL.name not in given and saved == TrendSettings():
            return replace(settings, trend=LOCATION.name)
        return settings

    def compute(
        self, inputs: Inputs, settings: TrendSettings, show: Callable[[Trend], None]
    ) -> Trend:
        design, periods = LevelAdjuster.of(inputs.dataset), inputs.fit.periods
        fit = fit_with_covariates(inputs.record, design.to_fit(inputs.fit), settings)
        question = Question.of(fit, settings, design, periods, FIT.settings_of(inputs.dataset))
        selected = _selected(fit, design, periods)
        show(Trend.of(question, selected, with_limits=False))
        return Trend.of(question, selected, with_limits=True)

    def findings(self, result: Trend, inputs: Inputs) -> Findings:
        return trend_findings(result, inputs.view)

    def json_notes(self, result: Trend, inputs: Inputs) -> tuple[Note, ...]:
        return result.notes

    def to_json(self, result: Trend, inputs: Inputs) -> dict[str, Any]:
        fit, question = result.fit, result.question
        at = {} if question.at.year is None else {YEAR: question.at.year}
        found = {
            "distribution": fit.settings.distribution,
            "method": fit.estimator.name,
            "n": len(fit.observed.years),
            "unit": fit.record.unit or None,
            "interval": fit.interval.name,
            "confidence": fit.settings.level,
            "at": at | dict(zip(fit.observed.names, question.at.values.tolist(), strict=True)),
            **_answer_json(question, fit.moving, result.moving),
            "trend": _trend_json(result),
            "stationary": _answer_json(question, fit.stationary, result.stationary),
        }
        if question.design.adjuster.is_on:
            found["adjustments"] = question.design.adjuster.to_json(question.design.minutes)
        return found | ({"beside": [result.selected.to_json()]} if result.selected else {})

    def sections(self, result: Trend, findings: Findings) -> tuple[Section, ...]:
        return (Section("With a trend", for_print(findings, 3), method_paragraphs(result)),)

    def check(self, settings: TrendSettings, result: Trend | None) -> None:
        check_options(self.options, settings)


TREND = TrendAnalysis()
