"""A dialog whose choices, on the left, are previewed on the right as they change."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtWidgets import QLayout, QProgressBar, QWidget

from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.progress import Handle
from engine.present.findings import Findings
from gui.views.notes import Notes
from gui.views.panels import Answer, ChartPanel, SheetPanel
from gui.widgets import Dialog, column, panel, row

T = TypeVar("T")
_NOTES_HEIGHT = 115


class PreviewDialog(Dialog, Generic[T]):
    """A subclass lays out its choices, calls `refresh` when one changes, and gives three methods:
    `work`, `show_result` and `take`."""

    refusal = "No result"
    """The headline where the choices cannot be used."""

    def __init__(
        self, parent: QWidget, jobs: JobRunner, title: str, accept: str | None = "OK"
    ) -> None:
        super().__init__(parent, title, accept)
        self._jobs, self._job, self._takes_result = jobs, object(), accept is not None
        self._result: T | None = None
        self._accepting = False
        self.answer, self.charts, self.sheets = Answer(1.2), ChartPanel(), SheetPanel()
        self.notes, self.progress = Notes(), QProgressBar(maximum=1000)
        self.finished.connect(self._cancel)

    def work(self) -> Callable[[Handle], T]:
        """The job for the choices as they stand. Raises `InputError` if they cannot be read."""
        raise NotImplementedError

    def show_result(self, result: T) -> None:
        """Pass its findings to `draw`, and bring the choices into line with it."""
        raise NotImplementedError

    def take(self, result: T) -> None:
        """What OK does."""
        raise NotImplementedError

    def framed(self, preview: QWidget) -> QWidget:
        """A subclass may put more beside the preview."""
        return preview

    def lay_out(self, choices: QLayout, width: int, size: tuple[int, int]) -> None:
        left = panel(choices)
        left.setFixedWidth(width)
        self.notes.setFixedHeight(_NOTES_HEIGHT)
        middle = row(self.charts, self.sheets)
        middle.setStretch(0, 3)
        middle.setStretch(1, 2)
        shown = self.framed(panel(middle))
        right = column(self.answer, shown, self.notes, grow=shown)
        body = row(left, right, grow=right)
        body.setSpacing(14)
        self.setLayout(column(body, row(self.progress, self.buttons), margin=12, grow=body))
        self.resize(*size)
        self.draw(Findings("Working…"))

    def draw(self, findings: Findings, is_problem: bool = False) -> None:
        self.progress.hide()
        self.answer.show_answer(findings, is_problem)
        self.charts.show_charts(findings.charts)
        self.charts.tabs.setVisible(len(findings.charts) > 1)
        self.charts.setVisible(bool(findings.charts))
        self.sheets.show_sheets(findings.sheets)
        self.sheets.setVisible(bool(findings.sheets))
        self.notes.show_notes(findings.notes)

    def refresh(self) -> None:
        self._result, self._accepting = None, False
        self._cancel()
        self.ok.setEnabled(True)
        try:
            work = self.work()
        except InputError as error:
            return self.refuse(error)
        self.answer.show_answer(Findings("Working…"))
        return self._jobs.submit(self._job, work, self.settle, self.refuse, self._advance)

    def settle(self, result: T) -> None:
        self._result = result
        self.show_result(result)
        if self._accepting:
            self.accept()

    def refuse(self, error: InputError) -> None:
        self._result = None
        self.ok.setEnabled(not self._takes_result)
        self.draw(Findings(self.refusal, error.for_window), is_problem=True)

    def _cancel(self) -> None:
        self._jobs.cancel(self._job)

    def _advance(self, fraction: float) -> None:
        self.progress.setValue(round(1000 * fraction))
        self.progress.show()

    def accept(self) -> None:
        """An OK that comes while the preview is being made waits for it."""
        self._accepting = self._result is None
        if self._result is not None:
            self.take(self._result)
            super().accept()
