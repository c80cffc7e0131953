"""The log-likelihood of rows that each have their own location and scale, row by row.

A row's parameters are its place, its log scale and, for a family with one, the shape. The place is
the location, so that z = (x − place)/scale, or location/scale where the two move in proportion, so
that z = x/scale − place. A model says how these follow from its own parameters.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from engine.core.arrays import Array, take
from engine.stats.distributions.bend import bend
from engine.stats.distributions.standard import Standard

_IMPOSSIBLE = -1e200
"""Stands for ln 0, so that a weight of zero still gives zero."""
_AS_GOOD_AS_EXACT = 1e-5
_End = Literal["exact", "above", "below"]


@dataclass(frozen=True, eq=False)
class VaryingRows:
    """Ends of about unit size, of shape (rows, batch). A row is of one kind in every sample."""

    lower: Array
    upper: Array
    in_proportion: bool

    def take(self, columns: Array) -> "VaryingRows":
        return replace(self, lower=take(self.lower, columns), upper=take(self.upper, columns))

    @cached_property
    def is_exact(self) -> Array:
        return np.asarray(self.upper[:, 0] - self.lower[:, 0] <= _AS_GOOD_AS_EXACT)

    @cached_property
    def typical(self) -> Array:
        """One finite value for each row."""
        lower = np.where(np.isinf(self.lower), self.upper, self.lower)
        return np.asarray((lower + np.where(np.isinf(self.upper), lower, self.upper)) / 2)


class RowTerms(NamedTuple):
    """``value`` (rows, batch), ``first`` (k, rows, batch) and ``second`` (k, k, rows, batch)."""

    value: Array
    first: Array
    second: Array


def total(value: Array, weight: Array) -> Array:
    """The weighted sum of the rows' values, which is −∞ if a row that counts is impossible."""
    summed = (value * weight).sum(axis=0)
    return np.where(summed < 1e-50 * _IMPOSSIBLE, -np.inf, summed)


def _at_end(
    standard: Standard,
    end: _End,
    x: Array,
    place: Array,
    log_scale: Array,
    shape: Array | None,
    in_proportion: bool,
) -> RowTerms:
    """ln f, ln S or ln F at x. ``lever`` is −∂z/∂(log scale)."""
    rate = np.exp(-log_scale)
    lever = x * rate if in_proportion else (x - place) * rate
    z = lever - place if in_proportion else lever
    bent = None if shape is None else bend(z, shape)
    law = {"exact": standard.density, "above": standard.survival, "below": standard.cumulative}
    value, by_z, twice = law[end](z if bent is None else bent.y)
    size = 2 if bent is None else 3
    first, second = np.empty((size, *z.shape)), np.empty((size, size, *z.shape))
    by_place = -1.0 if in_proportion else -rate
    if bent is not None:
        by_y = by_z - shape if end == "exact" else by_z
        curved = twice * bent.by_shape
        mixed = (curved - by_y * bent.z_by_z) * bent.by_z
        first[2] = by_y * bent.by_shape
        second[2, 2] = curved * bent.by_shape + by_y * bent.by_shape_twice
        if end == "exact":
            # The change of variable from y to z adds −ξy.
            value = value - shape * bent.y
            first[2] -= bent.y
            second[2, 2] -= 2 * bent.by_shape
            mixed -= bent.by_z
            if bent.outside is not None:
                value[bent.outside] = _IMPOSSIBLE
        second[0, 2] = second[2, 0] = by_place * mixed
        second[1, 2] = second[2, 1] = -lever * mixed
        by_z, twice = by_y * bent.by_z, (twice - shape * by_y) * bent.by_z * bent.by_z
    levered = lever * twice
    first[0], first[1] = by_place * by_z, -lever * by_z
    second[0, 0] = by_place * by_place * twice
    second[1, 1] = lever * (levered + by_z)
    second[0, 1] = second[1, 0] = levered if in_proportion else rate * (levered + by_z)
    if end == "exact":
        value = value - log_scale
        first[1] -= 1.0
    return RowTerms(value, first, second)


def log_cdf_terms(
    standard: Standard,
    x: Array,
    place: Array,
    log_scale: Array,
    shape: Array | None,
    in_proportion: bool,
) -> RowTerms:
    """ln F(x)."""
    return _at_end(standard, "below", x, place, log_scale, shape, in_proportion)


def _difference(near: RowTerms, far: RowTerms) -> RowTerms:
    """ln(eⁿᵉᵃʳ − eᶠᵃʳ)."""
    gap = np.maximum(near.value - far.value, 1e-100)
    odds, slopes = 1 / np.expm1(gap), near.first - far.first
    return RowTerms(
        near.value + np.log(-np.expm1(-gap)),
        near.first + odds * slopes,
        near.second + odds * (near.second - far.second - (1 + odds) * slopes * slopes[:, None]),
    )


def row_terms(
    standard: Standard, rows: VaryingRows, place: Array, log_scale: Array, shape: Array | None
) -> RowTerms:
    """``place`` and ``log_scale`` broadcast to (rows, batch), and ``shape`` is (batch,)."""
    if rows.is_exact.all():
        return _at_end(standard, "exact", rows.typical, place, log_scale, shape, rows.in_proportion)
    full = np.broadcast_shapes(rows.lower.shape, place.shape, log_scale.shape)
    place, log_scale = np.broadcast_to(place, full), np.broadcast_to(log_scale, full)

    def at(end: _End, x: Array, kind: Array) -> RowTerms:
        return _at_end(
            standard, end, x[kind], place[kind], log_scale[kind], shape, rows.in_proportion
        )

    exact, above, below = rows.is_exact, np.isinf(rows.upper[:, 0]), np.isinf(rows.lower[:, 0])
    between = ~(exact | above | below)
    if standard.upper_tail_is_exact:
        ends = at("above", rows.lower, between), at("above", rows.upper, between)
    else:
        ends = at("below", rows.upper, between), at("below", rows.lower, between)
    size = 2 if shape is None else 3
    result = RowTerms(np.empty(full), np.empty((size, *full)), np.empty((size, size, *full)))
    for kind, terms in (
        (exact, at("exact", rows.typical, exact)),
        (above, at("above", rows.lower, above)),
        (below, at("below", rows.upper, below)),
        (between, _difference(*ends)),
    ):
        for whole, part in zip(result, terms, strict=True):
            whole[..., kind, :] = part
    return result
