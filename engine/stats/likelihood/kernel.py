"""The log-likelihood of a batch of samples, with analytic first and second derivatives.

The parameters are θ = (a, b) with z = a + bx, that is a = −location/scale and b = 1/scale on the
standardised data, in which the two-parameter problem is concave unless it is truncated. A third
element is the shape ξ, and the standard law then applies to y = ln(1 + ξz)/ξ.
"""

from typing import NamedTuple

import numpy as np

from engine.core.arrays import CHUNK_ELEMENTS, Array, column_dot
from engine.core.progress import checkpoint
from engine.stats.distributions.bend import Bent, bend
from engine.stats.distributions.standard import Standard, Terms
from engine.stats.likelihood.rows import Block, Rows


class Evaluation(NamedTuple):
    """``value`` (batch,), ``gradient`` (k, batch) and ``hessian`` (k, k, batch)."""

    value: Array
    gradient: Array
    hessian: Array


class _Points(NamedTuple):
    """Standardised values, with the argument of the standard law at each."""

    x: Array
    y: Array
    bent: Bent | None

    def slopes(self, first: Array) -> list[Array]:
        """∂/∂θ of a function of y whose derivative is ``first``."""
        if self.bent is None:
            return [first, first * self.x]
        by_z = first * self.bent.by_z
        return [by_z, by_z * self.x, first * self.bent.by_shape]


class _Sums:
    """Accumulates weighted terms into an `Evaluation`."""

    def __init__(self, standard: Standard, theta: Array) -> None:
        size, batch = theta.shape
        self.standard = standard
        self.theta = theta
        self.value = np.zeros(batch)
        self.gradient = np.zeros((size, batch))
        self.hessian = np.zeros((size, size, batch))

    def points(self, x: Array) -> _Points:
        z = x * self.theta[1]
        z += self.theta[0]
        if len(self.theta) == 2:
            return _Points(x, z, None)
        bent = bend(z, self.theta[2])
        return _Points(x, bent.y, bent)

    def add_value(self, value: Array, weight: Array | None) -> None:
        self.value += value.sum(axis=0) if weight is None else column_dot(value, weight)

    def add_derivatives(self, points: _Points, terms: Terms, weight: Array | None) -> None:
        """The chain rule from y to θ, for the upper triangle of the Hessian."""
        first, second = terms.first, terms.second
        if weight is not None:
            first = first * weight
            second = first if terms.second is terms.first else second * weight
        x, bent = points.x, points.bent
        if bent is not None:
            curved = second * bent.by_shape
            self.gradient[2] += column_dot(first, bent.by_shape)
            self.hessian[2, 2] += column_dot(curved, bent.by_shape)
            self.hessian[2, 2] += column_dot(first, bent.by_shape_twice)
            mixed = (curved - first * bent.z_by_z) * bent.by_z
            self.hessian[0, 2] += mixed.sum(axis=0)
            self.hessian[1, 2] += column_dot(mixed, x)
            second = (second - self.theta[2] * first) * bent.by_z * bent.by_z
            first = first * bent.by_z
        self.gradient[0] += first.sum(axis=0)
        self.gradient[1] += column_dot(first, x)
        self.hessian[0, 0] += second.sum(axis=0)
        self.hessian[0, 1] += column_dot(second, x)
        self.hessian[1, 1] += column_dot(second, x * x)

    def add_exact(self, block: Block) -> None:
        points, weight = self.points(block.x), block.weight
        terms = self.standard.density(points.y)
        if (bent := points.bent) is not None:
            # The change of variable from y to z adds −ξy.
            shape, ones = self.theta[2], np.ones((len(block.x), 1))
            by_z = bent.by_z if weight is None else bent.by_z * weight
            total_y = column_dot(points.y, ones if weight is None else weight)
            self.value -= shape * total_y
            self.gradient[2] -= total_y
            self.hessian[0, 2] -= by_z.sum(axis=0)
            self.hessian[1, 2] -= column_dot(by_z, block.x)
            self.hessian[2, 2] -= 2 * column_dot(bent.by_shape, ones if weight is None else weight)
            terms = Terms(terms.value, terms.first - shape, terms.second)
            if bent.outside is not None:
                impossible = bent.outside if weight is None else bent.outside & (weight > 0)
                self.value[impossible.any(axis=0)] = -np.inf
        self.add_value(terms.value, weight)
        self.add_derivatives(points, terms, weight)
        units, b = len(block.x) if weight is None else weight.sum(axis=0), self.theta[1]
        self.value += units * np.log(b)
        self.gradient[1] += units / b
        self.hessian[1, 1] -= units / (b * b)

    def add_tail(self, x: Array, weight: Array | None, above: bool) -> None:
        points = self.points(x)
        terms = self.standard.survival(points.y) if above else self.standard.cumulative(points.y)
        self.add_value(terms.value, weight)
        self.add_derivatives(points, terms, weight)

    def exact_tail(self, y: Array) -> Terms:
        standard = self.standard
        return standard.survival(y) if standard.upper_tail_is_exact else standard.cumulative(y)

    def add_gap(self, gap: Array, slopes: list[Array], weight: Array | None) -> Array:
        """The part ln(1 − e^−gap) of a range, where gap = ln T(near) − ln T(far) for a tail T.

        ``slopes`` are ∂gap/∂θ. Returns weight/(e^gap − 1), with which the caller adds the
        derivatives of ln T: positive at the near end and negative at the far one.
        """
        np.maximum(gap, 1e-300, out=gap)
        np.negative(gap, out=gap)
        share = -np.expm1(gap)
        self.add_value(np.log(share), weight)
        odds = np.exp(gap)
        odds /= share
        if weight is not None:
            odds *= weight
        for i, slope in enumerate(slopes):
            scaled = slope * odds
            scaled /= share
            for j in range(i, len(slopes)):
                self.hessian[i, j] -= column_dot(scaled, slopes[j])
        return odds

    def add_between(self, block: Block) -> None:
        assert block.other is not None
        near, far = self.points(block.x), self.points(block.other)
        if not self.standard.upper_tail_is_exact:
            near, far = far, near
        at_near, at_far = self.exact_tail(near.y), self.exact_tail(far.y)
        pairs = zip(near.slopes(at_near.first), far.slopes(at_far.first), strict=True)
        odds = self.add_gap(at_near.value - at_far.value, [n - f for n, f in pairs], block.weight)
        self.add_value(at_near.value, block.weight)
        self.add_derivatives(near, at_near, odds + (1.0 if block.weight is None else block.weight))
        self.add_derivatives(far, at_far, -odds)

    def add_grid(self, block: Block) -> None:
        assert block.weight is not None and block.other is not None
        points = self.points(block.x)
        terms = self.exact_tail(points.y)
        near, far = slice(None, -1), slice(1, None)
        weight = np.zeros_like(points.y)
        if self.standard.upper_tail_is_exact:
            weight += block.other
        else:
            near, far = far, near
            self.add_tail(block.x, block.other, above=True)
        slopes = [slope[near] - slope[far] for slope in points.slopes(terms.first)]
        odds = self.add_gap(terms.value[near] - terms.value[far], slopes, block.weight)
        weight[near] += block.weight
        self.add_value(terms.value, weight)
        weight[near] += odds
        weight[far] -= odds
        self.add_derivatives(points, terms, weight)

    def add(self, block: Block) -> None:
        if block.kind == "exact":
            self.add_exact(block)
        elif block.kind == "between":
            self.add_between(block)
        elif block.kind == "grid":
            self.add_grid(block)
        else:
            self.add_tail(block.x, block.weight, above=block.kind == "above")


def evaluate(standard: Standard, rows: Rows, theta: Array) -> Evaluation:
    """The log-likelihood of the standardised data at θ, of shape (2 or 3, batch)."""
    sums = _Sums(standard, theta)
    step = max(64, CHUNK_ELEMENTS // 2 // theta.shape[1])
    with np.errstate(all="ignore"):
        for block in rows.blocks:
            if block.kind == "grid" or len(block.x) <= 2 * step:
                sums.add(block)
                continue
            for start in range(0, len(block.x), step):
                checkpoint()
                sums.add(block.part(slice(start, start + step)))
    for i in range(len(theta)):
        for j in range(i):
            sums.hessian[i, j] = sums.hessian[j, i]
    return Evaluation(sums.value, sums.gradient, sums.hessian)


def hold_fixed(evaluation: Evaluation, held: Array) -> Evaluation:
    """Change an evaluation so that Newton's method leaves the ``held`` elements of θ alone.

    ``held`` is a mask of shape (k, batch) or (k, 1).
    """
    value, gradient, hessian = evaluation
    crossed = held[:, None] | held[None, :]
    identity = np.eye(len(gradient))[:, :, None]
    return Evaluation(value, np.where(held, 0.0, gradient), np.where(crossed, -identity, hessian))
