"""Hosking and Wallis's method, against lmomRFA 3.8, to the tolerances that a trial reached."""

import numpy as np
import pytest

from engine.stats.regional.growth import FAMILIES, family_kurtosis, fit_growth, growth_parameters
from engine.stats.regional.homogeneity import Sites, critical_discordancy, discordancy, homogeneity
from engine.stats.regional.kappa import fit_kappa
from tests.support import oracle


@pytest.fixture(params=["cascades", "maxwind"])
def region(request):
    case = oracle(f"regional_{request.param}")
    if "series" in case["data"]:
        sites = Sites.of([np.array(values, float) for values in case["data"]["series"].values()])
    else:
        n, means, *ratios = np.array([row[1:] for row in case["data"]["sites"]]).T
        sites = Sites(n.astype(int), means, np.array(ratios))
    return sites, case["published"]["lmomRFA"], case


def test_discordancy_and_growth_curves(region):
    sites, peer, case = region
    assert discordancy(sites) == pytest.approx(peer["discordancy"], rel=1e-8)
    assert critical_discordancy(len(sites.n)) == pytest.approx(
        peer["discordancy_critical"], abs=1e-4
    )
    hazards = -np.log1p(-np.array(case["probabilities"]))
    for name, growth in peer["growth"].items():
        dist = FAMILIES[name]
        assert dist.level(hazards, growth_parameters(dist, sites.regional)) == pytest.approx(
            growth, rel=5e-6
        )
        assert family_kurtosis(dist, sites.regional) == pytest.approx(peer["tau4"][name], abs=1e-6)


def test_heterogeneity_and_fit(region):
    sites, peer, _ = region
    found = homogeneity(sites, 100_000, 1)
    assert list(found.kappa) == pytest.approx(peer["kappa_location_scale_shape_h"], abs=1e-6)
    assert found.v == pytest.approx(peer["V"], rel=1e-8)
    assert found.h == pytest.approx(peer["H"], abs=0.02)
    z = {name: found.z(kurtosis) for name, kurtosis in peer["tau4"].items()}
    assert z == pytest.approx(peer["Z"], abs=0.2 if len(sites.n) == 19 else 0.03)


def test_bounds(region):
    sites, peer, case = region
    asked, hazards = case["computed"]["bounds"], -np.log1p(-np.array(case["probabilities"]))
    growth = fit_growth(
        sites, FAMILIES[asked["distribution"]], asked["correlation"], 50_000, 1, asked["lcv_spread"]
    )
    site = asked["site_index_from_0"]
    for found, key in (
        (growth.bounds(hazards, 0.9), "growth"),
        (sites.means[site] * growth.bounds(hazards, 0.9, site), "site"),
    ):
        assert found == pytest.approx(
            np.array([peer["bounds"][key][side] for side in ("lower", "upper")]), rel=0.005
        )


@pytest.mark.parametrize(
    ("ratios", "shape", "h"),
    [((0.2, 0.169925, 0.150375), 0, 0), ((0.3, 1 / 3, 1 / 6), 0, 1), ((0.2, 0.2, 0.3), 0.2, -1)],
)
def test_the_kappa_holds_the_gumbel_the_exponential_and_the_logistic(ratios, shape, h):
    """Their L-moment ratios are Hosking's (1990). The last lies above the logistic's line."""
    kappa = fit_kappa(np.array(ratios))
    assert (kappa.shape, kappa.h) == pytest.approx((shape, h), abs=2e-3)
    assert kappa.quantile(np.log((np.arange(200_000) + 0.5) / 200_000)).mean() == pytest.approx(
        1, abs=1e-3
    )


def test_the_spread_of_a_heterogeneous_region_is_found_again():
    """Long records, so that their L-CVs are nearly the true ones: evenly from 0.15 to 0.25."""
    ratios = np.array([np.linspace(0.15, 0.25, 9), np.full(9, 0.17), np.full(9, 0.15)])
    growth = fit_growth(Sites(np.full(9, 1_000), np.ones(9), ratios), FAMILIES["gev"], 0, 300, 1)
    assert growth.spread == pytest.approx(0.1, rel=0.03)
