"""Running sums over replicates, so that memory does not grow with their number."""

import math

import numpy as np

from engine.analyses.study.plan import Cell, Plan
from engine.analyses.study.settings import Summary
from engine.core.arrays import Array, finite
from engine.stats.estimators import Estimator
from engine.stats.intervals import Interval
from engine.stats.intervals.request import (
    FIRST_LEVEL,
    LOCATION,
    LOG_RATE,
    LOG_SCALE,
    SHAPE,
    Request,
    quantities,
)
from engine.stats.samples.views import Sample

_DRAWN, _FOUND, _ERROR, _SQUARE, _FOURTH, _BELOW, _ABOVE, _NO_INTERVAL = range(8)


class Scorer:
    """Scores batches of estimates against a plan's truth. A tally has the shape (8, quantities)."""

    def __init__(self, plan: Plan) -> None:
        self.plan, dist = plan, plan.truth.dist
        rows = {"location": LOCATION} if not dist.fits_excesses else {}
        rows |= {"scale": LOG_SCALE} | ({"shape": SHAPE} if dist.has_shape else {})
        if dist.has_rate_form:
            rows |= {"lambda": LOG_RATE, "alpha": LOG_SCALE}
        rows |= {f"level_{p:.12g}": FIRST_LEVEL + i for i, p in enumerate(plan.settings.periods)}
        self.names, self.rows = list(rows), np.array(list(rows.values()))
        self.true_stack = quantities(dist, plan.truth.parameters[:, None], plan.hazards)
        self.true_values = self._natural(self.true_stack)

    def _natural(self, stack: Array) -> Array:
        values = stack[self.rows]
        with np.errstate(over="ignore"):
            for index, name in enumerate(self.names):
                if name in ("scale", "lambda", "alpha"):
                    values[index] = np.exp(-values[index] if name == "alpha" else values[index])
                elif name.startswith("level"):
                    values[index] = self.plan.truth.dist.from_working(values[index])
        return np.asarray(values)

    def tally(self, sample: Sample, estimator: Estimator, interval: Interval) -> Array:
        plan, dist = self.plan, self.plan.truth.dist
        estimates = estimator.estimate(sample, dist)
        sums = np.zeros((8, len(self.names)))
        sums[_DRAWN], sums[_FOUND] = sample.size, estimates.found.sum()
        found = np.flatnonzero(estimates.found)
        if not found.size:
            return sums
        if len(found) < sample.size:
            sample, estimates = sample.take(found), estimates.take(found)
        with np.errstate(all="ignore"):
            error = (
                self._natural(quantities(dist, estimates.parameters, plan.hazards))
                - self.true_values
            )
            square = error * error
            sums[_ERROR], sums[_SQUARE] = error.sum(axis=1), square.sum(axis=1)
            sums[_FOURTH] = (square * square).sum(axis=1)
        if interval.has_limits:
            level, seed = plan.settings.level, plan.settings.seed
            request = Request(sample, dist, estimator, estimates, plan.hazards, level, seed, True)
            limits = interval.limits(request)
            missing = np.isnan(limits.lower) | np.isnan(limits.upper)
            below, above = self.true_stack < limits.lower, self.true_stack > limits.upper
            sums[_NO_INTERVAL] = missing.sum(axis=1)[self.rows]
            sums[_BELOW], sums[_ABOVE] = (
                (a & ~missing).sum(axis=1)[self.rows] for a in (below, above)
            )
            if "alpha" in self.names:
                # α falls as the scale rises.
                alpha = self.names.index("alpha")
                sums[[_BELOW, _ABOVE], alpha] = sums[[_ABOVE, _BELOW], alpha]
        return sums

    def summaries(
        self, cell: Cell, estimator: Estimator, interval: Interval, sums: Array
    ) -> list[Summary]:
        found, judged = sums[_FOUND], sums[_FOUND] - sums[_NO_INTERVAL]
        with np.errstate(all="ignore"):
            bias, mse, fourth = sums[[_ERROR, _SQUARE, _FOURTH]] / found
            bias_se = np.sqrt(np.maximum(mse - bias * bias, 0.0) / (found - 1))
            mse_se = np.sqrt(np.maximum(fourth - mse * mse, 0.0) / (found - 1))
            below, above = sums[[_BELOW, _ABOVE]] / (judged if interval.has_limits else math.nan)
            coverage = 1 - below - above
            coverage_se = np.sqrt(coverage * (1 - coverage) / judged)
        truth = self.true_values[:, 0]
        return [
            Summary(
                cell.label,
                cell.n,
                estimator.name,
                name,
                int(sums[_DRAWN, i]),
                int(sums[_DRAWN, i] - found[i]),
                finite(truth[i]),
                finite(truth[i] + bias[i]),
                finite(bias[i]),
                finite(bias_se[i]),
                finite(mse[i]),
                finite(mse_se[i]),
                bool(abs(bias[i]) > 3 * bias_se[i]),
                interval.name,
                finite(coverage[i]),
                finite(coverage_se[i]),
                finite(below[i]),
                finite(above[i]),
                int(sums[_NO_INTERVAL, i]),
            )
            for i, name in enumerate(self.names)
        ]
