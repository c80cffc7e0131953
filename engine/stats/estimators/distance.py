"""Least squares and minimum chi-square on class tables (El-Bolkiny and El-Adl, sections 3, 4)."""

from functools import partial

import numpy as np

from engine.core.arrays import Array
from engine.core.notes import Note, note_kind
from engine.stats.distributions import Distribution
from engine.stats.distributions.standard import Standard
from engine.stats.estimators import class_model, ml
from engine.stats.estimators.estimator import (
    Estimates,
    Estimator,
    Failure,
    estimates,
    needs_classes,
)
from engine.stats.likelihood.kernel import Evaluation
from engine.stats.likelihood.newton import maximise
from engine.stats.likelihood.rows import Rows, rows_of
from engine.stats.samples.views import Sample

_DIFFERENCE_STEP = 1e-6

RATE_FORM = note_kind(
    "rate_form",
    "info",
    "Fitted in the rate form, because units enter or leave along the way: each class’s count over "
    "the number at risk, against the chance of failing in it.",
)
SHARE_FORM = note_kind(
    "share_form",
    "info",
    "Fitted in the share form: each class’s share of its cohort, against its probability.",
)


def _criterion(
    standard: Standard, sample: Sample, rows: Rows, theta: Array, weighted: bool
) -> tuple[Array, Array]:
    """The sum to be minimised, and its gradient in θ = (a, b)."""
    rates = class_model.uses_rates(sample)
    total, gradient = np.zeros(theta.shape[1]), np.zeros_like(theta)
    for cohort in sample.cohorts:
        edges = class_model.edges_of(cohort)
        closed = np.isfinite(edges)
        x = np.where(closed, (edges - rows.centre) / rows.spread, 0.0)
        log_sf, slope, _ = (term * closed for term in standard.survival(theta[0] + theta[1] * x))
        data = class_model.observed_proportions(cohort, rates)
        modelled, rest = class_model.modelled_proportions(log_sf, rates)
        residual = class_model.residuals(data, modelled, rest)
        if weighted:
            total += class_model.pearson_terms(data, modelled, rest, rates).sum(axis=0)
            ratio = residual / np.maximum(modelled * rest if rates else modelled, 1e-300)
            pull = -data.base * ratio * (2.0 + ratio * (rest - modelled if rates else 1.0))
        else:
            total += (residual * residual).sum(axis=0)
            pull = -2.0 * residual
        for index, direction in enumerate((slope, slope * x)):
            gradient[index] += (pull * class_model.modelled_slopes(log_sf, direction, rates)).sum(0)
    return total, gradient


def _estimate(sample: Sample, dist: Distribution, weighted: bool) -> Estimates:
    rows, likeliest = rows_of(sample), ml.estimate(sample, dist)

    def objective(theta: Array, columns: Array | None) -> Evaluation:
        active = sample if columns is None else sample.take(columns)
        total, gradient = _criterion(dist.standard, active, rows, theta, weighted)
        hessian = np.empty((2, 2, theta.shape[1]))
        for index in range(2):
            moved, step = theta.copy(), _DIFFERENCE_STEP * (theta[1] if index else 1.0)
            moved[index] += step
            nearby = _criterion(dist.standard, active, rows, moved, weighted)[1]
            hessian[index] = (gradient - nearby) / step
        return Evaluation(-total, -gradient, (hessian + hessian.swapaxes(0, 1)) / 2)

    best = maximise(objective, rows.to_theta(likeliest.parameters, 2))
    failure = np.where(best.converged, Failure.NONE, Failure.NOT_CONVERGED)
    failure = np.where(likeliest.found, failure, likeliest.failure)
    with np.errstate(all="ignore"):
        parameters = rows.to_parameters(best.theta)
    # Minimum chi-square is as efficient as ML in large samples; plain least squares is not.
    covariance = ml.information_covariance(sample, dist, parameters) if weighted else None
    return estimates(sample, parameters, covariance, failure)


def _remarks(sample: Sample, dist: Distribution, parameters: Array) -> list[Note]:
    return [RATE_FORM() if class_model.uses_rates(sample) else SHARE_FORM()]


_SOURCE = (
    " (El-Bolkiny and El-Adl, “Estimation of the extreme-value distribution parameters from "
    "grouped and censored observations”)."
)

LEAST_SQUARES = Estimator(
    "least_squares",
    "Least squares",
    "Brings modelled shares or rates closest to the observed ones, every class weighted alike.",
    "The parameters minimise the sum of squared differences between observed and modelled class "
    "shares, or rates where units enter or leave along the way" + _SOURCE,
    needs_classes,
    partial(_estimate, weighted=False),
    _remarks,
    view="cohorts",
)
MIN_CHI2 = Estimator(
    "min_chi2",
    "Minimum chi-square (generalised least squares)",
    "Minimises Pearson’s chi-square, which is also the generalised least-squares fit.",
    "The parameters minimise Pearson’s chi-square between observed and expected class counts, "
    "which is the same as generalised least squares" + _SOURCE,
    needs_classes,
    partial(_estimate, weighted=True),
    _remarks,
    view="cohorts",
    abbreviation="minimum chi-square",
)
