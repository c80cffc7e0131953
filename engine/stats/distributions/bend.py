"""The shape transformation behind the generalised families.

With z = (x − location)/scale, the variable y = ln(1 + ξz)/ξ has a standard law: Gumbel for the
GEV, logistic for the GLO and exponential for the GPD. At ξ = 0 it is z itself.
"""

from typing import NamedTuple

import numpy as np
import scipy

from engine.core.arrays import Array

BEYOND_SUPPORT = 1e6
"""Stands for an infinite y, so that a weight of zero still gives zero."""

_SERIES_BELOW = 1e-4


class Bent(NamedTuple):
    """y, and what its derivatives are made of. Beyond the support they are all zero."""

    y: Array
    by_z: Array
    z_by_z: Array
    by_shape: Array
    by_shape_twice: Array
    outside: Array | None


def bend(z: Array, shape: Array) -> Bent:
    """y(z, ξ) with derivatives, for z of shape (rows, batch) and ξ of shape (batch,)."""
    u = shape * z
    outside = u <= -1.0
    any_outside = bool(outside.any())
    if any_outside:
        u[outside] = 0.0
    near_zero = np.abs(shape) < _SERIES_BELOW
    inverse = 1.0 / np.where(near_zero, 1.0, shape)
    y = np.log1p(u) * inverse
    by_z = 1.0 / (1.0 + u)
    z_by_z = z * by_z
    by_shape = (z_by_z - y) * inverse
    by_shape_twice = (z_by_z * z_by_z + 2.0 * by_shape) * -inverse
    if near_zero.any():
        # The closed forms cancel as ξ → 0. Their series hold unless z is enormous.
        v, w = u[:, near_zero], z[:, near_zero]
        y[:, near_zero] = w / scipy.special.exprel(np.log1p(v))
        by_shape[:, near_zero] = w * w * (-1 / 2 + v * (2 / 3 + v * (-3 / 4 + v * 4 / 5)))
        by_shape_twice[:, near_zero] = w * w * w * (2 / 3 + v * (-3 / 2 + v * 12 / 5))
    if not any_outside:
        return Bent(y, by_z, z_by_z, by_shape, by_shape_twice, None)
    y[outside] = BEYOND_SUPPORT * np.sign(z[outside])
    for derivative in (by_z, z_by_z, by_shape, by_shape_twice):
        derivative[outside] = 0.0
    return Bent(y, by_z, z_by_z, by_shape, by_shape_twice, outside)


def bent_value(z: Array, shape: Array) -> Array:
    """y(z, ξ) alone, for arrays that broadcast: ±∞ beyond the support and at infinite z."""
    with np.errstate(all="ignore"):
        u = shape * z
        y = np.where(shape == 0.0, z, np.log1p(u) / shape)
        return np.where((u <= -1.0) | np.isinf(z), np.sign(z) * np.inf, y)


def unbend(y: Array, shape: Array) -> Array:
    """z = (exp(ξy) − 1)/ξ, the inverse of `bend`."""
    with np.errstate(all="ignore"):
        return np.where(shape == 0.0, y, np.expm1(shape * y) / shape)


def unbend_derivatives(y: Array, shape: Array) -> tuple[Array, Array]:
    """The first two derivatives of `unbend` with respect to ξ."""
    u = shape * y
    small = np.abs(u) < 1e-3
    v = np.where(small, 1.0, u)
    grown, ratio = np.exp(v), scipy.special.exprel(v)
    first = np.where(small, 1 / 2 + u * (1 / 3 + u / 8), (grown - ratio) / v)
    second = np.where(small, 1 / 3 + u * (1 / 4 + u / 10), (grown - 2.0 * first) / v)
    return y * y * first, y * y * y * second
