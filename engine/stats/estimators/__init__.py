"""The registry of estimators, which the dialog, the command line and the simulator all read."""

from engine.core.errors import UnknownNameError
from engine.stats.estimators import amle, bayes, constrained, distance, ema, linear, ml, moments
from engine.stats.estimators.estimator import Estimator

ESTIMATORS: dict[str, Estimator] = {
    entry.name: entry
    for entry in (
        ml.ML,
        linear.BLIE,
        linear.BLUE,
        moments.LMOMENTS,
        moments.MOMENTS,
        bayes.GML,
        bayes.BAYES,
        ema.EMA,
        amle.AMLE_INT1,
        amle.AMLE_INT2,
        amle.AMLE_MID1,
        amle.AMLE_MID2,
        amle.MIDPOINT_ML,
        distance.LEAST_SQUARES,
        distance.MIN_CHI2,
        constrained.CONSTRAINED_ML,
    )
}


def estimator_named(name: str) -> Estimator:
    if name not in ESTIMATORS:
        raise UnknownNameError(
            f"“{name}” is not a method. Choose from {', '.join(ESTIMATORS)}.", name
        )
    return ESTIMATORS[name]


__all__ = ["ESTIMATORS", "Estimator", "estimator_named"]
