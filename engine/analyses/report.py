"""What a design report says: a part from every analysis that applies, and then the data."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine.analyses.analysis import Analysis, Inputs
from engine.analyses.fit.analysis import FIT
from engine.analyses.outcome import run
from engine.analyses.registry import tabs_for
from engine.core.errors import InputError
from engine.core.notes import Note
from engine.core.value import Value
from engine.data.dataset import Dataset
from engine.data.tables.quantity import QUANTITY_LABELS
from engine.data.tables.table import KIND_LABELS
from engine.present.data_sheet import data_sheet
from engine.present.findings import Findings
from engine.present.report import Report, Section
from engine.version import __version__

_MOST_DATA_ROWS, _MOST_VALUE_COLUMNS = 1_000, 10

Further = tuple[Analysis[Any, Any], Inputs, Value | None]
"""An analysis, what it reads, and its settings."""


def _data_section(inputs: Inputs) -> Section:
    dataset, record = inputs.dataset, inputs.record
    table, seen, names = dataset.table, record.observations, dataset.table.names
    if len(table.value_columns) > _MOST_VALUE_COLUMNS:
        names = ["year", table.value_column, table.annotation("status"), table.annotation("bound")]
    exact = int(seen.count[seen.is_exact].sum())
    column = f", column “{table.value_column}”" if len(table.value_columns) > 1 else ""
    if table.holds_extremes and table.measured and table.measured != "other":
        column += f", of {QUANTITY_LABELS[table.measured].lower()}"
    paragraphs = (
        f"Source: {dataset.source or 'typed or pasted into Stormtail.'}",
        f"{KIND_LABELS[table.kind]}{column}, in {record.unit or 'a unit that is not stated'}. Of "
        f"the {seen.n:,} values fitted, {exact:,} are exact and {seen.n - exact:,} are censored "
        "or grouped.",
    )
    sheet, notes = data_sheet(table, names, _MOST_DATA_ROWS), (*record.notes, *inputs.notes)
    findings = Findings("", sheets=(sheet,), notes=notes)
    return Section("The data, and what was censored or left out", findings, paragraphs, "data")


def _sections(further: Further, said: Sequence[Note]) -> tuple[Section, ...]:
    analysis = further[0]
    try:
        outcome = run(*further)
    except InputError as error:
        return (Section(analysis.title, Findings("", f"Not available. {error.for_window}")),)
    fresh = tuple(note for note in outcome.findings.notes if note not in said)
    return analysis.sections(outcome.result, replace(outcome.findings, notes=fresh))


def _stamp(seed: int | None) -> str:
    stamp = f"Stormtail {__version__} · {datetime.date.today().isoformat()}"
    return stamp if seed is None else f"{stamp} · seed {seed}"


def build_report(dataset: Dataset, lead: int, items: Sequence[Further] = ()) -> Report:
    """``items`` are the project's analyses of several data sets that read this one."""
    inputs = Inputs((dataset,), lead)
    fitted, data = run(FIT, inputs), _data_section(inputs)
    # A grave note stands beside the design value as well as with the data.
    warnings = (n for n in fitted.findings.notes if n.is_grave or n not in data.findings.notes)
    answer = replace(fitted.findings, notes=tuple(warnings))
    sections = list(FIT.sections(fitted.result, answer))
    tabs = [
        (tab, inputs, None)
        for tab in tabs_for(dataset)
        if tab.key != FIT.key and tab.is_reported(dataset)
    ]
    focused = [(item, read, own and item.focused_on(own, dataset)) for item, read, own in items]
    for further in (*tabs, *focused):
        if further[0].report_charts is not None:
            sections += _sections(further, fitted.findings.notes)
    return Report(dataset.name, _stamp(inputs.fit.seed), answer, (*sections, data))


def item_report(title: str, item: Further) -> Report:
    """Of an analysis that stands in the project on its own."""
    outcome = run(*item)
    sections = item[0].sections(outcome.result, outcome.findings)
    return Report(title, _stamp(getattr(item[2], "seed", None)), sections[0].findings, sections)
