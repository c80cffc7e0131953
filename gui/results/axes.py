"""The range and the ticks of an axis, in the coordinates of its paper."""

import math

import numpy as np

from engine.arrays import Array
from engine.present.findings import Axis
from engine.tables.grouping import round_step

_FAR_OUTSIDE = 20.0
"""Coordinates are clipped this many view widths out, since Qt paints huge ones slowly or
wrongly."""


def _log_ticks(low: float, high: float) -> list[tuple[float, str]]:
    decades = range(math.floor(low), math.ceil(high) + 1, max(1, round((high - low) / 7)))
    multiples = (1, 1.5, 2, 3, 5, 7) if high - low < 1 else (1, 2, 5) if high - low < 3.5 else (1,)
    return [
        (k + math.log10(m), f"{m * 10.0 ** max(-300, min(k, 300)):,g}")
        for k in decades
        for m in multiples
    ]


def extent_of(axis: Axis, coordinates: list[Array]) -> tuple[float, float]:
    every = (
        axis.to_paper(np.array(axis.span))
        if axis.span
        else np.concatenate([np.empty(0), *coordinates])
    )
    every = every[np.isfinite(every)]
    low, high = (float(every.min()), float(every.max())) if every.size else (0.0, 1.0)
    margin = max(0.03 * (high - low), 1e-12 * abs(low)) * (high > low) or 0.1 * abs(low) or 1.0
    return low - margin, high + margin


def clipped(values: Array, extent: tuple[float, float]) -> Array:
    reach = _FAR_OUTSIDE * (extent[1] - extent[0])
    return np.where(
        np.isfinite(values), np.clip(values, extent[0] - reach, extent[1] + reach), np.nan
    )


def _linear_ticks(low: float, high: float, whole: bool, about: int) -> list[tuple[float, str]]:
    step = max(round_step((high - low) / about), 1.0 * whole)
    values = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1) + 0.0
    decimals = max(0, -math.floor(math.log10(step)))
    plain = decimals <= 6 and max(abs(low), abs(high)) < 1e9
    return [
        (
            v,
            (f"{v:.0f}" if whole else f"{v:,.{decimals}f}" if plain else f"{v:.10g}").replace(
                "-", "−"
            ),
        )
        for v in values.tolist()
    ]


def ticks_of(axis: Axis, extent: tuple[float, float], about: int) -> list[tuple[float, str]]:
    ticks = [(float(axis.to_paper(np.array(value))), text) for value, text in axis.ticks]
    if not ticks and axis.scale == "log":
        ticks = _log_ticks(*extent)
    elif not ticks:
        ticks = _linear_ticks(*extent, axis.scale == "year", about)
    return [tick for tick in ticks if extent[0] <= tick[0] <= extent[1]]
