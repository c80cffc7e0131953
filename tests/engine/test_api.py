"""The public contract of `engine`."""

import inspect
import subprocess
import sys

import numpy as np
import pytest

import engine
from engine import InputError, NoEstimateError, Observations, fit
from tests.support import DATA, EXAMPLES, ROOT, UCHINOMI, level_of


def test_the_exported_names_and_arguments_stay():
    promised = (
        "Fit InputError LinearWeights NoEstimateError Observations Percentile ReturnLevel fit "
        "linear_weights"
    )
    assert all(hasattr(engine, name) and name in engine.__all__ for name in promised.split())
    arguments = ["data", "distribution", "method", "periods", "interval", "level", "seed", "column"]
    assert list(inspect.signature(fit).parameters)[:8] == arguments
    assert list(inspect.signature(engine.linear_weights).parameters)[:2] == [
        "removed",
        "distribution",
    ]
    assert list(inspect.signature(Observations).parameters)[:4] == [
        "lower",
        "upper",
        "count",
        "entry",
    ]


def test_a_file_and_its_values_give_the_papers_level():
    for data in (EXAMPLES / "uchinomi.csv", Observations.exact(UCHINOMI)):
        assert level_of(fit(data, method="blie")).level == pytest.approx(402.21, abs=0.005)


def test_observations_copy_their_input_and_are_read_only():
    values = np.array([1.0, 2.0, 4.0])
    seen = Observations.exact(values)
    values[0] = 99
    assert seen.lower[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        seen.lower[0] = 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 5], [2, 4]), "Row 2.*below the lower"),
        (([1, np.nan], [2, 4]), "Row 2.*not a finite"),
        (([1, None], [2, None]), "Row 2.*Both ends"),
        (([1, 2], [1, 2], [1, 1.5]), "Row 2.*whole number"),
        (([1, 2], [1, 2], [1, -1]), "Row 2.*whole number"),
        (([1, 2], [1, 2], None, [0, 3]), "Row 2.*enters only after"),
        (([1, 2], [1]), "same length"),
        ((["a"], ["a"]), "must be a number"),
    ],
)
def test_bad_observations_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Observations(*arguments)


def test_no_estimate_is_an_input_error():
    with pytest.raises(NoEstimateError):
        fit(Observations.exact([3, 3, 3]))
    assert issubclass(NoEstimateError, InputError)


def test_fitting_loads_neither_qt_nor_scipy_stats():
    code = "import sys, engine; engine.fit('resources/examples/uchinomi.csv'); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True
    ).stdout.split()
    assert "numpy" in modules
    assert not {"PySide6", "scipy.stats"} & set(modules)


def test_a_project_is_fitted_as_the_command_fits_it(cli_json):
    path = DATA / "project-1.stormtail"
    assert (
        fit(path, dataset="1").to_json().items() <= cli_json("fit", path, "--dataset", "1").items()
    )
    assert level_of(fit(path, dataset="Uchinomi rainfall")).level == pytest.approx(359.4712)
    assert fit(path, "gumbel_max", "ml", dataset="1").method == "ml"
    with pytest.raises(InputError, match="several data sets"):
        fit(path)


@pytest.mark.parametrize("name", ["released/coded.csv", "released/marked.csv"])
def test_a_file_gives_the_commands_result_and_warnings(cli_json, name):
    assert fit(DATA / name).to_json() == cli_json("fit", DATA / name)
