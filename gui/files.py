"""Opening, saving and closing, with the questions that keep work from being lost."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from engine.analyses.import_preview import ImportPreview, preview_import
from engine.core.errors import InputError
from engine.core.progress import Handle
from engine.data.dataset import Dataset
from engine.data.examples import examples
from engine.data.files.options import ImportOptions
from engine.data.loading import Source, read_source
from engine.project import file as project_file
from engine.project.model import Project
from gui import prompts
from gui.preferences import remember_project

if TYPE_CHECKING:
    from gui.window import MainWindow


class Files:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document = window, window.document
        self._waiting: list[Path] = []

    def choose_and_open(self, always_ask: bool = False) -> None:
        self.open_paths(prompts.files_to_open(self._window), always_ask)

    def open_paths(self, paths: Sequence[Path], always_ask: bool = False) -> None:
        """A project replaces the open one; data files join it, one after another."""
        if not paths:
            return
        path, *self._waiting = paths
        if project_file.looks_like_project(path):
            self._window.status.run(
                "open",
                f"Opening {path.name}",
                lambda handle: project_file.load(path),
                lambda loaded: self._take_project(path, *loaded),
                lambda error: self._refuse(path, error),
            )
        else:
            self.import_source(path, always_ask)

    def _open_next(self) -> None:
        self.open_paths(self._waiting)

    def _refuse(self, path: Path, error: InputError) -> None:
        prompts.tell(
            self._window,
            f"{path.name} could not be opened. It has not been changed.",
            error.for_window,
        )
        self._open_next()

    def _take_project(self, path: Path, project: Project, fingerprint: str) -> None:
        before = self._document.fingerprint
        if not self.may_discard():
            return
        # Saving in answer to that question may have rewritten the very file that was just read.
        if (
            self._document.fingerprint != before
            and self._document.path
            and self._document.path.samefile(path)
        ):
            return
        self._document.start_over(project, path, fingerprint)
        self._window.recovery.forget()
        remember_project(path)
        self._open_next()

    def import_source(self, source: Source, always_ask: bool = False) -> None:
        def work(handle: Handle) -> ImportPreview:
            return preview_import(source, read_source(source, ImportOptions()), None)

        def show(outcome: ImportPreview | InputError) -> None:
            if (
                isinstance(outcome, InputError)
                and isinstance(source, Path)
                and not source.is_file()
            ):
                return self._refuse(source, outcome)
            # Pasted values need no dialog just for their unit, which can be typed above the table.
            if (
                isinstance(outcome, ImportPreview)
                and outcome.is_plain(isinstance(source, Path))
                and not always_ask
            ):
                self._take_dataset(outcome.dataset, source)
                return self._open_next()
            from gui.dialogs.importing import ImportDialog

            dialog = ImportDialog(
                self._window,
                self._window.jobs,
                source,
                outcome,
                lambda dataset: self._take_dataset(dataset, source),
            )
            dialog.finished.connect(self._open_next)
            return dialog.open()

        self._window.status.run("open", "Reading the file", work, show, show)

    def _take_dataset(self, dataset: Dataset, source: Source) -> None:
        """A table pasted into an empty one takes its place."""
        current = self._document.dataset
        if isinstance(source, str) and current is not None and not current.table.rows:
            table = replace(dataset.table, unit=dataset.table.unit or current.table.unit)
            fits = current.fits if table.kind == current.table.kind else dataset.fits
            self._document.edit(
                "Paste", table=table, fits=fits, notes=dataset.notes, origin=dataset.origin
            )
        else:
            self._document.add("Open data", dataset)
        self._window.workspace.focus_input()

    def open_example(self, key: str) -> None:
        example = examples()[key]

        def take(dataset: Dataset) -> None:
            was_untouched = not self._document.is_modified and self._document.path is None
            self._take_dataset(dataset, example.path)
            if was_untouched:
                # An example that was only looked at is not work that could be lost.
                self._document.history.setClean()

        self._window.status.run(
            "open",
            "Opening the example",
            lambda handle: example.dataset(),
            take,
            lambda error: self._refuse(example.path, error),
        )

    def save(self) -> bool:
        path = self._document.path
        return self.save_as() if path is None else self._write(path, self._document.fingerprint)

    def save_as(self) -> bool:
        kinds = {project_file.SUFFIX: "Stormtail project"}
        path = prompts.file_to_save(self._window, "Save the project", self._document.title, kinds)
        return path is not None and self._write(path, None)

    def _write(self, path: Path, expected: str | None) -> bool:
        self._window.finish_editing()
        document = self._document
        try:
            document.fingerprint = project_file.save(document.project, path, expected)
        except project_file.ChangedOnDiskError as error:
            answers = {"copy": "Save as…", "overwrite": "Overwrite", "cancel": "Cancel"}
            answer = prompts.ask(
                self._window, error.for_window, "Overwriting it would lose those changes.", answers
            )
            return (
                self.save_as()
                if answer == "copy"
                else answer == "overwrite" and self._write(path, None)
            )
        except InputError as error:
            detail = (
                f"{error.for_window}\nYour work is still open, and any earlier file is as it was."
            )
            answers = {"elsewhere": "Save as…", "cancel": "Cancel"}
            return (
                prompts.ask(self._window, "The project was not saved.", detail, answers)
                == "elsewhere"
                and self.save_as()
            )
        document.path = path
        document.history.setClean()
        self._window.recovery.forget()
        remember_project(path)
        self._window.show_state()
        self._window.status.say(f"Saved {path}")
        return True

    def may_discard(self) -> bool:
        """Whether the open project may go: it is saved, or the user says so."""
        self._window.finish_editing()
        if not self._document.is_modified:
            return True
        answers = {"save": "Save", "discard": "Don’t save", "cancel": "Cancel"}
        answer = prompts.ask(
            self._window,
            f"Save the changes to “{self._document.title}”?",
            "If you don’t, they are lost.",
            answers,
        )
        return answer == "discard" or (answer == "save" and self.save())

    def close_project(self) -> None:
        if self.may_discard():
            self._document.start_over(Project())
            self._window.recovery.forget()
