"""What the window shows with a project open: navigator, editor or form, and findings."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from engine.core.jobs import JobRunner
from gui.document import Document
from gui.navigator import Navigator
from gui.results.dataset_pages import Controls, DatasetPages
from gui.results.findings_view import FindingsView, splitter
from gui.status import StatusBar
from gui.study.form import StudyForm
from gui.study.runner import StudyRunner
from gui.table.editor import TableEditor
from gui.widgets import column


class Workspace(QWidget):
    def __init__(self, document: Document, jobs: JobRunner, status: StatusBar) -> None:
        super().__init__()
        self._document = document
        self.navigator, self.editor, self.controls = (
            Navigator(document),
            TableEditor(document),
            Controls(document),
        )
        self.form = StudyForm(document, lambda: self.studies.run_or_cancel())
        self._inputs = QStackedWidget()
        self._inputs.addWidget(self.editor)
        self._inputs.addWidget(self.form)
        self.view = FindingsView(self._inputs, self.controls)
        self.pages = DatasetPages(document, jobs, self.view, self.editor, self.controls)
        self.studies: StudyRunner = StudyRunner(document, jobs, status, self.view, self.form)
        self.setLayout(
            column(
                splitter(Qt.Orientation.Horizontal, (self.navigator, 195, 0), (self.view, 1150, 1)),
                margin=6,
            )
        )
        self.view.charts.view.row_clicked.connect(self.editor.select_row)
        self.editor.view.selectionModel().currentRowChanged.connect(self._ring_row)
        document.changed.connect(self._show_input)

    @property
    def _input(self) -> QWidget:
        return self.editor if self._document.study is None else self.form

    def _ring_row(self, index: QModelIndex) -> None:
        self.view.charts.view.select_row(index.row() if self.editor.view.hasFocus() else None)

    def _show_input(self) -> None:
        self._inputs.setCurrentWidget(self._input)
        self.controls.setVisible(self._input is self.editor)

    def finish_editing(self) -> None:
        """Take in whatever is half-typed, before the project is saved or judged unchanged."""
        self.editor.finish_editing()
        self.form.finish_editing()

    def focus_input(self) -> None:
        self._input.setFocus()

    def focus_next_pane(self) -> None:
        view = self.view
        panes = [
            self.navigator,
            self._input,
            view.pages,
            view.charts,
            view.sheets,
            view.notes,
        ]
        focused = QApplication.focusWidget()
        here = next(
            (i for i, pane in enumerate(panes) if focused and pane.isAncestorOf(focused)), -1
        )
        panes[(here + 1) % len(panes)].setFocus()
