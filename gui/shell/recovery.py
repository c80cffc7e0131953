"""Keeps unsaved work in a recovery file, and offers back what a crashed copy left behind."""

import datetime
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.paths import state_folder
from engine.core.progress import Handle
from engine.core.words import listed
from engine.project.recovery import SUFFIX, RecoveryFile
from gui import prompts
from gui.document import Document

_DELAY_MS = 400
"""With the time to write, it keeps what a crash loses under a second."""


def _locked(path: Path) -> QLockFile | None:
    """The lock beside a recovery file, if no running copy holds it."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


class Recovery(QObject):
    """Each running copy has a file and a lock of its own."""

    failed = Signal(str)

    def __init__(self, parent: QObject, document: Document, jobs: JobRunner) -> None:
        super().__init__(parent)
        self._document, self._jobs = document, jobs
        self._folder = state_folder() / "recovery"
        self._file = RecoveryFile(self._folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._lock: QLockFile | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._update)
        for signal in (document.changed, document.drafted, document.history.cleanChanged):
            signal.connect(self._schedule)
        document.saved.connect(self._update)

    def _schedule(self) -> None:
        # The timer is not restarted, so steady typing cannot put the write off.
        if not self._timer.isActive():
            self._timer.start()

    def _writer(self) -> Callable[[Handle], None]:
        if self._lock is None:
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
            self._lock = _locked(self._file.path)
        document, ticket = self._document, self._file.ticket()
        state = (document.draft or document.project, document.path, document.fingerprint)
        return lambda handle: self._file.write(ticket, *state)

    def _update(self) -> None:
        if not (self._document.is_modified or self._document.draft):
            self._file.discard()
        elif self._jobs.is_running("recovery"):
            self._schedule()
        else:
            self._jobs.submit("recovery", self._writer(), lambda _: None, self._complain)

    def _complain(self, error: InputError) -> None:
        self.failed.emit(f"Unsaved work is not being protected, so save often. {error.for_window}")

    def forget(self) -> None:
        """The user chose to drop the work."""
        self._timer.stop()
        self._file.discard()

    def close(self) -> None:
        self.forget()
        if self._lock:
            self._lock.unlock()
            self._lock = None

    def offer(self, parent: QWidget) -> bool:
        """Ask about each abandoned file, until one is recovered."""
        for path in sorted(self._folder.glob(f"*{SUFFIX}")):
            if path != self._file.path and (lock := _locked(path)):
                try:
                    if path.exists() and self._offer_one(parent, RecoveryFile(path)):
                        return True
                finally:
                    lock.unlock()
        return False

    def _offer_one(self, parent: QWidget, abandoned: RecoveryFile) -> bool:
        try:
            project, path, fingerprint = abandoned.read()
        except InputError as error:
            kept = abandoned.path.with_suffix(".unreadable")
            with suppress(OSError):
                abandoned.path.replace(kept)
            prompts.tell(
                parent,
                "Unsaved work was found, but cannot be recovered.",
                f"{error.for_window}\nIt is kept as {kept}.",
            )
            return False
        when = datetime.datetime.fromtimestamp(abandoned.path.stat().st_mtime).strftime(
            "%Y-%m-%d %H:%M"
        )
        names = listed(project.names, 4)
        answer = prompts.ask(
            parent,
            "Stormtail closed with unsaved work. Recover it?",
            f"{path.name if path else 'An unsaved project'}, last edited {when}: {names}.",
            {"recover": "Recover", "discard": "Discard", "later": "Not now"},
        )
        if answer == "recover":
            self._document.start_over(project, path, fingerprint)
            self._document.history.resetClean()
            try:
                # The old file goes only once the new one is safe.
                self._writer()(Handle())
            except InputError as error:
                self._complain(error)
                return True
        if answer != "later":
            abandoned.discard()
        return answer == "recover"
