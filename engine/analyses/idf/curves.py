"""Intensity-duration-frequency curves: the fitted depths, any ratios, and the adjustments."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from msgspec import structs

from engine.analyses.idf.columns import (
    Columns,
    observed_columns,
    read_columns,
    too_few_durations,
    why_no_curves,
)
from engine.analyses.idf.one_model import (
    NOT_LED_WITH,
    NOT_POSSIBLE,
    OneModel,
    fullest_model,
    why_no_model,
)
from engine.analyses.idf.ratios import Ratios
from engine.analyses.idf.separate import Separate
from engine.analyses.idf.settings import (
    SEPARATE,
    USE_MODEL,
    USE_MONONOBE,
    WHERE_IT_FITS,
    IdfSettings,
)
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import Note, Subject, note_kind
from engine.core.remedies import CHOOSE_FIT, Remedy
from engine.core.words import Words, listed, phrase
from engine.data.adjusting import CHANGE_ADJUSTMENTS, Adjuster, adjuster_for, is_by_fixed_days
from engine.data.dataset import Dataset
from engine.data.tables.units import duration_text
from engine.present.steps import DesignSteps
from engine.stats.settings import FitSettings

_MILDLY_BEYOND, _FARTHEST_BELOW = 3.0, 12.0
_USUAL_LEAD = 60.0

CURVES_CROSS = note_kind(
    "curves_cross",
    "grave",
    "The curves cross: at {periods} years, {what}. Do not design from those cells.",
)
OUTSIDE_LEFT_OUT = note_kind(
    "outside_left_out",
    "caution",
    "An outside estimate, or the censoring of low values, is for one duration. These curves are "
    "fitted without it.",
)
RATIOS_REGIONAL = note_kind(
    "ratios_regional",
    "caution",
    "Depths for {durations} were not observed: they come from {rule}. Such ratios are regional, "
    "and can be far off elsewhere. The intervals do not allow for that.",
)
NOT_FIXED_DAYS = note_kind(
    "day_factor_unused",
    "info",
    "The ratios’ factor of {factor:g} from a day to 24 hours is left out, since these are not "
    "totals of fixed days.",
)
RATIOS_UNUSED = note_kind(
    "ratios_unused", "info", "The ratios add no duration to those that were observed."
)
_BEYOND = (
    "{duration} is beyond the durations that were {known}, {span}, so its depth is extrapolated."
)
BEYOND_DURATIONS = note_kind("beyond_durations", "caution", _BEYOND)
FAR_BEYOND_DURATIONS = note_kind(
    "far_beyond_durations", "grave", _BEYOND + " So far out it can be wrong by half or more."
)


def _crossings(minutes: Array, periods: Array, depths: Array, remedy: Remedy) -> list[Note]:
    notes = []
    for index in range(1, len(minutes)):
        short, long = (duration_text(m) for m in minutes[index - 1 : index + 1])
        growth = depths[index] / depths[index - 1]
        for impossible, what in (
            (growth < 1 - 1e-9, f"the {long} depth is less than the {short} depth"),
            (
                growth > minutes[index] / minutes[index - 1] + 1e-9,
                f"the {long} intensity exceeds the {short} one",
            ),
        ):
            if impossible.any():
                where = listed([f"{period:g}" for period in periods[impossible]])
                notes.append(
                    CURVES_CROSS(
                        Subject("duration", (short, long)), remedy, periods=where, what=what
                    )
                )
    return notes


@dataclass(frozen=True, eq=False)
class Idf:
    """``settings`` have the periods as they were asked for. ``source`` gives the fitted depths, and
    ``alone`` stands beside a model once it has been worked out."""

    settings: FitSettings
    choices: IdfSettings
    source: Separate | OneModel
    ratios: Ratios | None
    adjuster: Adjuster
    remarks: tuple[Note, ...]
    analysed: float | None
    """The duration of the column that the Fit tab shows."""
    alone: Separate | None = None
    is_pending: bool = True

    @property
    def columns(self) -> Columns:
        return self.source.columns

    @property
    def unit(self) -> str:
        return self.columns.unit

    @property
    def model(self) -> OneModel | None:
        return self.source if isinstance(self.source, OneModel) else None

    @property
    def separate(self) -> Separate | None:
        return self.source if isinstance(self.source, Separate) else self.alone

    @cached_property
    def by_ratio(self) -> Array:
        """The ratios' own durations, outside those that were observed."""
        own, seen = self.ratios.minutes if self.ratios else np.empty(0), self.columns.minutes
        return np.asarray(own[(own < seen[0]) | (own > seen[-1])])

    @cached_property
    def known(self) -> Array:
        return np.union1d(self.columns.minutes, self.by_ratio)

    @cached_property
    def minutes(self) -> Array:
        """Those of the tables."""
        return np.union1d(self.known, self.choices.further_minutes())

    @property
    def lead(self) -> tuple[float, int]:
        """The duration of the headline, and the place of its period."""
        usual = self.analysed
        if usual is None or self.by_ratio.size:
            usual = float(min(self.known, key=lambda minutes: abs(np.log(minutes / _USUAL_LEAD))))
        place = self.settings.periods.index(self.settings.design_period)
        return next(iter(self.choices.further_minutes()), usual), place

    def anchors(self, minutes: Array) -> tuple[Array, Array]:
        """The duration at which the fit is read for each of these, and the ratio from there."""
        first, last = self.columns.minutes[[0, -1]]
        low, high = first if self.known[0] < first else 0, last if self.known[-1] > last else np.inf
        read_at = np.clip(minutes, low, high)
        ratios = (
            self.ratios.at(minutes) / self.ratios.at(read_at)
            if self.ratios
            else np.ones(len(minutes))
        )
        return read_at, ratios

    def depths_at(self, minutes: Array) -> Array:
        """Design depths, (durations, periods)."""
        read_at, ratios = self.anchors(minutes)
        return np.asarray(
            self.source.depths(read_at) * (ratios * self.adjuster.factors(minutes))[:, None]
        )

    def limits_at(self, minutes: Array) -> Array:
        read_at, ratios = self.anchors(minutes)
        return np.asarray(
            self.source.limits(read_at) * (ratios * self.adjuster.factors(minutes))[:, None]
        )

    @cached_property
    def depths(self) -> Array:
        """(3, durations, periods): the design depth and its two limits."""
        return np.concatenate([self.depths_at(self.minutes)[None], self.limits_at(self.minutes)])

    @property
    def intensities(self) -> Array:
        return np.asarray(self.depths * 60 / self.minutes[:, None])

    def steps(self, minutes: float, place: int) -> DesignSteps:
        read_at, ratio = self.anchors(np.array([minutes], float))
        by_ratio = None
        if self.ratios and read_at[0] != minutes:
            by_ratio = float(read_at[0]), f"by {self.ratios.label}", float(ratio[0])
        fitted = float(self.source.depths(read_at)[0, place])
        return DesignSteps(
            self.adjuster, self.settings.periods[place], minutes, fitted, self.unit, by_ratio
        )

    @property
    def way_to_uncross(self) -> Remedy:
        name = fullest_model(self.columns)
        if self.model:
            return CHANGE_ADJUSTMENTS
        return CHOOSE_FIT if why_no_model(self.columns, self.settings, name) else USE_MODEL[name]

    @cached_property
    def crossings(self) -> list[Note]:
        periods = np.array(self.settings.periods)
        return _crossings(self.minutes, periods, self.depths_at(self.minutes), self.way_to_uncross)

    def beyond(self, minutes: float, what: str = "") -> list[Note]:
        """What there is to say of a duration outside the known ones. Separate fits reach only a
        little below them."""
        first, last = self.known[[0, -1]]
        is_ruled = self.ratios and self.ratios.is_rule and minutes < last
        if first <= minutes <= last or is_ruled:
            return []
        name, times = f"{what}{duration_text(minutes)}", max(first / minutes, minutes / last)
        known = "observed or given as ratios" if self.by_ratio.size else "observed"
        span = f"{duration_text(first)} to {duration_text(last)}"
        remedy = USE_MONONOBE if minutes < first and not self.ratios else None
        if first == last:
            span = f"{duration_text(first)} alone"
        if (minutes > last or times > _FARTHEST_BELOW or first == last) and not self.model:
            mend = " Shorter durations need a rule or ratios{flag}." * (remedy is not None)
            template = "{name} is beyond the durations that were {known}, {span}." + mend
            flag = Words(" (--ratios)", "")
            raise InputError(
                phrase(template, name=name, known=known, span=span, flag=flag), remedy=remedy
            )
        if times > _MILDLY_BEYOND:
            return [FAR_BEYOND_DURATIONS(None, remedy, duration=name, known=known, span=span)]
        return [BEYOND_DURATIONS(duration=name, known=known, span=span)]

    @property
    def notes(self) -> tuple[Note, ...]:
        notes = [*self.source.notes, *self.remarks, *self.columns.notes, *self.adjuster.notes]
        if self.ratios and self.by_ratio.size:
            names = [duration_text(minutes) for minutes in self.by_ratio]
            span = " to ".join(dict.fromkeys([names[0], names[-1]]))
            notes.insert(
                0,
                RATIOS_REGIONAL(
                    Subject.of("duration", names), durations=span, rule=self.ratios.label
                ),
            )
        elif self.ratios:
            notes.append(RATIOS_UNUSED())
        return tuple(notes)

    def with_intervals(self) -> "Idf":
        return replace(self, source=self.source.with_intervals(), is_pending=False)

    def with_alone(self) -> "Idf":
        """A duration that has no fit of its own does not stop the model."""
        if self.model:
            with suppress(InputError):
                return replace(
                    self,
                    alone=Separate.estimated(self.columns, self.model.settings).with_intervals(),
                )
        return self


def _source(
    columns: Columns, settings: FitSettings, name: str
) -> tuple[Separate | OneModel, list[Note]]:
    """Unasked, the model stands only for a fit by likelihood, and only where it suits every
    duration."""
    if name not in (SEPARATE, WHERE_IT_FITS):
        return OneModel.estimated(columns, settings, name), []
    notes, estimator = [], settings.estimator
    if (
        name == WHERE_IT_FITS
        and len(columns.minutes) > 1
        and (estimator.maximises_likelihood or estimator.prior)
    ):
        try:
            model = OneModel.estimated(columns, settings, fullest_model(columns))
        except InputError as error:
            notes = [NOT_POSSIBLE(why=error.message)]
        else:
            if not (notes := model.misfit(NOT_LED_WITH, None)):
                return model, []
    return Separate.estimated(columns, settings), notes


def estimate_curves(
    dataset: Dataset, settings: FitSettings, choices: IdfSettings, needs_curve: bool = True
) -> Idf:
    """Without their intervals. Where no curve is needed, one duration will do."""
    table, ratios = dataset.table, choices.chosen_ratios()
    if reason := why_no_curves(table):
        raise InputError(reason)
    if needs_curve and len(observed_columns(table)) < 2 and ratios is None:
        raise too_few_durations(dataset)
    settings.validate()
    columns = read_columns(table)
    first, last = columns.minutes[[0, -1]]
    if ratios and not (
        ratios.is_rule or (first <= ratios.minutes[-1] and last >= ratios.minutes[0])
    ):
        raise InputError(
            f"The ratios do not reach {duration_text(first)}, from which they must start."
        )
    day_factor = ratios.day_factor if ratios and is_by_fixed_days(dataset) else 1.0
    adjuster = adjuster_for(dataset, columns.minutes.tolist(), day_factor)
    own = structs.replace(
        settings.for_other_values(), percentiles=(), periods=adjuster.annual(settings.periods)
    )
    source, notes = _source(columns, own, choices.model)
    notes += [OUTSIDE_LEFT_OUT()] * (own.options != settings.options)
    if ratios and ratios.day_factor != day_factor:
        notes.append(NOT_FIXED_DAYS(factor=ratios.day_factor))
    analysed = next(
        (m for m, name in observed_columns(table).items() if name == table.value_column), None
    )
    return Idf(settings, choices, source, ratios, adjuster, tuple(notes), analysed)
