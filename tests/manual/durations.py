"""The coverage of the interval across durations, on records drawn like Montreal's."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy import special, stats

from engine import NoEstimateError
from engine.stats.bayes.priors import BETA
from engine.stats.distributions.gumbel import GEV, GUMBEL_MAX
from engine.stats.scaling.agreement import agreement
from engine.stats.scaling.intervals import resample, studentised_limits
from engine.stats.scaling.model import fit_scaling
from tests.storms import complete_maxima, scaled_intensities
from tests.support import oracle

SAMPLES, RESAMPLES = 1_000, 199
FITS = {"GEV with the prior": (GEV, BETA), "GEV by ML": (GEV, None), "Gumbel": (GUMBEL_MAX, None)}
CASES = (
    ("GEV with the prior", 0.04, 30),
    ("GEV with the prior", 0.15, 30),
    ("GEV with the prior", 0.04, 60),
    ("GEV by ML", 0.04, 30),
    ("Gumbel", 0.0, 30),
)


def _row(case):
    (dist, prior), (name, shape, years) = FITS[case[0]], case
    montreal, rng = oracle("duration_montreal"), np.random.default_rng(years)
    hours, seen = (np.array(montreal["data"][key], float) for key in ("hours", "intensities"))
    truth = montreal["computed"]["general"]["parameters"] | {"shape": shape}
    correlation = np.corrcoef(special.ndtri(stats.rankdata(seen, axis=0) / (len(seen) + 1)).T)
    level, found, flagged = scaled_intensities(truth, np.ones(1), 0.99)[0], [], 0
    for seed in range(SAMPLES):
        chances = special.ndtr(rng.multivariate_normal(0 * hours, correlation, years))
        maxima = complete_maxima(hours, scaled_intensities(truth, hours, chances))
        try:
            fit = fit_scaling(dist, maxima, True, prior)
        except NoEstimateError:
            continue
        at = np.ones(1), np.log([100.0])
        limits = studentised_limits(fit, resample(fit, seed, RESAMPLES), *at, 0.95)
        found.append([fit.intensities(*at)[0, 0], *limits.ravel()])
        flagged += agreement(fit).misses.any()
    estimate, lower, upper = np.array(found).T
    shares = (
        ((lower <= level) & (level <= upper)).sum() / SAMPLES,
        (upper < level).mean(),
        np.sqrt(np.mean((estimate / level - 1) ** 2)),
        flagged / len(found),
    )
    return f"| {name} | {shape:g} | {years} | {' | '.join(f'{share:.1%}' for share in shares)} |"


def coverage_table():
    yield (
        "| Fit across durations | True shape | Years | Covers | Truth above | RMSE | Called a "
        "misfit |"
    )
    yield "|---|--:|--:|--:|--:|--:|--:|"
    with ProcessPoolExecutor() as pool:
        yield from pool.map(_row, CASES)
