"""What a design report says. `gui.output.report` lays it out as a PDF."""

import datetime
from dataclasses import dataclass, replace

from engine.analyses.fit.curve import curve_of
from engine.analyses.fit.result import Fit, details_of
from engine.analyses.pages import PAGES, fit_page
from engine.core.errors import InputError
from engine.core.progress import Handle
from engine.data.dataset import Dataset
from engine.data.derived import notes_on
from engine.data.tables import Table
from engine.data.tables.cells import parse_number
from engine.data.tables.table import KIND_LABELS
from engine.present.curve_sheets import confidence_text
from engine.present.findings import Cell, Findings, Number, Sheet
from engine.version import __version__

_MOST_DATA_ROWS, _MOST_VALUE_COLUMNS = 1_000, 10
_MOST_RESULT_ROWS = 300


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    findings: Findings
    paragraphs: tuple[str, ...] = ()
    notes_first: bool = False


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    stamp: str
    """The version, the date and the seed."""
    sections: tuple[Section, ...]


def _typed(text: str) -> Cell:
    try:
        value = parse_number(text)
    except InputError:
        return text
    return Number(value, text) if value == value else text


def data_sheet(table: Table, names: list[str] | None = None, most: int | None = None) -> Sheet:
    """The table as typed, with its numbers as numbers."""
    names = names or table.names
    wordy = [name.rpartition(" ")[2] in ("note", "cohort", "status") for name in names]
    rows = [
        [cell if is_text else _typed(cell) for cell, is_text in zip(row, wordy, strict=True)]
        for row in zip(*(table.cells(name)[:most] for name in names), strict=True)
    ]
    caption = f"The first {len(rows):,} of {table.rows:,} rows." * (len(rows) < table.rows)
    return Sheet.of("Data", names, rows, caption)


def _method(fit: Fit) -> tuple[str, ...]:
    details = details_of(fit)
    model, interval = details.model, details.interval
    limits = "No interval was asked for."
    if interval.has_limits:
        limits = (
            f"The {confidence_text(curve_of(fit))} limits are those of the "
            f"{interval.term.window} interval. {interval.summary}"
        )
    periods = (
        "A return period T is that of an annual maximum, which is exceeded with probability 1/T in "
        "a year."
    )
    if model.record.table.minima:
        periods = (
            "A return period T is that of an annual minimum, which is undershot with probability "
            "1/T in a year."
        )
    elif model.record.table.peaks:
        periods = (
            "A return period is the mean time between peaks above the level, from the rate of "
            "peaks a year."
        )
    return (model.dist.convention, f"{model.estimator.description} {limits} {periods}")


def _shortened(findings: Findings, charts: int) -> Findings:
    """Long tables belong in a spreadsheet."""
    sheets = tuple(sheet for sheet in findings.sheets if len(sheet.rows) <= _MOST_RESULT_ROWS)
    return replace(findings, sheets=sheets, charts=findings.charts[:charts])


def _data_section(dataset: Dataset, fit: Fit) -> Section:
    table, record = dataset.table, details_of(fit).model.record
    seen, names = record.observations, table.names
    if len(table.value_columns) > _MOST_VALUE_COLUMNS:
        names = ["year", table.value_column, table.annotation("status"), table.annotation("bound")]
    exact = int(seen.count[seen.is_exact].sum())
    column = f", column “{table.value_column}”" * (len(table.value_columns) > 1)
    paragraphs = (
        f"Source: {dataset.source or 'typed or pasted into Stormtail.'}",
        f"{KIND_LABELS[table.kind]}{column}, in {record.unit or 'a unit that is not stated'}. Of "
        f"the {seen.n:,} values fitted, {exact:,} are exact and {seen.n - exact:,} are censored "
        "or grouped.",
    )
    sheet = data_sheet(table, names, _MOST_DATA_ROWS)
    notes = (*record.notes, *notes_on(dataset))
    return Section(
        "The data, and what was censored or left out",
        Findings("", "", (sheet,), (), notes),
        paragraphs,
        True,
    )


def build_report(dataset: Dataset, lead: int) -> Report:
    page = fit_page(dataset, lead, Handle())
    if page.findings is None:
        raise page.problem or InputError("There is no fit to report.")
    fit, found = page.fits[lead], page.findings
    data = _data_section(dataset, fit)
    warnings = tuple(
        note for note in found.notes if note not in data.findings.notes or note.is_grave
    )
    result = replace(found, sheets=found.sheets[:1], charts=found.charts[:1], notes=warnings)
    details = _shortened(Findings("", "", found.sheets[1:], found.charts[1:]), 4)
    sections = [
        Section("Result", result, (page.design_answer,) * bool(page.design_answer)),
        Section("Method", Findings(""), _method(fit)),
        Section("The fit in detail", details),
    ]
    for name, charts in (("screening", 4), ("models", 3), ("idf", 2), ("record", 4)):
        kind = PAGES[name]
        if kind.applies(dataset):
            try:
                findings = _shortened(kind.make(dataset, lead)[0], charts)
            except InputError as error:
                findings = Findings("", f"Not available. {error.for_window}")
            if name == "record":
                # Its table would repeat the data, which follow.
                findings = replace(findings, sheets=())
            fresh = tuple(note for note in findings.notes if note not in found.notes)
            title = "Choice of model" if name == "models" else kind.title
            sections.append(Section(title, replace(findings, notes=fresh)))
    stamp = (
        f"Stormtail {__version__} · {datetime.date.today().isoformat()} · seed "
        f"{dataset.fits[lead].seed}"
    )
    return Report(dataset.name, stamp, (*sections, data))
