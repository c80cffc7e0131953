"""A chi-square statistic with its p-value."""

from dataclasses import dataclass

import scipy

from engine.core.arrays import finite


@dataclass(frozen=True)
class ChiSquare:
    statistic: float
    df: int

    @property
    def p_value(self) -> float | None:
        return (
            finite(float(scipy.special.chdtrc(self.df, max(self.statistic, 0.0))))
            if self.df > 0
            else None
        )
