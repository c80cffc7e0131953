"""Starting values (a, b) for Newton's method: a straight line on probability paper."""

import numpy as np

from engine.core.arrays import Array, column_dot, running_sum
from engine.stats.distributions.standard import Standard
from engine.stats.likelihood.rows import Rows
from engine.stats.samples.views import Sample

_WILD = 8.0
"""Standardised values beyond this count as this, so that they do not flatten the line."""
_LARGEST_Z = 12.0
_ROWS_FOR_MOMENTS = 4096


def first_guess(standard: Standard, sample: Sample, rows: Rows) -> Array:
    """θ of shape (2, batch), at which no row lies absurdly far out in a tail."""
    with np.errstate(all="ignore"):
        if sample.cohorts:
            a, b = _from_life_table(standard, sample, rows)
        elif sample.ordered is not None and sample.is_type_two:
            y = standard.at_hazard(running_sum(1.0 / (sample.ordered.at_risk + 0.5)))
            a, b = _line(rows.blocks[0].x, y, np.ones_like(y))
        else:
            a, b = _from_moments(standard, rows)
    usable = np.isfinite(a) & (b > 0) & np.isfinite(b)
    a, b = np.where(usable, a, 0.0), np.where(usable, b, 1.0)
    farthest = np.zeros(sample.size)
    for block in rows.blocks:
        for end in (block.x.max(axis=0), block.x.min(axis=0)):
            farthest = np.maximum(farthest, np.abs(a + b * end))
    return np.asarray(np.array([a, b]) / np.maximum(1.0, farthest / _LARGEST_Z))


def _line(x: Array, y: Array, weight: Array) -> tuple[Array, Array]:
    """The weighted least-squares line y = a + bx."""
    total, weighted_y = weight.sum(axis=0), weight * y
    mean_x, mean_y = column_dot(weight, x) / total, weighted_y.sum(axis=0) / total
    variance = column_dot(weight, x * x) / total - mean_x * mean_x
    slope = (column_dot(weighted_y, x) / total - mean_x * mean_y) / variance
    return mean_y - slope * mean_x, slope


def _from_life_table(standard: Standard, sample: Sample, rows: Rows) -> tuple[Array, Array]:
    edges, variates, weights = [], [], []
    for cohort in sample.cohorts:
        living = cohort.at_risk - cohort.count
        hazard = running_sum(np.log((cohort.at_risk + 0.5) / (living + 0.5))) + 1e-3
        edges.append((cohort.upper[:, None] - rows.centre) / rows.spread)
        variates.append(standard.at_hazard(hazard))
        failed = running_sum(cohort.count)
        weights.append(failed * (living + 0.1) / (failed + living + 1.0))
    return _line(np.vstack(edges), np.vstack(variates), np.vstack(weights))


def _from_moments(standard: Standard, rows: Rows) -> tuple[Array, Array]:
    total = first = second = np.zeros(1)
    step = max(1, sum(len(block.x) for block in rows.blocks) // _ROWS_FOR_MOMENTS)
    for block in rows.thinned(step).blocks:
        x = block.x if block.other is None else (block.x + block.other) / 2
        x = np.clip(x, -_WILD, _WILD)
        weight = np.ones((len(x), 1)) if block.weight is None else np.maximum(block.weight, 0.0)
        total = total + weight.sum(axis=0)
        first, second = first + column_dot(x, weight), second + column_dot(x * x, weight)
    mean = first / total
    deviation = np.sqrt(second / total - mean * mean)
    y = standard.quantile((np.arange(200) + 0.5) / 200)
    b = y.std() / np.maximum(deviation, 0.05)
    return y.mean() - b * mean, b


def inside_support(rows: Rows, theta: Array) -> Array:
    """Widen a start with a shape until every row lies inside its support."""
    worst = np.zeros(theta.shape[1])
    for block in rows.blocks:
        for end in (block.x.min(axis=0), block.x.max(axis=0)):
            worst = np.maximum(worst, -theta[2] * (theta[0] + theta[1] * end))
    return np.vstack([theta[:2] / np.maximum(1.0, worst / 0.9), theta[2]])
