"""The interface of a standard law: one with no parameters, such as the unit normal."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from engine.core.arrays import Array, log1mexp


class Terms(NamedTuple):
    """A logarithm of a density or a probability, with its first two derivatives."""

    value: Array
    first: Array
    second: Array


class Standard(ABC):
    """A standard law, in logarithms. Every method stays finite for any finite argument."""

    upper_tail_is_exact = True
    """Whether ranges are better computed from ln S than from ln F."""

    sums_quickly = False
    """Whether `summed_density` costs no more for many shifts than for one."""

    def summed_density(self, shifts: Array, y: Array, weight: Array) -> Array:
        """Σ weight·ln f(shift + y) over the last axis of y, for each along the last of shifts."""
        return np.asarray(self.density(shifts[..., None] + y[..., None, :]).value @ weight)

    @abstractmethod
    def density(self, y: Array) -> Terms:
        """ln f(y)."""

    @abstractmethod
    def survival(self, y: Array) -> Terms:
        """ln S(y), where S = 1 − F."""

    @abstractmethod
    def cumulative(self, y: Array) -> Terms:
        """ln F(y)."""

    @abstractmethod
    def at_hazard(self, hazard: Array) -> Array:
        """The y at which the cumulative hazard −ln S(y) has this value.

        It is the quantile function, in a form that keeps its precision in both tails.
        """

    def tail(self, y: Array, upper: bool) -> Array:
        """S(y), or F(y)."""
        return np.exp((self.survival(y) if upper else self.cumulative(y)).value)

    def quantile(self, probability: Array) -> Array:
        return self.at_hazard(-np.log1p(-probability))


def reflect(terms: Terms) -> Terms:
    """The terms of g(−y) as a function of y, given those of g."""
    return Terms(terms.value, -terms.first, terms.second)


class Reflected(Standard):
    """The law of −Y."""

    def __init__(self, original: Standard) -> None:
        self._original = original
        self.upper_tail_is_exact = not original.upper_tail_is_exact
        self.sums_quickly = original.sums_quickly

    def summed_density(self, shifts: Array, y: Array, weight: Array) -> Array:
        return self._original.summed_density(-shifts, -y, weight)

    def tail(self, y: Array, upper: bool) -> Array:
        return self._original.tail(-y, not upper)

    def density(self, y: Array) -> Terms:
        return reflect(self._original.density(-y))

    def survival(self, y: Array) -> Terms:
        return reflect(self._original.cumulative(-y))

    def cumulative(self, y: Array) -> Terms:
        return reflect(self._original.survival(-y))

    def at_hazard(self, hazard: Array) -> Array:
        return -self._original.at_hazard(-log1mexp(-hazard))
