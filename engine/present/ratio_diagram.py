"""The L-moment ratio diagram."""

from collections.abc import Sequence

import numpy as np

from engine.present.findings import INK, SYMBOLS, Axis, Chart, Layer
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators.moments import lmoment_curve


def ratio_diagram(marks: Sequence[Layer], caption: str) -> Chart:
    """``marks`` are points of L-skewness and L-kurtosis."""
    curves: list[Layer] = []
    points: list[Layer] = []
    for dist in DISTRIBUTIONS.values():
        if dist.ratio_diagram_shapes is None:
            continue
        if dist.has_shape:
            curve = lmoment_curve(dist, np.linspace(*dist.ratio_diagram_shapes, 40))
            curves.append(Layer("line", *curve, dist.label, len(curves)))
        else:
            point, symbol = lmoment_curve(dist, np.zeros(1)), SYMBOLS[1 + len(points) % 5]
            points.append(Layer("points", *point, dist.label, INK, symbol))
    skewness, kurtosis = (
        np.concatenate(values) for values in zip(*((m.x, m.y) for m in marks), strict=True)
    )
    across = Axis("L-skewness", span=(min(-0.3, skewness.min()), max(0.55, skewness.max())))
    up = Axis("L-kurtosis", span=(min(0.0, kurtosis.min()), max(0.45, kurtosis.max())))
    return Chart("L-moment ratios", across, up, (*curves, *points, *marks), caption)
