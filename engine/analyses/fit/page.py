"""The job behind a data set's editor and its Fit tab."""

from collections.abc import Callable
from dataclasses import dataclass, field

from engine.analyses.analysis import Inputs
from engine.analyses.fit.analysis import FIT, Fits
from engine.analyses.outcome import Outcome, run
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.data.dataset import Dataset


@dataclass(frozen=True, eq=False)
class FitPage:
    """``derived`` holds the editor's read-only columns, which a table has even with no fit."""

    outcome: Outcome[Fits] | InputError
    derived: dict[str, Array] = field(default_factory=dict)


def fit_page(dataset: Dataset, lead: int, on_partial: Callable[[FitPage], None]) -> FitPage:
    inputs, derived = Inputs((dataset,), lead), {}
    try:
        if inputs.view:
            derived = inputs.view.derived_columns()
        outcome = run(FIT, inputs, on_partial=lambda first: on_partial(FitPage(first, derived)))
    except InputError as error:
        return FitPage(error, derived)
    return FitPage(outcome, derived)
