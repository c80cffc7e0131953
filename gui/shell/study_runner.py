"""Runs a study, shows it filling in, and stores what it found in the project."""

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from engine.analyses.analysis import Inputs
from engine.analyses.study.analysis import STUDY
from engine.analyses.study.findings import about_notes, study_findings
from engine.analyses.study.settings import StudyResult
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.progress import Handle
from engine.project.model import Item
from gui.document import Document
from gui.editor.study_form import StudyForm, unreadable
from gui.status import StatusBar
from gui.views.findings_view import FindingsView


class StudyRunner(QObject):
    """One study runs at a time, and goes on while the user looks at something else."""

    updated = Signal()

    def __init__(
        self,
        document: Document,
        jobs: JobRunner,
        status: StatusBar,
        view: FindingsView,
        form: StudyForm,
    ) -> None:
        super().__init__(view)
        self._document, self._jobs, self._status, self._view, self._form = (
            document,
            jobs,
            status,
            view,
            form,
        )
        self._running: Item | None = None
        self._so_far: StudyResult | None = None
        document.changed.connect(self._show)
        document.replaced.connect(self._abandon)
        view.sheets.tabs.chosen.connect(self._show)

    @property
    def is_running(self) -> bool:
        return self._running is not None

    def run_or_cancel(self) -> None:
        if self.is_running:
            return self.cancel()
        self._form.finish_editing()
        study = self._document.item_of(STUDY)
        if study is None or unreadable(study):
            return None
        self._running = study

        def work(handle: Handle) -> StudyResult:
            return STUDY.compute(Inputs(), study.settings, handle.partial)

        self._status.run("study", "Simulating", work, self._on_result, self._refuse, self.cancel)
        return self._show()

    def cancel(self) -> None:
        """What was found so far is kept, marked as unfinished."""
        self._jobs.cancel("study")
        self._store(self._so_far)

    def _abandon(self) -> None:
        self._jobs.cancel("study")
        self._running = self._so_far = None

    def _index(self) -> int | None:
        """Where the running study is now: it may have been renamed, edited or removed."""
        studies, running = self._document.project.items, self._running
        for name in ("name", "settings"):
            for index, study in enumerate(studies if running else ()):
                if study.analysis == STUDY.key and getattr(study, name) == getattr(running, name):
                    return index
        return None

    def _store(self, result: StudyResult | None) -> None:
        index, project = self._index(), self._document.project
        self._running = self._so_far = None
        if result is not None and index is not None:
            self._document.apply(
                "Run the study",
                project.with_item(index, replace(project.items[index], result=result)),
            )
        self._show()

    def _on_result(self, result: StudyResult) -> None:
        self._so_far = result
        if result.finished:
            self._store(result)
        else:
            self._show()

    def _refuse(self, error: InputError) -> None:
        self._store(None)
        self._form.message.say(error.for_window, alert=True)

    def _show(self) -> None:
        self._form.run.setText("Cancel" if self.is_running else "Run")
        if (study := self._document.item_of(STUDY)) is not None:
            self._view.pages.offer([STUDY])
            is_live = self.is_running and self._index() == self._document.selection.index
            self._show_result(study, self._so_far if is_live else study.result, is_live)
        self.updated.emit()

    def _show_result(self, study: Item, result: StudyResult | None, is_live: bool) -> None:
        about = about_notes(study.settings)
        if result is None:
            return self._view.show_message(
                "Simulating…" if is_live else "Ready to run",
                "" if is_live else "Check the form, then press Run.",
                notes=about,
            )
        if result.settings != study.settings and not is_live:
            return self._view.show_message(
                "The form has changed",
                "Run the study again, or undo to get the last result back.",
                notes=about,
            )
        return self._view.show_findings(study_findings(result, self._view.sheets.tabs.key, is_live))
