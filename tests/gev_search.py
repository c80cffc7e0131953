"""A careful search for the GEV's maximum likelihood that shares no code with the engine."""

from collections import Counter

import numpy as np

from engine import InputError, Observations, fit


def best_log_likelihood(x):
    """The highest value over shapes from −1 to 3, by profiling on a grid that zooms in.

    Given the shape ξ and the end point of the support, the remaining parameter has a closed form.
    That leaves two dimensions, which a grid covers with no starting point at all.
    """
    n, spread = len(x), x.std()
    best = -np.inf
    for shapes, gaps in (
        (np.linspace(-0.999, -1e-3, 40), x.max() - x),
        (np.geomspace(1e-3, 2.99, 50), x - x.min()),
    ):
        distances = np.linspace(-16, 10, 60)
        for _ in range(7):
            logs = np.log(gaps / spread + np.exp(distances)[:, None])
            power = -logs / shapes[:, None, None]
            top = power.max(axis=2)
            total = top + np.log(np.exp(power - top[:, :, None]).mean(axis=2))
            values = (
                power.sum(axis=2)
                - logs.sum(axis=1)
                - n * (total + 1 + np.log(np.abs(shapes))[:, None])
            )
            best = max(best, values.max())
            i, j = np.unravel_index(values.argmax(), values.shape)
            shapes = np.linspace(shapes[max(i - 2, 0)], shapes[min(i + 2, len(shapes) - 1)], 13)
            distances = np.linspace(
                distances[max(j - 3, 0)], distances[min(j + 3, len(distances) - 1)], 19
            )
    return best - n * np.log(spread)


def profile_log_likelihood(name, x, level):
    """Of `gev` or `glo`, with the 100-year level held, on a grid of shapes and a zooming one of
    scales."""
    variate = -np.log(-np.log(0.99)) if name == "gev" else np.log(99)
    best = -np.inf
    for shape in np.linspace(-0.99, 2.99 if name == "gev" else 0.99, 300):
        logs = np.log(x.std()) + np.linspace(-12, 5, 300)
        for _ in range(8):
            scale = np.exp(logs)[:, None]
            with np.errstate(all="ignore"):
                t = np.exp(shape * variate) + shape * (x - level) / scale
                y = np.log(t) / shape
                tail = np.exp(-y) if name == "gev" else 2 * np.logaddexp(0, -y)
                values = np.nan_to_num(-(y + tail + np.log(t * scale)).sum(axis=1), nan=-np.inf)
            best, i = max(best, values.max()), values.argmax()
            logs = np.linspace(logs[max(i - 1, 0)], logs[min(i + 1, len(logs) - 1)], 21)
    return best


def worse_than_search(samples):
    """Counts of outcomes over samples with n from 20 to 100, shapes from −0.4 to 0.4, and any
    units."""
    rng, outcomes = np.random.default_rng(7), Counter({"worse in silence": 0})
    for _ in range(samples):
        n, shape, unit = rng.integers(20, 101), rng.uniform(-0.4, 0.4), 10 ** rng.uniform(-6, 9)
        x = unit * (rng.uniform(0, 50) + np.expm1(shape * rng.gumbel(size=n)) / shape)
        try:
            result = fit(Observations.exact(x), "gev", interval="none")
        except InputError:
            outcomes["refused, having no maximum"] += 1
            continue
        if result.log_likelihood >= best_log_likelihood(x) - 1e-6:
            outcomes["as good or better"] += 1
        else:
            said = any("local maximum" in warning for warning in result.warnings)
            outcomes["a local maximum, and says so" if said else "worse in silence"] += 1
    return outcomes
