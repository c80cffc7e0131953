"""Asks where to save tables and plots, and saves them."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.core.errors import InputError
from engine.present.export import export_findings
from engine.present.findings import Chart, Findings
from gui import prompts
from gui.output.charts import KINDS, save_chart

TABLE_KINDS = {".xlsx": "Excel workbook", ".csv": "CSV text"}


def save_as(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str], write: Callable[[Path], None]
) -> Path | None:
    """The path written; None if the user cancelled or was told of a failure."""
    if (path := prompts.file_to_save(parent, title, name, kinds)) is None:
        return None
    try:
        write(path)
    except InputError as error:
        prompts.tell(parent, "The file was not saved.", error.for_window)
        return None
    return path


def export_tables(parent: QWidget, findings: Findings | None, name: str) -> Path | None:
    """The answer and its warnings travel with the tables."""
    if findings is None:
        return None
    return save_as(
        parent,
        "Export the tables",
        name,
        TABLE_KINDS,
        lambda path: export_findings([findings], path, "window"),
    )


def export_plot(parent: QWidget, chart: Chart | None, name: str) -> Path | None:
    if chart is None:
        return None
    return save_as(
        parent,
        "Export the plot",
        f"{name} {chart.title}",
        KINDS,
        lambda path: save_chart(chart, path),
    )
