"""Array conventions shared by the numerical code.

Batched arrays have the shape ``(rows, batch)``: one column for each sample. A user's data is a
batch of one, and an array with a single column is shared by the whole batch. The batch axis comes
last because samples have few rows, and NumPy is fast only along a long innermost axis.

SciPy is always written ``import scipy`` and ``scipy.special.name``, which loads it on first use and
so keeps it off the way to the first window.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

CHUNK_ELEMENTS = 49_152
"""Elements worked on at once, so that a kernel's temporaries stay in the processor's cache."""

# glibc hands freed memory back to the system until it has seen one large block freed, and the
# page faults that follow double the time of a batch. This is that block; it is never touched.
np.empty(30_000_000, np.uint8)


def take(array: Array, columns: Array) -> Array:
    """Some columns of a batched array; a shared single column stays shared."""
    return array if array.shape[-1] == 1 else array.take(columns, axis=-1)


def column_dot(left: Array, right: Array) -> Array:
    """The sum over rows of ``left * right``, without the temporary product."""
    if right.shape[1] == 1:
        return np.asarray(right[:, 0] @ left)
    if left.shape[1] == 1:
        return np.asarray(left[:, 0] @ right)
    return np.asarray(np.einsum("ij,ij->j", left, right))


def running_sum(array: Array) -> Array:
    """``cumsum`` down the rows, several times faster when there are few rows and many columns."""
    if array.shape[1] < 256:
        return np.cumsum(array, axis=0)
    total = array.copy()
    for row in range(1, len(total)):
        total[row] += total[row - 1]
    return total


def log1mexp(x: Array) -> Array:
    """ln(1 − eˣ) for x ≤ 0, accurate at both ends."""
    with np.errstate(divide="ignore"):
        return np.where(x > -0.693, np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def finite(value: float | None) -> float | None:
    """A plain float, or None for anything that JSON cannot hold."""
    return float(value) if value is not None and math.isfinite(value) else None
