"""Our values beside published and peer values. The tests and docs/validation.md share them."""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from engine import Observations, fit, linear_weights
from engine.data.files.importing import import_file
from engine.data.files.options import ImportOptions
from engine.data.tables import read_record
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.distributions.gumbel import GEV
from engine.stats.estimators.amle import expansion_hazards
from engine.stats.scaling.model import PARAMETERS, fit_scaling
from engine.stats.settings import FitSettings
from engine.stats.trend.fitting import fit_trend
from engine.stats.trend.levels import slopes_of
from engine.stats.trend.profile import estimated
from tests.floods import BULLETIN_EXAMPLES, PEAKFQ_RUNS, allowed_miss, oracle_case
from tests.storms import complete_maxima
from tests.support import (
    DATA,
    UCHINOMI,
    WORKED,
    fitted,
    level_of,
    oracle,
    separate_curves,
    series,
    shared,
    worked_table,
)
from tests.trends import complete_problem

ORACLES = (
    "portpirie",
    "fort_collins",
    "uccle_hour",
    "rain_gpd",
    "lung",
    "channing",
    "cracks",
    "carbone_myeloma",
)
ECCC = "agency-files/eccc_idf_v-3.20_8300301_CHARLOTTETOWN_A.txt"


@dataclass(frozen=True)
class Value:
    case: str
    quantity: str
    ours: float
    theirs: float
    tolerance: float

    @property
    def agrees(self):
        return abs(self.ours - self.theirs) <= self.tolerance


def _within(case, quantity, ours, theirs, relative=1e-6):
    return Value(case, quantity, ours, theirs, relative * abs(theirs))


def _printed(case, found, expected):
    """To 1e-6 relative, or half a unit of the last printed digit."""
    for quantity, theirs in expected.items():
        half_digit = 0.5 * 10.0 ** -len(repr(theirs).partition(".")[2])
        yield Value(case, quantity, found[quantity], theirs, max(1e-6 * abs(theirs), half_digit))


def _figures(result):
    level = level_of(result)
    extras = {
        "log_likelihood": result.log_likelihood,
        "level_100": level.level,
        "level_100_mse_factor": level.mse_factor,
    }
    return {**result.parameters, **result.statistics, **extras}


def uchinomi():
    """Kusanagi and Fukuda: the Uchinomi rainfall. The paper prints 359.5 and 376.8 mm."""
    case, record = WORKED["uchinomi"], series(UCHINOMI)
    tables = {
        "all_18_as_observed": record,
        "rule_0": record.with_status([17], "spurious", "190"),
        "single_stage": record.with_status([17], "spurious"),
    }
    for name, table in tables.items():
        expected, label = case[name], name.replace("_", " ")
        scheme = read_record(table).sample.ordered.removed[:, 0].tolist()
        yield Value(
            label, "stages that differ", sum(np.not_equal(scheme, expected["removed"])), 0, 0
        )
        levels = {key: expected[key] for key in ("level_100", "level_100_mse_factor")}
        yield from _printed(
            f"{label}, blie", _figures(fitted(table, method="blie")), expected["blie"] | levels
        )
        yield from _printed(
            f"{label}, blue", _figures(fitted(table, method="blue")), expected["blue"]
        )
    yield from _printed("all 18, ml", _figures(fitted(record)), case["ml_all_18"])
    yield from _printed(
        "472 as at least 190, ml",
        _figures(fitted(tables["rule_0"])),
        case["ml_472_as_at_least_190"],
    )


def weights():
    """Kusanagi and Fukuda: every weight and error of all 57 schemes with n up to 6."""
    worst = {}
    for scheme in json.loads((DATA / "linear_weights.json").read_text())["schemes"]:
        ours, mse = linear_weights(scheme["removed"]), scheme["mse"]
        theirs = [
            scheme[method][part] for method in ("blie", "blue") for part in ("location", "scale")
        ]
        errors = np.append(
            np.vstack([ours.blie, ours.blue]) - theirs,
            ours.blie_mse[[0, 0, 1], [0, 1, 1]] - list(mse.values()),
        )
        units = len(scheme["removed"]) + sum(scheme["removed"])
        worst[units] = max(worst.get(units, 0.0), np.abs(errors).max())
    for units, error in worst.items():
        yield Value(f"n = {units}", "largest difference", error, 0.0, 1e-7)


def _worked_fits(name):
    for method, expected in WORKED[name]["fits"].items():
        yield from _printed(
            f"{name.replace('_', ' ')}, {method}",
            _figures(fitted(worked_table(name), "gumbel_min", method)),
            expected,
        )


def interval_counts():
    """Nam and Kang: the closed forms, on the made-up inspection table."""
    shares = -np.expm1(-expansion_hazards(read_record(worked_table("inspection")).cohorts[0])[:, 0])
    for index, theirs in enumerate(WORKED["inspection"]["expansion_probabilities"]):
        yield _within("inspection", f"expansion probability {index + 1}", shares[index], theirs)
    yield from _worked_fits("inspection")


def life_tables():
    """El-Bolkiny and El-Adl: their mortality table, and a made-up one with entrants and
    withdrawals."""
    yield from _worked_fits("mortality")
    yield from _worked_fits("life_table")


def staggered():
    """The Pretoria thesis: ML under constraints, on four made-up cohorts."""
    for name, expected in WORKED["staggered"]["fits"].items():
        result = fitted(worked_table("staggered"), name, "constrained_ml")
        yield from _printed(name, _figures(result), expected)
    ours, theirs = result.to_json()["joint_histogram"], dict(WORKED["staggered"]["joint_histogram"])
    for index, share in enumerate(theirs.pop("shares")):
        yield _within("joint histogram", f"share {index + 1}", ours["shares"][index], share)
    yield from _printed("joint histogram", ours, theirs)


def oracle_fits(name):
    """Every fit of one public data set, as confirmed by R survival, evd, SciPy, surpyval or
    lifelines."""
    case = oracle(name)
    seen = Observations(*zip(*case["rows"], strict=True))
    for distribution, theirs in case["fits"].items():
        ours = fit(seen, distribution, interval="none")
        for key, value in theirs["parameters"].items():
            yield _within(distribution, key, ours.parameters[key], value)
            yield _within(
                distribution,
                f"s.e. of {key}",
                ours.standard_errors[key],
                theirs["standard_errors"][key],
            )
        yield _within(distribution, "log_likelihood", ours.log_likelihood, theirs["log_likelihood"])
    # The peer inverts τ₃ by Hosking's approximations, which are good to about five digits.
    for distribution, theirs in case.get("lmoments", {}).items():
        ours = _figures(fit(seen, distribution, "lmoments", interval="none"))
        for key, value in (theirs["parameters"] | {"level_100": theirs["level_100"]}).items():
            yield _within(
                f"{distribution}, lmoments", key, ours[key], value, 2e-5 if key == "shape" else 1e-6
            )
    if limits := case.get("gev_level_100_profile_95"):
        level = level_of(fit(seen, "gev"))
        yield _within("gev, profile", "lower limit", level.lower, limits[0])
        yield _within("gev, profile", "upper limit", level.upper, limits[1])


def field_values():
    """Values that other tools get wrong, and Environment Canada's own Table 2a for
    Charlottetown."""
    quantile = DISTRIBUTIONS["pe3"].level(-np.log([0.25]), np.array([0.0, 1.0, -1.0]))[0]
    yield Value("Pearson III, skew −1", "0.75 quantile", quantile, 0.73234, 5e-6)
    wabash = fit(shared("agency-files/usgs_rdb_03335500_wabash.txt"), "gev", interval="none")
    yield Value("Wabash River, gev by ml", "level_100", level_of(wabash).level, 122_805, 0.5)
    text = shared(ECCC).read_text(encoding="latin-1")
    rows = [
        line.split() for line in text[text.index("Table 2a") : text.index("Table 2b")].splitlines()
    ]
    printed = [
        [float(cell) for cell in row[2:8]]
        for row in rows
        if len(row) == 9 and row[1] in ("min", "h")
    ]
    settings = replace(
        FitSettings(method="moments", interval="none"), periods=(2, 5, 10, 25, 50, 100)
    )
    curves = separate_curves(
        import_file(shared(ECCC), ImportOptions()).content, settings
    ).result.curves
    for minutes, ours, theirs in zip(curves.minutes, curves.depths[0], printed, strict=True):
        worst = np.abs(ours - theirs).argmax()
        yield Value(
            f"Table 2a, {minutes:g} min",
            f"level_{settings.periods[worst]}, its worst",
            ours[worst],
            theirs[worst],
            0.0501,
        )


def durations():
    """One GEV across durations at Montreal, beside IDFCurves.jl. Data: Environment and Climate
    Change Canada."""
    case = oracle("duration_montreal")
    maxima = complete_maxima(
        *(np.array(case["data"][key], float) for key in ("hours", "intensities"))
    )
    for model in ("simple", "general"):
        ours = dict(
            zip(
                PARAMETERS,
                fit_scaling(GEV, maxima, model == "general").parameters()[0],
                strict=True,
            )
        )
        for name, theirs in case["published"]["IDFCurves"][model]["parameters"].items():
            yield _within(f"{model} scaling", name, ours[name], theirs)


def covariates():
    """Fremantle's sea levels with the year and the Southern Oscillation Index, beside R's evd.
    Data:
    Coles (2001), from the R package ismev."""
    case = oracle("nonstationary_fremantle")
    data, theirs = case["data"], case["published"]["evd"]["year_soi"]
    problem = complete_problem(
        GEV, "location", data["value"], [(np.array(data["year"]) - 1950) / 100, data["soi"]]
    )
    found = fit_trend(problem)
    location, scale, shape = problem.parameters(found.theta[:, 0], np.zeros((2, 1)))[:, 0]
    ours = [location, *estimated(problem, found, slopes_of(problem)).value, scale, shape]
    names = ("location in 1950", "slope a century", "slope with the index", "scale", "shape")
    for name, own, other in zip(names, ours, theirs["estimate"].values(), strict=True):
        yield _within("location model", name, own, other)


def _flood_fit(name):
    case, text, options = oracle_case(name)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "peaks.csv").write_text(text)
        level = case["published"]["confidence"]
        return case, fit(path, "lp3", "ema", periods=[100], level=level, options=options)


def bulletin_examples():
    """The moments of the logarithms in the seven examples of Bulletin 17C (England and others,
    2019). Data: U.S. Geological Survey."""
    for name in BULLETIN_EXAMPLES:
        case, found = _flood_fit(name)
        for key, ours in zip(("mean", "sd", "skew"), found.parameters.values(), strict=True):
            yield Value(
                name.replace("_", " ").title(),
                key,
                ours,
                case["published"][key],
                case["reproduced_to"]["moments_abs"],
            )


def peakfq_runs():
    """The skew, the low outliers and the 1% flood with its limits, in cubic feet a second, beside
    runs of PeakFQ and PeakfqSA by the U.S. Geological Survey. The tests assert every printed
    quantile."""
    for name in PEAKFQ_RUNS:
        (case, found), label = _flood_fit(name), name.replace("_", " ").title()
        theirs, allowed, level = case["published"], case["reproduced_to"], level_of(found)
        yield Value(
            label, "skew", found.parameters["shape"], theirs["skew"], allowed["moments_abs"]
        )
        yield Value(
            label,
            "low outliers",
            found.to_json()["low_outliers"]["count"],
            theirs["low_outliers"],
            0,
        )
        flows = next(row[1:] for row in theirs["quantiles"] if row[0] == 0.01)
        for key, flow in zip(("level", "lower", "upper"), flows, strict=True):
            yield Value(
                label, f"1% flood, {key}", getattr(level, key), flow, allowed_miss(case, key, flow)
            )


PAPER_CASES = (uchinomi, weights, interval_counts, life_tables, staggered)


OUTSIDE_CASES = {
    "Across durations": durations,
    "Trends": covariates,
    "Bulletin 17C": bulletin_examples,
    "PeakFQ": peakfq_runs,
}
