"""Saving in a job, with the questions that keep work from being lost."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.core.errors import InputError
from engine.project import file as project_file
from gui import prompts
from gui.document import Document
from gui.preferences import remember_project
from gui.status import StatusBar

_JOB = "save"

Then = Callable[[], None]
"""What follows once the project is safe. It is not called if the user cancels or the save fails."""


def _nothing() -> None:
    pass


class Saver:
    def __init__(self, parent: QWidget, document: Document, status: StatusBar) -> None:
        self._parent, self._document, self._status = parent, document, status

    def save(self, then: Then = _nothing) -> None:
        """A save waits for the one before, whose file it must recognise."""

        def start() -> None:
            if (path := self._document.path) is None:
                self.save_as(then)
            else:
                self._write(path, self._document.fingerprint, then)

        self._status.after_writing(start, _JOB)

    def save_as(self, then: Then = _nothing) -> None:
        kinds = {project_file.SUFFIX: "Stormtail project"}
        path = prompts.file_to_save(self._parent, "Save the project", self._document.title, kinds)
        if path is not None:
            self._status.after_writing(partial(self._write, path, None, then), _JOB)

    def _write(self, path: Path, expected: str | None, then: Then) -> None:
        self._document.finish_editing()
        project = self._document.project

        def on_saved(fingerprint: str) -> None:
            self._document.mark_saved(project, path, fingerprint)
            remember_project(path)
            self._status.say(f"Saved {path}")
            self._status.after_writing(then, _JOB)

        self._status.run(
            _JOB,
            f"Saving {path.name}",
            lambda handle: project_file.save(project, path, expected),
            on_saved,
            lambda error: self._ask_what_now(error, path, then),
            writes=True,
            can_cancel=False,
        )

    def _ask_what_now(self, error: InputError, path: Path, then: Then) -> None:
        if isinstance(error, project_file.ChangedOnDiskError):
            question, detail = error.for_window, "Overwriting it would lose those changes."
            answers = {"elsewhere": "Save as…", "overwrite": "Overwrite", "cancel": "Cancel"}
        else:
            question = "The project was not saved."
            detail = (
                f"{error.for_window}\nYour work is still open, and any earlier file is as it was."
            )
            answers = {"elsewhere": "Save as…", "cancel": "Cancel"}
        answer = prompts.ask(self._parent, question, detail, answers)
        if answer == "elsewhere":
            self.save_as(then)
        elif answer == "overwrite":
            self._status.after_writing(partial(self._write, path, None, then), _JOB)

    def when_discardable(self, then: Then) -> None:
        """Go on once every file is written, and the project is saved or the user lets it go."""
        self._status.after_writing(partial(self._ask_to_save, then))

    def _ask_to_save(self, then: Then) -> None:
        self._document.finish_editing()
        answer = "discard"
        if self._document.is_modified:
            answer = prompts.ask(
                self._parent,
                f"Save the changes to “{self._document.title}”?",
                "If you don’t, they are lost.",
                {"save": "Save", "discard": "Don’t save", "cancel": "Cancel"},
            )
        if answer == "discard":
            then()
        elif answer == "save":
            # More may be typed while it is being saved.
            self.save(partial(self.when_discardable, then))
