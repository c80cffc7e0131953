"""Intensity-duration-frequency: a fit for each duration, and one formula through them all."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from msgspec.structs import replace

from engine.analyses.fit.fitting import fit_record
from engine.analyses.fit.result import Fit, details_of
from engine.core.arrays import Array, finite
from engine.core.errors import InputError
from engine.core.notes import Note, Subject, merged, note_kind, notes_json
from engine.core.remedies import CHOOSE_FIT
from engine.core.words import listed
from engine.data.tables import Table, read_record
from engine.data.tables.durations import depth_of, duration_columns
from engine.data.tables.units import duration_text
from engine.stats.settings import FitSettings

CURVES_CROSS = note_kind(
    "curves_cross",
    "grave",
    "The curves cross: at {periods} years, {what}. Do not design from those cells.",
)
OUTSIDE_LEFT_OUT = note_kind(
    "outside_left_out",
    "caution",
    "The outside estimate is for one duration, so these curves are fitted without it.",
)
COLUMNS_UNUSED = note_kind(
    "columns_unused", "info", "Not used, as they name no duration or repeat one: {columns}."
)


@dataclass(frozen=True)
class Formula:
    """i = a·Tᵐ/(d + b)ⁿ, with i per hour, T in years and d in minutes; errors are relative."""

    a: float
    m: float
    b: float
    n: float
    typical_error: float
    largest_error: float


@dataclass(frozen=True, eq=False)
class Idf:
    """``depths`` has the shape (3, durations, periods): the level and its two limits."""

    unit: str
    settings: FitSettings
    minutes: Array
    depths: Array
    fits: tuple[Fit, ...]
    formula: Formula | None
    crossings: tuple[Note, ...]
    notes: tuple[Note, ...]

    @property
    def intensities(self) -> Array:
        return np.asarray(self.depths * 60 / self.minutes[:, None])

    def to_json(self) -> dict[str, Any]:
        def levels(row: int) -> list[dict[str, float | None]]:
            return [
                {"period": period}
                | dict(
                    zip(
                        ("level", "lower", "upper"),
                        map(finite, self.depths[:, row, i]),
                        strict=True,
                    )
                )
                | {"intensity": finite(self.intensities[0, row, i])}
                for i, period in enumerate(self.settings.periods)
            ]

        return {
            "unit": self.unit or None,
            "distribution": self.settings.distribution,
            "method": self.settings.method,
            "durations": [
                {"minutes": int(m) if m == int(m) else m, "n": fit.n, "return_levels": levels(row)}
                for row, (m, fit) in enumerate(zip(self.minutes.tolist(), self.fits, strict=True))
            ],
            "formula": self.formula and dict(vars(self.formula)),
            "curves_cross": bool(self.crossings),
            **notes_json((*self.crossings, *self.notes)),
        }


def _fit_formula(minutes: Array, periods: Array, intensity: Array) -> Formula | None:
    """Least squares on ln i, which is linear but for b."""
    if (intensity <= 0).any():
        return None
    duration, period = (a.ravel() for a in np.meshgrid(minutes, periods, indexing="ij"))
    target = np.log(intensity).ravel()
    by_period = np.log(period) * (len(set(periods)) > 1)

    def line(b: float) -> tuple[Array, Array]:
        design = np.column_stack([np.ones_like(target), by_period, -np.log(duration + b)])
        coefficients = np.linalg.lstsq(design, target)[0]
        return coefficients, design @ coefficients - target

    b = 0.0
    if len(minutes) > 2:
        bounds = (0.0, float(np.median(minutes)) * 2)
        b = float(
            scipy.optimize.minimize_scalar(
                lambda b: float((line(b)[1] ** 2).sum()), bounds=bounds
            ).x
        )
    (log_a, m, n), misses = line(b)
    errors = np.abs(np.expm1(misses))
    return Formula(
        float(np.exp(log_a)),
        float(m),
        b,
        float(n),
        float(np.sqrt(np.mean(errors**2))),
        float(errors.max()),
    )


def _crossings(minutes: Array, periods: Array, depths: Array) -> list[Note]:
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
                        Subject("duration", (short, long)), CHOOSE_FIT, periods=where, what=what
                    )
                )
    return notes


def why_no_curves(table: Table) -> str | None:
    columns = duration_columns(table)
    if len(columns) < 2:
        have = "no column named for a duration"
        if columns:
            have = f"only one duration, {duration_text(*columns)}"
        return (
            f"IDF curves need at least two durations, and this table has {have}. Give it a column "
            "for each, named like 30 min or 6 h, or open a sub-daily record."
        )
    if table.measured in ("flow", "level"):
        return f"IDF curves are for rainfall, and these values are marked as {table.measured}s."
    if table.minima:
        return "IDF curves are for maxima, and these values are marked as minima."
    return None


def idf(table: Table, settings: FitSettings) -> Idf:
    if reason := why_no_curves(table):
        raise InputError(reason)
    columns = duration_columns(table)
    units, factors = zip(*(depth_of(table, *item) for item in columns.items()), strict=True)
    if len(stated := sorted(set(units) - {""})) > 1:
        raise InputError(f"The durations come in different units: {listed(stated)}.")
    has_outside = settings.for_other_values() != settings
    settings, fits, depths = replace(settings.for_other_values(), percentiles=()), [], []
    for column, factor in zip(columns.values(), factors, strict=True):
        try:
            fit = fit_record(read_record(replace(table, column=column)), settings)
        except InputError as error:
            raise InputError(error.words, error.row, error.column or column) from None
        levels = np.array([(r.level, r.lower, r.upper) for r in fit.return_levels], float).T
        depths.append(levels * factor)
        fits.append(fit)
    notes = list(
        merged(
            "duration",
            [
                (duration_text(m), details_of(fit).notes)
                for m, fit in zip(columns, fits, strict=True)
            ],
        )
    )
    all_minutes, periods, stack = (
        np.array(list(columns)),
        np.array(settings.periods),
        np.stack(depths, 1),
    )
    if has_outside:
        notes.append(OUTSIDE_LEFT_OUT())
    if unused := [name for name in table.value_columns if name not in columns.values()]:
        notes.append(COLUMNS_UNUSED(Subject.of("column", unused), columns=listed(unused)))
    unit = stated[0] if stated else ""
    formula = _fit_formula(all_minutes, periods, stack[0] * 60 / all_minutes[:, None])
    crossings = _crossings(all_minutes, periods, stack[0])
    return Idf(
        unit, settings, all_minutes, stack, tuple(fits), formula, tuple(crossings), tuple(notes)
    )
