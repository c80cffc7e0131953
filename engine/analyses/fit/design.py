"""From a fit to design values, by the adjustments that its data set asks for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from msgspec import structs

from engine.analyses.fit.curve import curve_of
from engine.analyses.fit.result import Adjusted, Fit, details_of, with_notes
from engine.data.adjusting import Adjuster, adjuster_for
from engine.data.dataset import Dataset
from engine.data.tables.units import duration_in
from engine.present.steps import DesignSteps
from engine.stats.curve import Percentile, ReturnLevel
from engine.stats.settings import FitSettings


@dataclass(frozen=True, eq=False)
class LevelAdjuster:
    adjuster: Adjuster
    minutes: float

    @classmethod
    def of(cls, dataset: Dataset) -> "LevelAdjuster":
        minutes = duration_in(dataset.table.value_column) or math.nan
        return cls(adjuster_for(dataset, [minutes]), minutes)

    def to_fit(self, settings: FitSettings) -> FitSettings:
        settings.validate()
        return structs.replace(settings, periods=self.adjuster.annual(settings.periods))

    def adjusted(self, fit: Fit, periods: Sequence[float]) -> Fit:
        """``fit`` was made by the settings of `to_fit`, from ones that had these ``periods``."""
        if not self.adjuster.is_on:
            return with_notes(fit, self.adjuster.notes)
        how = Adjusted(fit, self.adjuster, self.minutes)
        factor = how.factor

        def times(value: float | None) -> float | None:
            return None if value is None else factor * value

        levels = tuple(
            ReturnLevel(
                p, factor * r.level, times(r.lower), times(r.upper), None, times(r.predictive)
            )
            for p, r in zip(periods, fit.return_levels, strict=True)
        )
        percentiles = tuple(
            Percentile(p.percent, factor * p.value, times(p.lower), times(p.upper))
            for p in fit.percentiles
        )
        details = replace(details_of(fit), adjusted=how)
        fit = replace(fit, return_levels=levels, percentiles=percentiles, _details=details)
        return with_notes(fit, self.adjuster.notes)


def steps_of(fit: Fit) -> DesignSteps | None:
    if (how := details_of(fit).adjusted) is None:
        return None
    curve = curve_of(fit)
    fitted = how.fitted.return_levels[curve.return_levels.index(curve.design_level)]
    return DesignSteps(
        how.adjuster, curve.design_level.period, how.minutes, fitted.level, curve.unit
    )
