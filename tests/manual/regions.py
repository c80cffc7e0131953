"""The manual's two tables on regions: simulated ones, and the test on unseen years."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from scipy import special

from engine.stats.distributions.gumbel import GEV, GUMBEL_MAX
from engine.stats.estimators import ml
from engine.stats.estimators.bayes import BAYES
from engine.stats.regional.correlation import mean_correlation, ranks
from engine.stats.regional.growth import growth_parameters
from engine.stats.regional.homogeneity import Sites
from engine.stats.regional.pooling import GaugeTable, Pool
from engine.stats.samples.views import Ordered, Sample
from tests.manual.unseen_years import FITTED_YEARS, LEAST_YEARS, PERIOD, read_network

GAUGES, HAZARD, TAILS = 10, np.log([PERIOD]), np.array([0.025, 0.975])
CASES = ((0, 0.1, 0.3), (0.1, 0, 0), (0.1, 0.15, 0.5), (0.2, 0.1, 0.3), (0.2, 0.25, 0.6))
"""The shape, the spread τ of ln(scale/location), and the correlation."""


def levels_of(by_year):
    """For values (year, gauge) with NaN for none: each method's levels, and the pooled
    posteriors."""
    values = np.array([np.sort(own[np.isfinite(own)]) for own in by_year.T]).T
    batch = Sample(ordered=Ordered(values, np.zeros((len(values), 1))))
    samples = [batch.take(np.array([gauge])) for gauge in range(batch.size)]
    pool, sites = Pool(dict(enumerate(map(GaugeTable.of, samples)))), Sites.of(values.T)
    correlation, every = mean_correlation(ranks(by_year)), set(range(len(samples)))
    pooled = [pool.prior(every - {i}, correlation).posterior(own) for i, own in enumerate(samples)]
    return {
        "One gauge, Gumbel by ML": ml.estimate(batch, GUMBEL_MAX).working_levels(
            GUMBEL_MAX, HAZARD
        )[0],
        "One gauge, the recommended fit": BAYES.estimate(batch, GEV).working_levels(GEV, HAZARD)[0],
        "Regional L-moments, GEV": sites.means
        * GEV.level(HAZARD, growth_parameters(GEV, sites.regional)),
        "Pooled": np.hstack([own.median_levels(HAZARD) for own in pooled]),
        "Pooled: predictive": np.hstack([own.predictive_levels(HAZARD) for own in pooled]),
    }, pooled


def _simulated_region(task):
    (shape, spread, correlation), seed = task
    rng = np.random.default_rng(seed)
    truth = np.array(
        [
            np.ones(GAUGES),
            0.3 * np.exp(spread * rng.standard_normal(GAUGES)),
            np.full(GAUGES, shape),
        ]
    )
    scores = np.sqrt(1 - correlation) * rng.standard_normal((FITTED_YEARS, GAUGES))
    scores += np.sqrt(correlation) * rng.standard_normal((FITTED_YEARS, 1))
    levels, pooled = levels_of(GEV.level(-special.log_ndtr(-scores), truth))
    true = GEV.level(HAZARD, truth)
    lower, upper = np.hstack([own.level_quantiles(HAZARD, TAILS) for own in pooled])
    errors = [(own / true - 1) ** 2 for own in list(levels.values())[1:4]]
    return np.mean([*errors, (lower <= true) & (true <= upper), true > upper], axis=1)


def simulation_table(regions=150):
    yield (
        "| Shape | τ | Correlation | One gauge | Regional L-moments | Pooled | "
        "Its 95% interval covers | Truth above |"
    )
    yield "|" + "--:|" * 8
    with ProcessPoolExecutor() as pool:
        for case in CASES:
            found = np.mean(
                list(pool.map(_simulated_region, [(case, s) for s in range(regions)])), axis=0
            )
            cells = [*np.sqrt(found[:3]), *found[3:]]
            yield (
                "| "
                + " | ".join([*(f"{c:g}" for c in case), *(f"{100 * c:.1f}" for c in cells)])
                + " |"
            )


def _scored(split):
    by_year, tested, means = split
    scores = {}
    for label, levels in levels_of(by_year)[0].items():
        gaps = [values - level for values, level in zip(tested, levels, strict=True)]
        losses = [(gap * (1 - 1 / PERIOD - (gap <= 0))).sum() for gap in gaps]
        scores[label] = np.array(
            [sum(map(len, gaps)), sum((gap > 0).sum() for gap in gaps), (losses / means).sum()]
        )
    return scores


def _splits(gauges, orders):
    rng, years = np.random.default_rng(1), sorted({year for gauge in gauges for year in gauge})
    table = np.array([[gauge.get(year, np.nan) for gauge in gauges] for year in years])
    for _ in range(orders):
        drawn = rng.permutation(table)[:, rng.permutation(len(gauges))[:GAUGES]]
        is_tested = np.isfinite(drawn) & (np.cumsum(np.isfinite(drawn), axis=0) > FITTED_YEARS)
        tested = [own[mask] for own, mask in zip(drawn.T, is_tested.T, strict=True)]
        yield np.where(is_tested, np.nan, drawn), tested, np.nanmean(drawn, axis=0)


def unseen_table(networks, orders=250):
    columns = []
    with ProcessPoolExecutor() as pool:
        for path in networks.values():
            gauges = [gauge for gauge in read_network(path).values() if len(gauge) >= LEAST_YEARS]
            scores = list(pool.map(_scored, _splits(gauges, orders)))
            sums = {label: sum(own[label] for own in scores) for label in scores[0]}
            reference = next(iter(sums.values()))[2]
            columns.append(
                {
                    k: f"{n / max(passed, 1):.0f} ({loss / reference:.2f})"
                    for k, (n, passed, loss) in sums.items()
                }
            )
    yield f"| 100-year level by | {' | '.join(networks)} |"
    yield "|---|" + "--:|" * len(networks)
    for label in columns[0]:
        yield f"| {label} | {' | '.join(column[label] for column in columns)} |"


if __name__ == "__main__":
    print(*unseen_table({name: Path(name) for name in sys.argv[1:]}), sep="\n")
