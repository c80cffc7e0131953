"""The form and the findings of an item of the project whose analysis has no form of its own."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from engine.analyses.analysis import Analysis, Inputs
from engine.analyses.outcome import Outcome, run
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.project.model import Item
from gui.document import Document
from gui.views.findings_view import FindingsView
from gui.views.options_form import OptionsForm
from gui.widgets import Label, caption, column

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class ItemForm(QWidget):
    """The data sets to tick, and the options. The result follows each change."""

    updated = Signal()

    def __init__(
        self, analysis: Analysis[Any, Any], document: Document, jobs: JobRunner, view: FindingsView
    ) -> None:
        super().__init__()
        self._analysis, self._document, self._jobs, self._view = analysis, document, jobs, view
        self._shown: object = None
        self.datasets, self.options, self.message = QListWidget(), OptionsForm(), Label()
        self.options.offer(analysis.options)
        title = caption("Data sets", self.datasets)
        self.setLayout(column(title, self.datasets, self.options, self.message, grow=self.datasets))
        self.setFocusProxy(self.datasets)
        for widget in (title, self.datasets):
            widget.setVisible(analysis.reads != "nothing")
        self.datasets.itemChanged.connect(self._take_ticks, Qt.ConnectionType.QueuedConnection)
        self.options.finished.connect(self._take_options)
        document.changed.connect(self._refresh)
        document.finishing.connect(self._take_options)

    def _list_datasets(self, item: Item) -> None:
        datasets = self._document.project.datasets
        with QSignalBlocker(self.datasets):
            while self.datasets.count() > len(datasets):
                self.datasets.takeItem(0)
            for row, dataset in enumerate(datasets):
                line = self.datasets.item(row) or QListWidgetItem(self.datasets)
                line.setText(dataset.name)
                line.setCheckState(_TICKED if dataset.id in item.datasets else _UNTICKED)

    def _refresh(self) -> None:
        analysis, key = self._analysis, ("item", self._analysis.key)
        if (item := self._document.item_of(analysis)) is None:
            self._shown = None
            return self._jobs.cancel(key)
        self._list_datasets(item)
        self.options.show_settings(item.settings)
        inputs = Inputs(self._document.project.read_by(item))
        if self._shown != (item.settings, inputs.datasets):
            self._shown = (item.settings, inputs.datasets)
            self._view.pages.offer([analysis])
            self._view.show_message("Working…")
            self._jobs.submit(
                key,
                lambda handle: run(analysis, inputs, item.settings, handle.partial),
                self._show,
                self._show,
            )
        return None

    def _show(self, outcome: Outcome[Any] | InputError) -> None:
        if isinstance(outcome, InputError):
            self._view.show_message("No result", outcome.for_window, is_problem=True)
        else:
            self._view.show_findings(outcome.findings)
        self.updated.emit()

    def _take_ticks(self) -> None:
        if self._document.item_of(self._analysis):
            rows = enumerate(self._document.project.datasets)
            ticked = (d.id for row, d in rows if self.datasets.item(row).checkState() == _TICKED)
            self._document.edit("Choose the data sets", datasets=tuple(ticked))

    def _take_options(self) -> None:
        if item := self._document.item_of(self._analysis):
            try:
                self._document.edit(
                    "Change the options", settings=self.options.read_into(item.settings)
                )
                self.message.say("")
            except InputError as error:
                self.message.say(error.for_window, alert=True)
