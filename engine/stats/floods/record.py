"""A flood record: what is known of each year's peak, and what would have been measured."""

from dataclasses import dataclass, replace

import numpy as np

from engine.core.arrays import Array

USUAL_FLOOR = -6.0


@dataclass(frozen=True, eq=False)
class Floods:
    """Each row is ``count`` years whose peak lies from ``lower`` to ``upper``, and in which a peak
    from ``least`` to ``most`` would have been measured. A flow of zero is −∞ at both ends.

    ``floor`` is where the interval of a low outlier starts: a millionth of a cubic foot a second.
    """

    lower: Array
    upper: Array
    count: Array
    least: Array
    most: Array
    is_gauged: Array
    floor: float = USUAL_FLOOR

    @classmethod
    def gauged(cls, lower: Array, upper: Array, count: Array) -> "Floods":
        """A year that is known only by a bound could not be measured past it."""
        least = np.where((lower == -np.inf) & (upper > lower), upper, -np.inf)
        return cls(
            lower,
            upper,
            count,
            least,
            np.where(upper == np.inf, lower, np.inf),
            np.ones(len(count), bool),
        )

    @property
    def n(self) -> int:
        return int(self.count.sum())

    @property
    def is_exact(self) -> Array:
        return np.asarray(self.lower == self.upper)

    @property
    def is_less_than(self) -> Array:
        return np.asarray((self.lower == -np.inf) & ~self.is_exact)

    @property
    def zeros(self) -> int:
        return int(self.count[self.upper == -np.inf].sum())

    @property
    def zero_share(self) -> float:
        return self.zeros / max(1, int(self.count[self.is_gauged].sum()))

    def tested_peaks(self) -> Array:
        """The gauged ones, rising, with less-than values that are no higher than any that is
        exact."""
        exact = self.is_gauged & self.is_exact
        smallest = self.upper[exact].min(initial=np.inf)
        chosen = exact | (self.is_gauged & self.is_less_than & (self.upper <= smallest))
        return np.sort(np.repeat(self.upper[chosen], self.count[chosen].astype(int)))

    def censored_below(self, threshold: float) -> "Floods":
        low, floor = self.upper < threshold, min(self.floor, threshold - 3)
        return replace(
            self,
            lower=np.where(low, floor, self.lower),
            upper=np.where(low, threshold, self.upper),
            least=np.maximum(self.least, threshold),
            most=np.maximum(self.most, threshold),
        )

    def plotting_positions(self, constant: float) -> Array:
        """Hirsch and Stedinger's chance of exceedance for each row; NaN for a less-than one."""
        size = np.where(self.upper == np.inf, self.lower, self.lower / 2 + self.upper / 2)
        measured, positions = ~self.is_less_than, np.full(len(size), np.nan)
        chance, above = 0.0, np.inf
        for threshold in np.unique(np.append(self.least, -np.inf))[::-1]:
            rows = np.flatnonzero(measured & (size >= threshold) & (size < above))
            rows = rows[np.argsort(-size[rows], kind="stable")]
            within = self.count[rows].sum()
            below = self.count[np.where(measured, size < threshold, self.least <= threshold)].sum()
            gain = (1 - chance) * within / max(within + below, 1)
            ranks = np.cumsum(self.count[rows]) - (self.count[rows] - 1) / 2
            positions[rows] = chance + gain * (ranks - constant) / max(
                within + 1 - 2 * constant, 1e-9
            )
            chance, above = chance + gain, threshold
        return positions
