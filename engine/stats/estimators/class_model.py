"""Observed against modelled proportions in a class table, in El-Bolkiny and El-Adl's two forms.

*Shares*, when nobody enters after the first edge or leaves before the last: each class's share of
the cohort, the survivors' included, against its probability given entry. *Rates* otherwise: each
closed class's count over the number at risk, against q = 1 − S(upper)/S(lower).
"""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Array
from engine.stats.samples.views import Cohort, Sample


def uses_rates(sample: Sample) -> bool:
    return any(cohort.interim for cohort in sample.cohorts)


def edges_of(cohort: Cohort) -> Array:
    """All edges, of shape (classes + 1, 1). The first may be −∞."""
    return np.append(cohort.lower[0], cohort.upper)[:, None]


@dataclass(frozen=True, eq=False)
class Proportions:
    """``count`` out of ``base`` in each row of one cohort's comparison."""

    count: Array
    base: Array

    @property
    def observed(self) -> Array:
        return np.asarray(self.count / np.maximum(self.base, 1.0))


def observed_proportions(cohort: Cohort, rates: bool) -> Proportions:
    if rates:
        return Proportions(cohort.count, cohort.at_risk)
    count = np.vstack([cohort.count, cohort.removed[-1:]])
    return Proportions(count, np.broadcast_to(cohort.units, count.shape))


def modelled_proportions(log_sf: Array, rates: bool) -> tuple[Array, Array]:
    """From ln S at the edges: each proportion, and one minus it."""
    with np.errstate(invalid="ignore"):
        drop = np.nan_to_num(np.diff(log_sf, axis=0), nan=-np.inf, neginf=-np.inf)
    if rates:
        return -np.expm1(drop), np.exp(drop)
    reached = np.exp(log_sf - log_sf[0])
    shares = np.vstack([reached[:-1] * -np.expm1(drop), reached[-1:]])
    return shares, 1.0 - shares


def modelled_slopes(log_sf: Array, slope: Array, rates: bool) -> Array:
    """The derivative of each proportion, from that of ln S at the edges."""
    if rates:
        return np.asarray(-np.exp(np.diff(log_sf, axis=0)) * np.diff(slope, axis=0))
    reached = np.exp(log_sf - log_sf[0]) * (slope - slope[0])
    return np.asarray(-np.diff(reached, axis=0, append=0.0))


def pearson_terms(data: Proportions, modelled: Array, rest: Array, rates: bool) -> Array:
    """Each row's part of Pearson's chi-square."""
    variance = np.maximum(modelled * rest if rates else modelled, 1e-300)
    return np.asarray(data.base * residuals(data, modelled, rest) ** 2 / variance)


def residuals(data: Proportions, modelled: Array, rest: Array) -> Array:
    """Observed minus modelled, exact even where both are nearly 1."""
    return np.where(data.observed == 1.0, rest, data.observed - modelled) * (data.base > 0)
