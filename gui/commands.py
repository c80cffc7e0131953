"""What the menus do to the selected data set or study. Dialogs load on first use."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from engine.analyses.analysis import Analysis
from engine.analyses.registry import ANALYSES
from engine.analyses.report import build_report
from engine.analyses.study.analysis import STUDY
from engine.analyses.study.presets import like_my_data, presets
from engine.analyses.study.settings import StudySettings
from engine.core.errors import InputError
from engine.data.dataset import Dataset, starting_fit
from engine.data.tables import Table
from engine.data.tables.table import COLUMNS, KIND_LABELS, Kind
from engine.present.data_sheet import data_sheet
from engine.present.export import export_findings
from engine.present.findings import Findings
from engine.present.report import Report
from engine.present.text import findings_text
from engine.project.model import Item
from gui import prompts

if TYPE_CHECKING:
    from gui.window import MainWindow


class Commands:
    """Each is enabled by `gui.menus` only when what it needs is selected."""

    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document, self._jobs = window, window.document, window.jobs

    @property
    def _dataset(self) -> Dataset:
        self._window.finish_editing()
        assert self._document.dataset is not None
        return self._document.dataset

    @property
    def _name(self) -> str:
        return self._document.name

    def _saved(self, path: Path | None) -> None:
        if path is not None:
            self._window.status.say(f"Saved {path}")

    def new_table(self, kind: Kind) -> None:
        table = Table.empty(kind)
        self._document.add("New table", Dataset(KIND_LABELS[kind], table, (starting_fit(table),)))
        self._window.workspace.focus_input()

    def copy(self) -> None:
        """From the cells, table or notes that have the focus, or else the whole result."""
        focused, workspace = QApplication.focusWidget(), self._window.workspace
        if focused is workspace.editor.view:
            workspace.editor.copy()
        elif callable(copy := getattr(focused, "copy", None)):
            copy()
        else:
            self.copy_result()

    def copy_result(self) -> None:
        if findings := self._window.workspace.view.findings:
            QGuiApplication.clipboard().setText(findings_text(findings, "window"))

    def paste(self, as_new: bool = False) -> None:
        if not (text := QGuiApplication.clipboard().text()).strip():
            self._window.status.say(
                "The clipboard holds no text. Copy some cells in your spreadsheet first."
            )
        elif as_new or self._document.dataset is None:
            self._window.files.import_source(text)
        else:
            self._window.workspace.editor.paste(text)

    def rename(self) -> None:
        name = prompts.ask_text(self._window, "Rename", "Name:", self._name)
        if name and name != self._name:
            self._document.edit("Rename", name=self._document.unused_name(name))

    def describe_source(self) -> None:
        label = "Where the data come from, as the report should say it:"
        if source := prompts.ask_text(self._window, "Source", label, self._dataset.source):
            self._document.edit("Describe the source", source=source)

    def remove(self) -> None:
        document, index = self._document, self._document.selection.index
        name = (document.item or self._dataset).name
        self._window.status.showMessage(f"Removed “{name}”. Undo brings it back.", 8_000)
        project = (
            document.project.with_item(index, None)
            if document.item
            else document.project.with_dataset(index, None)
        )
        document.apply("Remove", project)

    def remove_fit(self) -> None:
        self._document.set_fit("Remove the fit", self._document.selection.fit, None)

    def choose_estimator(self, as_new: bool = False) -> None:
        from gui.dialogs.estimator import EstimatorDialog

        dataset, current = self._dataset, self._document.selection.fit
        name, index = ("Add a fit", len(dataset.fits)) if as_new else ("Change the fit", current)
        EstimatorDialog(
            self._window,
            self._jobs,
            dataset,
            dataset.fits[current],
            lambda settings: self._document.set_fit(name, index, settings),
            name,
        ).open()

    def read_as(self, kind: Kind) -> None:
        """Between classes and observations. Columns that only one kind has must be empty."""
        table = self._dataset.table
        if used := [
            name for name in table.names if name not in COLUMNS[kind] and any(table.cells(name))
        ]:
            prompts.tell(
                self._window,
                f"A table of {kind} has no column “{used[0]}”.",
                "Clear that column first.",
            )
        else:
            columns = Table.of(kind, {name: table.cells(name) for name in COLUMNS[kind]}).columns
            self._document.edit(f"Read as {kind}", table=replace(table, kind=kind, columns=columns))

    def set_intensities(self, on: bool) -> None:
        self._document.edit(
            "Say what the columns hold", table=replace(self._dataset.table, intensities=on)
        )

    def group(self) -> None:
        from gui.dialogs.grouping import GroupingDialog

        GroupingDialog(
            self._window,
            self._jobs,
            self._dataset,
            lambda grouped: self._document.add("Group", grouped),
        ).open()

    def derive(self) -> None:
        from gui.dialogs.derivation import DerivationDialog

        def apply(new: Dataset) -> None:
            self._document.edit(
                "Derive the series", table=new.table, origin=new.origin, fits=new.fits
            )

        DerivationDialog(self._window, self._jobs, self._dataset, apply).open()

    def show_weights(self) -> None:
        from gui.dialogs.weights import WeightsDialog

        dataset = self._document.dataset
        name = dataset.fits[self._document.selection.fit].distribution if dataset else "gumbel_max"
        WeightsDialog(self._window, self._jobs, dataset, name).open()

    def new_study(self, preset: str | None = None) -> None:
        chosen = presets()[preset] if preset else None
        self._add_study(
            Item(STUDY.key, chosen.label, chosen.settings)
            if chosen
            else Item(STUDY.key, "Simulation", StudySettings())
        )

    def new_item(self, analysis: Analysis[Any, Any]) -> None:
        ids = tuple(dataset.id for dataset in self._document.project.datasets)
        item = Item(analysis.key, "All data sets", analysis.settings_type(), ids)
        self._document.add(f"New {analysis.title}", item)

    def simulate_like_my_data(self) -> None:
        if (fit := self._window.workspace.pages.fit) is not None:
            try:
                self._add_study(
                    Item(STUDY.key, f"Like {self._name}", like_my_data(fit, self._name))
                )
            except InputError as error:
                prompts.tell(self._window, "These data cannot be simulated.", error.for_window)

    def _add_study(self, study: Item) -> None:
        self._document.add("New study", study)
        self._window.workspace.form.run.setFocus()

    def export_tables(self) -> None:
        from gui.output.exports import export_tables

        view = self._window.workspace.view
        self._saved(
            export_tables(
                self._window, view.findings, f"{self._name} {ANALYSES[view.pages.key].title}"
            )
        )

    def export_data(self) -> None:
        from gui.output.exports import TABLE_KINDS, save_as

        table = self._dataset.table
        self._saved(
            save_as(
                self._window,
                "Export the data",
                self._name,
                TABLE_KINDS,
                lambda path: export_findings(
                    [Findings("", sheets=(data_sheet(table),))], path, "window"
                ),
            )
        )

    def export_plot(self) -> None:
        from gui.output.exports import export_plot

        self._saved(
            export_plot(self._window, self._window.workspace.view.charts.view.chart, self._name)
        )

    def copy_plot(self) -> None:
        from gui.output.charts import chart_image

        if chart := self._window.workspace.view.charts.view.chart:
            QGuiApplication.clipboard().setImage(chart_image(chart))
            self._window.status.say("The plot is on the clipboard.")

    def save_report(self) -> None:
        from gui.output.report import save_report

        dataset, lead = self._dataset, self._document.selection.fit
        if (
            path := prompts.file_to_save(
                self._window, "Save the report", dataset.name, {".pdf": "PDF report"}
            )
        ) is None:
            return

        def refuse(error: InputError) -> None:
            prompts.tell(self._window, "The report was not saved.", error.for_window)

        def write(report: Report) -> None:
            try:
                save_report(report, path)
                self._saved(path)
            except InputError as error:
                refuse(error)

        self._window.status.run(
            ("report", path),
            "Writing the report",
            lambda handle: build_report(dataset, lead),
            write,
            refuse,
        )

    def show_manual(self) -> None:
        from gui.dialogs.information import ManualDialog

        ManualDialog(self._window).show()

    def show_about(self) -> None:
        from gui.dialogs.information import AboutDialog

        AboutDialog(self._window).open()
