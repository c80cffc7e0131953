"""The status bar: messages, and the progress of long work with its Cancel button."""

import time
from collections.abc import Callable, Hashable
from typing import TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLabel, QProgressBar, QStatusBar

from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.progress import Handle
from gui.widgets import button, panel, row

T = TypeVar("T")
_SHOW_AFTER_MS = 200


def time_left(started: float, fraction: float) -> str:
    seconds = (time.monotonic() - started) * (1 - fraction) / max(fraction, 1e-9)
    if seconds < 90:
        return f"about {max(seconds, 1):.0f} s left"
    return (
        f"about {seconds / 60:.0f} min left"
        if seconds < 5400
        else f"about {seconds / 3600:.1f} h left"
    )


class Task:
    """One piece of long work, with its own place in the status bar."""

    def __init__(self, title: str, cancel: Callable[[], None]) -> None:
        self._title, self._started = title, time.monotonic()
        self.label, self.bar, self.cancel = QLabel(title), QProgressBar(), button("Cancel", cancel)
        self.bar.setRange(0, 0)
        self.bar.setFixedWidth(160)
        self.widget = panel(row(self.label, self.bar, self.cancel))

    def advance(self, fraction: float) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(1000 * fraction))
        self.label.setText(
            f"{self._title}: {time_left(self._started, fraction)}" if fraction else self._title
        )


class StatusBar(QStatusBar):
    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self._jobs = jobs
        self.tasks: dict[Hashable, Task] = {}
        self.setSizeGripEnabled(False)
        self.setFixedHeight(self.fontMetrics().height() + 14)
        jobs.busy_changed.connect(self._drop_finished)

    def say(self, message: str) -> None:
        self.showMessage(message, 10_000)

    def run(
        self,
        key: Hashable,
        title: str,
        work: Callable[[Handle], T],
        on_result: Callable[[T], None],
        on_refusal: Callable[[InputError], None],
        on_cancel: Callable[[], None] | None = None,
    ) -> None:
        """Submit a job that shows its progress here if it takes a noticeable time."""
        self._jobs.cancel(key)
        task = Task(title, on_cancel or (lambda: self._jobs.cancel(key)))
        self._jobs.submit(key, work, on_result, on_refusal, task.advance)
        self.tasks[key] = task
        self.addPermanentWidget(task.widget)
        task.widget.hide()
        QTimer.singleShot(_SHOW_AFTER_MS, task.widget, task.widget.show)

    def _drop_finished(self) -> None:
        for key in [key for key in self.tasks if not self._jobs.is_running(key)]:
            widget = self.tasks.pop(key).widget
            self.removeWidget(widget)
            widget.deleteLater()
