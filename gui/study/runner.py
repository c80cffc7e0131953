"""Runs a study, shows it filling in, and stores what it found in the project."""

import dataclasses

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from engine.analyses.study.findings import ABOUT_STUDY, quantity_label, study_findings
from engine.analyses.study.plan import plan_study
from engine.analyses.study.run import run_study
from engine.analyses.study.settings import StudyResult
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.progress import Handle
from engine.project.model import Study
from gui.document import Document
from gui.results.findings_view import FindingsView
from gui.status import StatusBar
from gui.study.form import StudyForm, unreadable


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
        self._running: Study | None = None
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
        study = self._document.study
        if study is None or unreadable(study):
            return None
        self._running = study

        def work(handle: Handle) -> StudyResult:
            return run_study(plan_study(study.settings), handle)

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
        studies, running = self._document.project.studies, self._running
        for name in ("name", "settings"):
            for index, study in enumerate(studies if running else ()):
                if getattr(study, name) == getattr(running, name):
                    return index
        return None

    def _store(self, result: StudyResult | None) -> None:
        index, project = self._index(), self._document.project
        self._running = self._so_far = None
        if result is not None and index is not None:
            self._document.apply(
                "Run the study",
                project.with_study(index, replace(project.studies[index], result=result)),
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
        if (study := self._document.study) is not None:
            self._view.pages.offer(["Study"])
            is_live = self.is_running and self._index() == self._document.selection.index
            self._show_result(study, self._so_far if is_live else study.result, is_live)
        self.updated.emit()

    def _show_result(self, study: Study, result: StudyResult | None, is_live: bool) -> None:
        about = (ABOUT_STUDY(about=study.about),) if study.about else ()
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
        labels = {
            quantity_label(summary.quantity): summary.quantity for summary in result.summaries
        }
        findings = study_findings(result, labels.get(self._view.sheets.tabs.title), is_live)
        return self._view.show_findings(
            dataclasses.replace(findings, notes=(*findings.notes, *about))
        )
