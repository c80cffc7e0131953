"""The main window: the start page or the workspace, with everything that they share."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from engine.core.crash_log import log_exception
from engine.core.jobs import JobRunner
from gui.commands import Commands
from gui.dialogs.information import CrashDialog
from gui.document import Document
from gui.files import Files
from gui.menus import Menus
from gui.preferences import preferences
from gui.recovery import Recovery
from gui.start_page import StartPage
from gui.status import StatusBar
from gui.theme import apply_theme

if TYPE_CHECKING:
    from gui.workspace import Workspace


def _ignore(outcome: object) -> None:
    pass


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._theme = str(preferences().value("theme", "system"))
        apply_theme(self._theme)
        self._workspace: Workspace | None = None
        self.jobs, self.document = JobRunner(self), Document(self)
        self.status = StatusBar(self.jobs)
        self.recovery = Recovery(self, self.document, self.jobs)
        self.files, self.commands = Files(self), Commands(self)
        self.menus = Menus(self)
        actions = self.menus.actions
        ways = [
            ("Open a file…", "A spreadsheet, an agency’s file, or a project", actions["open"]),
            ("Paste", "Cells copied from a spreadsheet", actions["paste_new"]),
            ("New annual series", "Type one maximum a year", actions["new_series"]),
            (
                "New counts in classes",
                "Inspections, life tables and cohorts",
                actions["new_classes"],
            ),
            (
                "New progressive sample",
                "Failure times with units removed at each",
                actions["new_progressive"],
            ),
            (
                "New free observations",
                "Exact values, ranges and entry points",
                actions["new_observations"],
            ),
        ]
        self.start = StartPage(
            ways, self.files.open_example, lambda path: self.files.open_paths([path])
        )
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start)
        self.setCentralWidget(self._stack)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        geometry = preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(min(1440, room.width() - 6), min(900, room.height() - 34))

        self.document.changed.connect(self.show_state)
        self.document.history.cleanChanged.connect(self._show_title)
        self.jobs.crashed.connect(self.report_crash)
        self.recovery.failed.connect(self.status.showMessage)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        self.show_state()

    @property
    def workspace(self) -> "Workspace":
        """Built on first use, so that the first window does not wait for the plotting library."""
        if self._workspace is None:
            from gui.workspace import Workspace

            space = self._workspace = Workspace(self.document, self.jobs, self.status)
            self._stack.addWidget(space)
            listed = self.menus.listed
            space.editor.view.addActions(
                listed(
                    "spurious at_least at_most between excluded ordinary | cut copy paste | "
                    "insert_rows delete_rows"
                )
            )
            space.navigator.addActions(
                listed("estimator add_fit remove_fit | rename source remove")
            )
            space.view.charts.view.addActions(listed("copy_plot export_plot"))
            space.view.charts.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            space.navigator.activated.connect(
                lambda: self.menus.actions[
                    "estimator" if space.navigator.is_on_fit else "rename"
                ].trigger()
            )
            space.editor.import_requested.connect(self.files.import_source)
            space.wanted.connect(lambda name: self.menus.actions[name].trigger())
            space.updated.connect(self.menus.refresh)
            self.document.changed.emit()
        return self._workspace

    def begin(self, paths: Sequence[Path]) -> None:
        """What follows the first paint: offer any recovery, and open the files that were named."""
        self.recovery.offer(self)
        self.files.open_paths(paths)
        self.jobs.submit("warm up", lambda handle: import_module("scipy.special"), _ignore, _ignore)
        QTimer.singleShot(100, self, lambda: self.workspace)

    def show_state(self) -> None:
        is_empty = self.document.is_empty
        if is_empty and self._stack.currentWidget() is not self.start:
            self.start.refresh()
        self._stack.setCurrentWidget(self.start if is_empty else self.workspace)
        self.menus.toolbar.setVisible(not is_empty)
        self.menus.refresh()
        self._show_title()

    def _show_title(self) -> None:
        name = self.document.title.replace("[*]", "[ *]")
        self.setWindowTitle("Stormtail[*]" if self.document.is_empty else f"{name}[*] – Stormtail")
        self.setWindowModified(self.document.is_modified)

    def finish_editing(self) -> None:
        self.document.finish_editing()

    def has_theme(self, name: str) -> bool:
        return name == self._theme

    def set_theme(self, name: str) -> None:
        self._theme = name
        preferences().setValue("theme", name)
        self._follow_system_theme()

    def _follow_system_theme(self) -> None:
        apply_theme(self._theme)
        QTimer.singleShot(0, self, self.document.changed.emit)

    def report_crash(self, error: BaseException) -> None:
        """Every error is logged, but one dialog at a time is enough."""
        log = log_exception(error)
        if not any(dialog.isVisible() for dialog in self.findChildren(CrashDialog)):
            CrashDialog(self, error, log).show()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_paths(
            [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            return event.ignore()
        preferences().setValue("geometry", self.saveGeometry())
        self.jobs.shut_down()
        self.recovery.close()
        return event.accept()
