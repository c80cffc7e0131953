"""Groups the selected table into classes, as a new data set."""

from collections.abc import Callable

from PySide6.QtWidgets import QRadioButton, QWidget

from engine.analyses.analysis import Inputs
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.lists import list_text, number_list
from engine.core.progress import Handle
from engine.data.dataset import Dataset
from engine.data.grouped import grouped_dataset
from engine.data.tables.grouping import even_edges
from engine.present.data_sheet import data_sheet
from gui.results.sheet_view import SheetView
from gui.widgets import Dialog, Label, column, field, row


class GroupingDialog(Dialog):
    def __init__(
        self, parent: QWidget, jobs: JobRunner, dataset: Dataset, apply: Callable[[Dataset], None]
    ) -> None:
        super().__init__(parent, "Group into classes", "Group")
        self._jobs, self._dataset, self._apply = jobs, dataset, apply
        self._result: Dataset | None = None
        self.chosen, self.midway = (
            QRadioButton("At these &edges:"),
            QRadioButton("&Midway between adjacent values, as in the Pretoria thesis"),
        )
        self.edges, self.preview, self.message = field(), SheetView(), Label()
        self.edges.setAccessibleName("Class edges")
        self.chosen.setChecked(True)
        about = Label(
            "A class holds the values above its lower edge, up to and including its upper edge. "
            "The result is a new data set, to which the methods for grouped data apply.",
            quiet=True,
        )
        self.setLayout(
            column(
                about,
                row(self.chosen, self.edges),
                self.midway,
                self.preview,
                self.message,
                self.buttons,
                margin=12,
                grow=self.preview,
            )
        )
        self.resize(560, 500)
        self.chosen.toggled.connect(self._refresh)
        self.edges.textEdited.connect(self._refresh)
        self.finished.connect(lambda: jobs.cancel("preview"))
        self._refresh()

    def _refresh(self) -> None:
        self._result, dataset, midway = None, self._dataset, self.midway.isChecked()
        text = self.edges.text() if self.edges.isModified() else None
        self.ok.setEnabled(False)
        self.edges.setEnabled(not midway)

        def work(handle: Handle) -> tuple[Dataset, str]:
            record = Inputs((dataset,)).record
            suggested = list_text(tuple(even_edges(record).tolist()))
            edges = None if midway else number_list(suggested if text is None else text, "Edges")
            return grouped_dataset(dataset, edges), suggested

        self._jobs.submit("preview", work, self._show, self._refuse)

    def _refuse(self, error: InputError) -> None:
        self.preview.show_sheet(None)
        self.message.say(error.for_window, alert=True)

    def _show(self, outcome: tuple[Dataset, str]) -> None:
        self._result, suggested = outcome
        if not self.edges.isModified():
            self.edges.setText(suggested)
        self.preview.show_sheet(data_sheet(self._result.table, most=500))
        self.message.say(" ".join(note.text("window") for note in self._result.notes))
        self.ok.setEnabled(True)

    def accept(self) -> None:
        if self._result is not None:
            self._apply(self._result)
            super().accept()
