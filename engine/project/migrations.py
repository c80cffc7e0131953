"""Turns the ``project`` of each older format into that of the next."""

import re
from collections.abc import Callable
from typing import Any

import msgspec

from engine.analyses.study.plan import METHOD_SKIPPED
from engine.core.notes import Note, note_kind
from engine.core.words import Words
from engine.data.timeseries.maxima import (
    ALL_ZERO,
    NO_COMPLETE_YEAR,
    RUNNING_TOTAL,
    SHOW_RECORD,
    YEARS_DROPPED,
)
from engine.stats.estimators import ESTIMATORS

Json = dict[str, Any]

SAVED_AS_TEXT = note_kind("saved_as_text", "info", "{text}")
CAUTION_SAVED_AS_TEXT = note_kind("caution_saved_as_text", "caution", "{text}")

_FORMAT_1_CAUTIONS = (
    "These are totals of fixed days",
    "A reading that covers several days",
    "Times that appear more than once",
    "Totals of several days",
    "These columns have no place",
    "The values fall as the duration grows",
    "The values are whole numbers",
    "units were censored between edges",
)


def _note_from_text(text: str) -> Note:
    """Format 1 stored wording. Notes that code acts on get their codes; the rest stay as worded."""
    if text.startswith("The values seldom fall, as in a running total"):
        return RUNNING_TOTAL(remedy=SHOW_RECORD)
    if text.startswith("Every value is zero"):
        return ALL_ZERO()
    if match := re.match(r"No year is at least (\d+(?:\.\d+)?)% complete", text):
        return NO_COMPLETE_YEAR(percent=float(match[1]))
    if match := re.fullmatch(r"Less than (\d+(?:\.\d+)?)% complete, .* derived: (.*)\.", text):
        return YEARS_DROPPED(percent=float(match[1]), years=match[2])
    match = re.fullmatch(r"(\w+) is not run on “(.*)”\. (.*)", text)
    if match and match[1] in ESTIMATORS:
        return METHOD_SKIPPED(method=ESTIMATORS[match[1]].term, design=match[2], why=match[3])
    is_caution = any(wording in text for wording in _FORMAT_1_CAUTIONS)
    words = Words(text, re.sub(r" \(--[a-z][^()]*\)", "", text))
    return (CAUTION_SAVED_AS_TEXT if is_caution else SAVED_AS_TEXT)(text=words)


def _code_the_notes(holder: Json | None) -> None:
    if holder and "notes" in holder:
        texts = msgspec.convert(holder["notes"], list[str])
        holder["notes"] = msgspec.to_builtins([_note_from_text(text) for text in texts])


def _from_format_1(project: Json) -> Json:
    for number, dataset in enumerate(project.get("datasets", ()), 1):
        dataset["id"] = str(number)
        _code_the_notes(dataset)
        _code_the_notes(dataset.get("origin"))
    for study in project.get("studies", ()):
        _code_the_notes(study.get("result"))
    return project


MIGRATIONS: dict[int, Callable[[Json], Json]] = {1: _from_format_1}
