"""Solves many rising, nearly straight equations at once."""

from collections.abc import Callable

import numpy as np

from engine.core.arrays import Array

_MOST_STEPS = 80


def solve_rising(
    excess: Callable[[Array, Array], Array], start: Array, tolerance: float = 1e-5
) -> Array:
    """Where each equation is zero, by secants that are kept within a bracket.

    ``excess`` takes trial values and the numbers of their equations. Its slope should be near 1.
    """
    size = len(start)
    result, active = start.astype(float), np.arange(size)
    low, high = np.full(size, -np.inf), np.full(size, np.inf)
    trial, slope = result.copy(), np.ones(size)
    error = excess(trial, active)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            low, high = np.where(error < 0, trial, low), np.where(error < 0, high, trial)
            step = np.clip(-error / slope, -1 - np.abs(trial), 1 + np.abs(trial))
            is_inside = (trial + step >= low) & (trial + step <= high)
            moved = result[active] = np.where(is_inside, trial + step, (low + high) / 2)
            going = np.abs(moved - trial) > tolerance
            if not going.any():
                break
            active, low, high, trial, moved, error, slope = (
                array[going] for array in (active, low, high, trial, moved, error, slope)
            )
            new_error = excess(moved, active)
            secant = (new_error - error) / (moved - trial)
            slope = np.where(secant > 0, secant, slope / 4)
            trial, error = moved, new_error
    return result
