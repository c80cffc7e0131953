"""The recommended fit, the caution on a low Gumbel, and the comparison that helps to decide."""

import numpy as np
import pytest
from scipy import stats

from engine import InputError
from engine.api import fit
from engine.data.tables import Record, read_record
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators import ESTIMATORS
from engine.stats.estimators.ml import ML
from engine.stats.jackknife import jackknife
from engine.stats.samples.observations import Observations
from tests.manual.unseen_years import judge_network
from tests.support import DATA, EXAMPLES, UCHINOMI, fitted, level_of, parameters, series, shared

UCHINOMI_FILE, DAILY = EXAMPLES / "uchinomi.csv", EXAMPLES / "made_up_daily.csv"


def fits_of(found):
    return [(fit["distribution"], fit["method"]) for fit in (found, *found.get("beside", ()))]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ((UCHINOMI_FILE,), [("gev", "bayes"), ("gumbel_max", "blie")]),
        ((UCHINOMI_FILE, "--group", "100,150,200"), [("gev", "bayes"), ("gumbel_max", "ml")]),
        ((UCHINOMI_FILE, "--tail", "lower"), [("weibull", "ml")]),
        ((DAILY, "--threshold", "35"), [("gpd", "bayes")]),
        ((EXAMPLES / "made_up_staggered.csv", "--periods", "10"), [("weibull", "ml")]),
        (
            (DATA / "project-1.stormtail", "--dataset", "1"),
            [("gev", "bayes"), ("gumbel_max", "blie")],
        ),
    ],
)
def test_what_is_recommended(cli_json, arguments, expected):
    assert fits_of(cli_json("fit", *arguments, "--recommended")) == expected


def test_it_is_the_beta_posterior_with_two_sentences(cli, cli_json):
    found = cli_json("fit", UCHINOMI_FILE, "--recommended")
    same = cli_json("fit", UCHINOMI_FILE, "--dist", "gev", "--method", "bayes", "--prior", "beta")
    assert found["return_levels"] == same["return_levels"]
    assert found["explanation"]["why"].startswith("Recommended because")
    assert (
        f"{found['return_levels'][5]['predictive']:.1f} mm is passed once in 100"
        in found["explanation"]["predictive"]
    )
    assert cli("fit", UCHINOMI_FILE, "--recommended", "--dist", "glo")[0] == 2


def test_a_low_gumbel_gets_a_caution_with_both_values(cli_json, csv_file):
    recommended = cli_json("fit", UCHINOMI_FILE, "--recommended")["return_levels"][5]["level"]
    (note,) = (n for n in cli_json("fit", UCHINOMI_FILE)["notes"] if n["code"] == "gumbel_runs_low")
    assert (note["severity"], note["flag"]) == ("caution", "--recommended")
    assert "411.1 mm" in note["text"]
    assert f"{recommended:.1f} mm" in note["text"]
    exact = stats.gumbel_r.ppf((np.arange(80) + 0.5) / 80, 100, 20)
    path = csv_file("rain (mm)\n" + "\n".join(map(str, exact)))
    assert "gumbel_runs_low" not in [note["code"] for note in cli_json("fit", path)["notes"]]


def test_an_outside_estimate_steers_no_other_duration(cli_json):
    flags = ("idf", EXAMPLES / "made_up_durations.csv", "--recommended", "--periods", "100")
    found = cli_json(*flags, "--outside", "100,60,5")
    assert found["durations"] == cli_json(*flags)["durations"]
    assert "outside_left_out" in [note["code"] for note in found["notes"]]


def test_compare_keeps_unsuited_and_implausible_fits_out_of_its_range(cli_json):
    found = cli_json("compare", UCHINOMI_FILE, "--periods", "100")
    verdicts = {fit["distribution"]: fit["verdict"] for fit in found["fits"]}
    assert {verdicts[name] for name in ("normal", "logistic", "gumbel_min")} == {"unsuited"}
    assert (verdicts["gev"], verdicts["gno"]) == ("implausible_fit", "plausible")
    flags = [fit["plausible"] for fit in found["fits"]]
    assert flags == sorted(flags, reverse=True)
    levels = [fit["return_levels"][0]["level"] for fit in found["fits"] if fit["plausible"]]
    assert found["plausible_design_range"] == [min(levels), max(levels)]
    assert found["recommended"]["method"] == "bayes"


def test_compare_leads_with_the_families_for_minima(cli_json):
    found = cli_json("compare", UCHINOMI_FILE, "--tail", "lower", "--periods", "10")
    verdicts = {fit["distribution"]: fit["verdict"] for fit in found["fits"]}
    assert (verdicts["gumbel_max"], verdicts["weibull"]) == ("unsuited", "plausible")


def test_the_three_parameter_lognormal_is_scipys():
    values = 30 + np.random.default_rng(5).lognormal(4, 0.4, 200)
    shape, bound, scale = stats.lognorm.fit(values)
    found = parameters(fitted(series(values), "gno"))
    assert found == pytest.approx([bound + scale, shape * scale, shape], rel=1e-4)


def test_the_jackknife_of_a_mean_is_its_standard_error():
    """A normal 2-year level is the mean."""
    record, dist = read_record(series(UCHINOMI)), DISTRIBUTIONS["normal"]
    found = jackknife(record.sample, record.observations, dist, ML, np.log(2), np.mean(UCHINOMI))
    assert (found.estimate, found.standard_error) == pytest.approx(
        (np.mean(UCHINOMI), stats.sem(UCHINOMI))
    )


@pytest.mark.parametrize(("name", "method"), [("lognormal", "ml"), ("gev", "bayes")])
def test_the_jackknife_of_censored_rows_is_that_of_a_loop(name, method):
    lower = np.array([*UCHINOMI[:9], 190, -np.inf])
    upper, count = np.array([*UCHINOMI[:9], np.inf, 150]), np.array([1] * 10 + [3])
    levels = [
        level_of(
            fit(Observations(lower, upper, count - np.eye(11)[row]), name, method, interval="none")
        ).level
        for row in np.repeat(np.arange(11), count)
    ]
    record, dist = Record.of(Observations(lower, upper, count)), DISTRIBUTIONS[name]
    sample = record.working_sample(dist)
    found = jackknife(sample, record.observations, dist, ESTIMATORS[method], np.log(100), 0.0)
    assert found.standard_error == pytest.approx(np.sqrt(12) * np.std(levels), rel=1e-3)


def test_a_study_fits_one_family_to_samples_of_another(cli, cli_json):
    """In a large sample, a normal by moments has the true law's mean and deviation."""
    flags = "simulate --dist lognormal --location 4 --scale 0.3 -n 2000 --replicates 200"
    command = [*flags.split(), "--fit", "normal,lognormal", "--methods", "moments"]
    found, truth = cli_json(*command), stats.lognorm(0.3, 0, np.exp(4))
    (wrong,) = (row for row in found["results"] if row["distribution"] == "normal")
    level = stats.norm.ppf(0.99, truth.mean(), truth.std())
    assert (wrong["truth"], wrong["mean"]) == pytest.approx((truth.ppf(0.99), level), rel=2e-3)
    assert wrong["passed_once_in"] == pytest.approx(1 / truth.sf(level), rel=0.02)
    assert found["best"] == {"distribution": "lognormal", "method": "moments"}
    assert cli(*command)[1].startswith("100-year level: Lognormal by Moments did best")


def test_values_that_a_log_family_cannot_take_count_as_failures(cli_json):
    command = "simulate --dist normal --location 2 -n 10 --replicates 2000 --fit lognormal"
    (row,) = cli_json(*command.split(), "--interval", "profile")["results"]
    assert row["failed"] / 2000 == pytest.approx(1 - stats.norm.cdf(2) ** 10, abs=0.03)


def test_on_unseen_swiss_years_the_gumbel_is_passed_too_often():
    """A trial implementation found once in 34 years, against 80 for the predictive level."""
    _, found = judge_network(shared("networks/swiss_summer_daily.csv"), orders=10)
    gumbel, predictive = (
        found[k][0] for k in ("`gumbel_max`, `ml`", "`gev`, `bayes`, `beta`: predictive")
    )
    assert gumbel < 60
    assert predictive > 1.5 * gumbel


def test_a_posterior_that_collapses_onto_tied_values_is_refused():
    """By algebra: six ties and five values above have no integral at a shape of 1."""
    table = series([20] * 6 + [25, 30, 30, 40, 55])
    with pytest.raises(InputError, match="tied at the smallest"):
        fitted(table, "gev", "bayes", options={"prior": "flat"})
    usual = fitted(table, "gev", "bayes")
    assert level_of(usual).level > 40
    assert "contradicts" not in " ".join(usual.warnings)


def test_a_fit_with_a_prior_of_its_own_has_a_label_of_its_own(cli):
    flags = "--dist gev --method bayes --outside 100,700,50 --prior 0.2,0.1"
    text = cli("compare", UCHINOMI_FILE, *flags.split())[1]
    assert "GEV by Bayes (prior 0.2 ± 0.1, outside estimate)" in text
    text = cli("compare", UCHINOMI_FILE, "--recommended", "--outside", "100,700,50")[1]
    assert "without the options of your own fit" in text
