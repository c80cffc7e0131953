"""Profile-likelihood intervals. Every quantity, side and sample is one column of one batch.

Holding a quantity at ψ is a constraint G(θ, ψ) = 0 on the kernel's θ = (a, b, ξ):

    a level with standard variate y    a + ψb − (exp(ξy) − 1)/ξ      (the location has y = 0)
    ln λ                               a + x₀b − ψ                   (x₀ is the working value 0)
    ln scale                           b − exp(−ψ)
    shape                              ξ − ψ

G is linear in one element of θ, which is solved for. Newton's method maximises over the others,
and an outer Newton iteration moves ψ until the signed root of the deviance reaches its quantile.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from engine.arrays import Array
from engine.distributions import Distribution
from engine.distributions.bend import unbend, unbend_derivatives
from engine.estimators import ml
from engine.intervals.request import (
    FIRST_LEVEL,
    LOCATION,
    LOG_RATE,
    LOG_SCALE,
    SHAPE,
    Limits,
    Request,
    gradients,
    quantities,
    standard_errors,
)
from engine.likelihood.kernel import Evaluation, hold_fixed
from engine.likelihood.newton import Objective, maximise
from engine.likelihood.rows import Rows
from engine.samples.draw import batch_size

_MOST_MOVES = 60
_ROOT_TOLERANCE = 1e-6
_UNBOUNDED_BEYOND = 1e7
"""In standard errors from the estimate."""


@dataclass(frozen=True, eq=False)
class _Constraints:
    """One constraint for each column."""

    kind: Array
    """A row of the stack, with every level as LOCATION."""
    variate: Array
    zero: Array
    solved: Array
    """The element of θ that the constraint is solved for."""
    target: Array

    def take(self, columns: Array) -> "_Constraints":
        return _Constraints(*(getattr(self, f.name)[columns] for f in fields(self)))

    def _terms(self, theta: Array) -> tuple[Array, Array, Array]:
        """G, its gradient, and its second derivative by the shape."""
        level, rate = self.kind == LOCATION, self.kind == LOG_RATE
        scale, shape = self.kind == LOG_SCALE, self.kind == SHAPE
        by_b = np.where(level, self.target, np.where(rate, self.zero, 1.0 * scale))
        gradient = [1.0 * (level | rate), by_b]
        constant = np.where(scale, np.exp(-self.target * scale), self.target)
        value = gradient[0] * theta[0] + by_b * theta[1]
        if len(theta) == 2:
            constant = np.where(level, self.variate, constant)
            return value - constant, np.array(gradient), np.zeros(1)
        first, second = unbend_derivatives(self.variate, theta[2])
        value += shape * theta[2] - np.where(level, unbend(self.variate, theta[2]), constant)
        return value, np.array([*gradient, shape - first * level]), -second * level

    def _mask(self, size: int) -> Array:
        return np.asarray(np.arange(size)[:, None] == self.solved)

    def impose(self, theta: Array) -> Array:
        value, gradient, _ = self._terms(theta)
        mask = self._mask(len(theta))
        return np.asarray(theta - mask * (value / (gradient * mask).sum(axis=0)))

    def reduce(self, theta: Array, full: Evaluation, held: Array) -> Evaluation:
        """The evaluation as a function of the elements that are neither solved for nor held."""
        _, normal, curvature = self._terms(theta)
        mask = self._mask(len(theta))
        pivot = (normal * mask).sum(axis=0)
        multiplier = (full.gradient * mask).sum(axis=0) / pivot
        hessian = full.hessian
        if len(theta) == 3:
            hessian[2, 2] -= multiplier * curvature
        tangent = np.eye(len(theta))[:, :, None] - mask[:, None] * (normal / pivot)
        hessian = np.einsum("ikb,ilb->klb", tangent, np.einsum("ijb,jlb->ilb", hessian, tangent))
        value = np.where(theta[1] > 0, full.value, -np.inf)
        return hold_fixed(
            Evaluation(value, full.gradient - multiplier * normal, hessian), mask | held
        )

    def slope(self, theta: Array, gradient: Array) -> Array:
        """The derivative of the profile by ψ, from the full gradient at a constrained maximum."""
        mask = self._mask(len(theta))
        multiplier = (gradient * mask).sum(axis=0) / (self._terms(theta)[1] * mask).sum(axis=0)
        by_target = np.where(self.kind == LOG_SCALE, theta[1], -1.0)
        return np.asarray(-multiplier * np.where(self.kind == LOCATION, theta[1], by_target))


def _profile(
    dist: Distribution,
    likelihood: Objective,
    constraints: _Constraints,
    samples: Array,
    start: Array,
) -> tuple[Array, Array, Array]:
    """The constrained maximum, its θ, and its slope in ψ. The value is NaN where none was found."""
    held = ml.held_parameters(dist)

    def objective(theta: Array, columns: Array | None) -> Evaluation:
        these = constraints if columns is None else constraints.take(columns)
        theta = these.impose(theta)
        full = likelihood(theta, samples if columns is None else samples[columns])
        return these.reduce(theta, full, held)

    best = maximise(objective, constraints.impose(start), 1e-6)
    theta = constraints.impose(best.theta)
    trusted = best.converged
    if dist.has_shape:
        least, most = dist.likelihood_shapes
        trusted = trusted | (theta[2] < least + 0.01) | (theta[2] > most - 0.01)
    full = likelihood(theta, samples)
    value = np.where(trusted & np.isfinite(best.value), np.maximum(best.value, full.value), np.nan)
    return value, theta, np.where(best.converged, constraints.slope(theta, full.gradient), np.nan)


def _walk(
    request: Request,
    likelihood: Objective,
    constraints: _Constraints,
    samples: Array,
    theta: Array,
    peak: Array,
    stride: Array,
    drift: Array,
) -> Array:
    """How many strides from the estimate each limit lies; θ moves by about ``drift`` a stride."""
    goal, origin = request.normal_quantile, constraints.target
    size = len(origin)
    result, active = np.full(size, np.nan), np.arange(size)
    inner, outer = np.zeros(size), np.full(size, np.inf)
    known, trial = np.zeros(size), np.full(size, goal * (0.6 if request.dist.has_shape else 1.0))
    theta, drift = theta.copy(), drift.copy()
    for _ in range(_MOST_MOVES):
        at, last = trial[active], known[active]
        these = replace(constraints.take(active), target=origin[active] + at * stride[active])
        start = theta[:, active] + drift[:, active] * (at - last)
        start[1] = np.maximum(start[1], 0.2 * theta[1, active])
        value, found, slope = _profile(request.dist, likelihood, these, samples[active], start)
        root = np.sqrt(2 * np.maximum(peak[active] - value, 0.0))
        solved = np.isfinite(root)
        moved = active[solved]
        drift[:, moved] = ((found - theta[:, active]) / (at - last))[:, solved]
        theta[:, moved], known[moved] = found[:, solved], at[solved]
        drift[:, active[~solved]] /= 2
        inner[active] = np.where(root < goal, at, inner[active])
        outer[active] = np.where(root >= goal, at, outer[active])
        low, high = inner[active], outer[active]
        newton = at + (goal - root) * root / (-slope * stride[active])
        fallback = np.where(np.isinf(high), 2 * at, (low + high) / 2)
        proposal = np.where((newton > low) & (newton < np.minimum(high, 3 * at)), newton, fallback)
        trial[active] = np.where(solved, proposal, (at + last) / 2)
        done = (np.abs(root - goal) < _ROOT_TOLERANCE) | (high - low < 1e-7 * low)
        result[active[done]] = at[done]
        # Still inside, and either very far out or up against the end of the range of shapes.
        stuck = ~solved & (np.abs(at - last) < 1e-4 * at)
        endless = (low > _UNBOUNDED_BEYOND) | (stuck & np.isinf(high) & (these.kind == SHAPE))
        result[active[endless]] = np.inf
        active = active[~(done | endless | stuck)]
        if not active.size:
            break
    return result


def _limits_of(request: Request, rows: Rows, samples: Array) -> Array:
    """Limits (2, quantities, samples) for some samples of the batch."""
    dist, hazards = request.dist, request.hazards
    parameters = request.estimates.parameters[:, samples]
    rows = rows.take(samples)
    assert request.estimates.covariance is not None
    covariance = request.estimates.covariance[:, :, samples]
    estimate = quantities(dist, parameters, hazards)
    error = standard_errors(dist, parameters, covariance, hazards)
    shape = (2, len(estimate), len(samples))
    side, row, sample = (index.ravel() for index in np.indices(shape))
    side, row, sample = (index[request.wanted[row]] for index in (side, row, sample))
    sign, own = 2.0 * side - 1.0, rows.take(sample)

    # The same quantities for the standardised data, as the constraints take them.
    kind = np.where(row >= FIRST_LEVEL, LOCATION, row)
    unit = np.where(kind == LOCATION, own.spread, 1.0)
    offset = np.where(
        kind == LOCATION, own.centre, np.where(kind == LOG_SCALE, np.log(own.spread), 0)
    )
    variate = np.append(np.zeros(FIRST_LEVEL), dist.standard.at_hazard(hazards))[row]
    target = (estimate[row, sample] - offset) / unit
    # Solving for b keeps the surface gentle when a level lies far out in a tail with a shape.
    far_out = dist.has_shape & (np.abs(variate) > 2.0) & (np.abs(target) > 1.0)
    for_b = (kind == LOG_SCALE) | ((kind == LOCATION) & (far_out | (0 not in dist.free)))
    solved = np.where(kind == SHAPE, 2, 1 * for_b)
    zero = np.broadcast_to(-own.centre / own.spread, kind.shape)
    constraints = _Constraints(kind, variate, zero, solved, target)

    size = 2 + dist.has_shape
    likelihood = ml.log_likelihood_of(dist, rows)
    peak = likelihood(rows.to_theta(parameters, size), None).value[sample]
    theta = own.to_theta(parameters[:, sample], size)
    slopes = gradients(dist, parameters, hazards)[:, row, sample]
    along = (covariance[:, :, sample] * slopes).sum(axis=1) * sign / error[row, sample]
    drift = (own.to_theta(parameters[:, sample] + 1e-4 * along, size) - theta) / 1e-4
    stride = sign * error[row, sample]
    strides = _walk(request, likelihood, constraints, sample, theta, peak, stride / unit, drift)
    limits = np.full(shape, np.nan)
    limits[side, row, sample] = estimate[row, sample] + strides * stride
    return limits


def profile_limits(request: Request) -> Limits:
    sample = request.sample
    rows = ml.standardised(sample, request.dist)
    at_once = max(1, batch_size(sample.rows) // int(request.wanted.sum()))
    with np.errstate(all="ignore"):
        parts = [
            _limits_of(request, rows, np.arange(start, min(start + at_once, sample.size)))
            for start in range(0, sample.size, at_once)
        ]
    lower, upper = np.concatenate(parts, axis=2)
    return Limits(lower, upper)
