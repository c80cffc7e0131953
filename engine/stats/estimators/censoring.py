"""The option of censoring low values, which the likelihood fits and the expected moments share."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from engine.core import limits
from engine.core.errors import InputError
from engine.core.lists import one_number
from engine.core.options import Option, value_converted
from engine.core.words import Words, phrase
from engine.stats.estimators.estimator import Estimator

_BY_TEST, _KEPT = "mgbt", "none"
_LABELS = {_KEPT: "Keep them", _BY_TEST: "Censor by the Multiple Grubbs–Beck test"}


def _threshold(text: str, what: str) -> float | None:
    if text in _LABELS:
        return None if text == _BY_TEST else 0.0
    try:
        threshold = one_number(text, what)
    except InputError:
        threshold = -1.0
    if not 0 <= threshold <= limits.MAGNITUDE:
        choices = Words(f"{_BY_TEST}, {_KEPT}", "one from the list")
        raise InputError(
            phrase(
                "{what}: give {choices}, or the value below which to censor.",
                what=what,
                choices=choices,
            )
        )
    return threshold


LOW_OUTLIERS = Option(
    "low_outliers",
    "Low outliers",
    "count low values only as below a threshold: the test’s, or one that you give",
    _threshold,
    "value",
    _LABELS,
    takes_other_text=True,
    about="values",
    in_other_unit=value_converted,
)
LOW_OUTLIERS_TESTED = replace(LOW_OUTLIERS, choices=dict(reversed(_LABELS.items())))
"""The same, with the test as its default."""


def censoring_lows(estimator: Estimator, options: Mapping[str, Any]) -> Estimator:
    if (threshold := options.get(LOW_OUTLIERS.name, 0.0)) == 0:
        return estimator
    return replace(
        estimator, censors_below=threshold, abbreviation=f"{estimator.short_label}, lows censored"
    )
