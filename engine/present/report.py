"""What a design report is made of. `gui.output.report` lays it out as a PDF."""

from dataclasses import dataclass, replace
from typing import Literal

from engine.present.findings import Findings

_MOST_RESULT_ROWS = 300


@dataclass(frozen=True, eq=False)
class Section:
    """The ``result`` leads with a large chart, and the ``data`` with their notes."""

    title: str
    findings: Findings
    paragraphs: tuple[str, ...] = ()
    style: Literal["result", "plain", "data"] = "plain"


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    stamp: str
    """The version, the date and the seed."""
    answer: Findings
    """The design value, with its main table and plot."""
    sections: tuple[Section, ...]


def for_print(findings: Findings, charts: int) -> Findings:
    """Long tables belong in a spreadsheet."""
    sheets = tuple(sheet for sheet in findings.sheets if len(sheet.rows) <= _MOST_RESULT_ROWS)
    return replace(findings, sheets=sheets, charts=findings.charts[:charts])
