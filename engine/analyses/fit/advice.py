"""Warnings about a fit, in plain words."""

import numpy as np

from engine.analyses.fit.model import Model
from engine.core.arrays import Array
from engine.stats.estimators import ml

_SHORT_RECORD = 10
_FAR_BEYOND_RECORD = 3.0
WRONG_GUMBEL = (
    "This is the Gumbel for minima, but the return periods refer to the upper tail. For "
    "maxima use gumbel_max; for low flows, say that the values are minima (--tail lower)."
)


def _about_shape(model: Model) -> list[str]:
    dist, shape = model.dist, model.parameters[2]
    if not dist.has_shape:
        return []
    notes = []
    limit = dist.plausible_shape
    if abs(shape) > limit:
        notes.append(
            f"A shape of {shape:.2f} is implausible for rainfall or floods, where it seldom passes "
            f"±{limit:g}. One or two values are probably deciding it; compare other models."
        )
    if shape < 0 and not model.record.table.minima:
        location, scale, _ = model.parameters
        end = location + scale * dist.law.upper_end(shape)
        ceiling = float(dist.from_working(np.array(end)))
        if ceiling < 2 * model.record.observations.lower.max():
            notes.append(
                f"The negative shape gives the fit a ceiling of {float(f'{ceiling:.4g}'):,.10g}."
            )
    return notes


def _about_the_record(model: Model, periods: Array, levels: Array) -> list[str]:
    record, notes = model.record, []
    seen = record.observations
    if seen.n < _SHORT_RECORD:
        notes.append(f"With only {seen.n} values, every figure here is very uncertain.")
    if record.table.kind != "series":
        return notes
    years = record.length_in_years
    if (far := periods[periods > _FAR_BEYOND_RECORD * years]).size:
        notes.append(
            f"Return periods from {far.min():g} years go far beyond this record of {years:.0f} "
            "years. They rest on the choice of distribution, which no interval allows for."
        )
    if (levels < 0).any() and (seen.lower[np.isfinite(seen.lower)] >= 0).all():
        notes.append("Some levels are below zero, though no value is. A log family avoids that.")
    if model.dist.for_minima_only and not record.table.minima:
        notes.append(WRONG_GUMBEL)
    if model.dist.fits_excesses:
        notes.append(
            f"The fit uses {seen.n:,} peaks in {years:.1f} years, or {record.events_a_year:.2f} a "
            "year. The interval takes that rate as known."
            if record.table.peaks
            else "The values are taken as excesses over 0 with no rate of events, so return "
            "periods count events, not years."
        )
    return notes


def advice(model: Model, periods: Array, levels: Array, log_likelihood: float) -> list[str]:
    notes = model.estimator.remarks(model.sample, model.dist, model.parameters)
    is_other_route = model.sample.cohorts and not model.estimator.maximises_likelihood
    if is_other_route and not ml.estimate(model.sample, model.dist).found[0]:
        notes.append(
            "The likelihood has no maximum on these data, so this estimate comes from the method "
            "and not from them. Do not design from it."
        )
    if log_likelihood == -np.inf:
        notes.append(
            "The fitted distribution ends before one of the values, which it therefore calls "
            "impossible. Do not design from it; compare ml or another distribution."
        )
    return notes + _about_shape(model) + _about_the_record(model, periods, levels)
