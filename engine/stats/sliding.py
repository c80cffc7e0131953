"""Factors from maxima over a whole number of fixed steps to maxima that may start at any moment."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Array


class SlidingRule(NamedTuple):
    label: str
    factor: Callable[[Array], Array]
    """From the number of recording steps, 1 or more."""


def weiss(steps: Array) -> Array:
    return np.asarray(steps / (steps - 1 / 8))


def _hershfield(steps: Array) -> Array:
    """Technical Paper 40 gives 1 and 24 steps. Between and beyond, it is linear in 1/steps."""
    return np.asarray(np.interp(1 / steps, [0.0, 1 / 24, 1.0], [1.0, 1.01, 1.13]))


def _dwa(steps: Array) -> Array:
    return np.asarray(np.interp(steps, [1, 2, 3, 4, 5], [1.14, 1.07, 1.04, 1.03, 1.0]))


SLIDING_RULES = {
    "weiss": SlidingRule("Weiss", weiss),
    "hershfield": SlidingRule("Hershfield", _hershfield),
    "dwa": SlidingRule("DWA-A 531", _dwa),
}
