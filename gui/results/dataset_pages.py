"""Keeps the findings of the selected data set up to date, through the job runner."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine.analyses import pages
from engine.analyses.compare.comparison import Comparison
from engine.analyses.fit.result import Fit
from engine.analyses.screening.checks import Screening
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.data.dataset import Dataset
from engine.data.tables.cells import number_text, parse_number
from engine.present.numbers import given
from gui.document import Document, Selection
from gui.results.findings_view import FindingsView
from gui.table.editor import TableEditor
from gui.widgets import STRETCH, Label, button, caption, column, field, panel, row

_HOW_TO_FILL = {
    "series": "One maximum a row, then Enter. Years are optional. The fit follows each edit.",
    "progressive": "One failure a row, with the number of other units removed at that moment.",
    "classes": (
        "One class a row: its edges, and the count in it. Leave the last upper edge blank for an "
        "open class. The other columns are optional."
    ),
    "observations": "One range a row. Equal ends are an exact value, and a blank end is open.",
}

FIT = "Fit"


class Controls(QWidget):
    """What can be done from the current page: ask a design question, or act on a finding."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._on_act: Callable[[], None] = lambda: None
        self.storm, self.life = (
            field("value", 74, "Type a value to get its return period."),
            field("", 46),
        )
        self.reply = Label()
        fields = row(
            caption("How rare is", self.storm),
            self.storm,
            caption("Design life (years)", self.life),
            self.life,
            STRETCH,
        )
        self.question = panel(column(fields, self.reply))
        self.act = button("", lambda: self._on_act())
        self.setLayout(column(self.question, self.act))
        self.storm.editingFinished.connect(self._ask)
        self.life.editingFinished.connect(self._ask)

    def show_question(self, dataset: Dataset | None, reply: str = "") -> None:
        self.question.setVisible(dataset is not None)
        if dataset is not None:
            for box, value in ((self.storm, dataset.storm), (self.life, dataset.design_life)):
                if not box.isModified():
                    box.setText("" if value is None else number_text(value))
            self.reply.say(reply or " ")

    def forget_typing(self) -> None:
        """Text that was refused belongs to the data set for which it was typed."""
        self.storm.setModified(False)
        self.life.setModified(False)

    def offer(self, text: str = "", on_act: Callable[[], None] = lambda: None) -> None:
        self._on_act = on_act
        self.act.setText(text)
        self.act.setVisible(bool(text))

    def _ask(self) -> None:
        try:
            storm, life = parse_number(self.storm.text()), parse_number(self.life.text())
            if not 0 < life < 1e6:
                raise InputError("A design life is more than 0 years, and under a million.")
        except InputError as error:
            return self.reply.say(error.words.window, alert=True)
        self.storm.setModified(False)
        self.life.setModified(False)
        if self._document.dataset is not None:
            self._document.edit(
                "Ask a design question", storm=storm if storm == storm else None, design_life=life
            )
        return None


class DatasetPages(QObject):
    """The fit always runs, since it marks the editor's cells; other pages only when shown."""

    updated = Signal()
    derive_requested = Signal()

    def __init__(
        self,
        document: Document,
        jobs: JobRunner,
        view: FindingsView,
        editor: TableEditor,
        controls: Controls,
    ) -> None:
        super().__init__(view)
        self._document, self._jobs, self._view, self._editor, self._controls = (
            document,
            jobs,
            view,
            editor,
            controls,
        )
        self._subject: tuple[int, Dataset | None, int] = (-1, None, 0)
        self._page: pages.FitPage | None = None
        self._comparison: Comparison | None = None
        document.changed.connect(self._on_change)
        document.replaced.connect(self._forget)
        view.pages.chosen.connect(self._on_page)
        view.sheets.view.doubleClicked.connect(self._adopt)

    @property
    def fit(self) -> Fit | None:
        """The selected fit of the current table, once it is known."""
        return self._page.fits.get(self._subject[2]) if self._page else None

    def _forget(self) -> None:
        self._subject, self._page = (-1, None, 0), None
        self._jobs.cancel("fit")
        self._jobs.cancel("page")

    def _on_change(self) -> None:
        dataset, selection = self._document.dataset, self._document.selection
        if dataset is None:
            return self._forget()
        index, shown, fit = self._subject
        if dataset is shown and (index, fit) == (selection.index, selection.fit):
            return None
        self._subject, self._page = (selection.index, dataset, selection.fit), None
        titles = [FIT, *(kind.title for kind in pages.PAGES.values() if kind.applies(dataset))]
        self._view.pages.offer(titles)
        if index != selection.index or shown is None or shown.name != dataset.name:
            self._view.show_message("Working…")
            self._controls.forget_typing()
            for tabs in (self._view.charts.tabs, self._view.sheets.tabs, self._view.pages):
                tabs.choose("")
        self._jobs.submit(
            "fit",
            lambda handle: pages.fit_page(dataset, selection.fit, handle),
            self._on_fit,
            self._on_unreadable,
        )
        return self._refresh_page()

    def _on_page(self) -> None:
        if self._document.dataset is not None:
            self._view.show_message("Working…")
            self._refresh_page()

    def _refresh_page(self) -> None:
        _, dataset, lead = self._subject
        assert dataset is not None
        self._view.expect()
        self._comparison = None
        self._controls.offer()
        kind = next((k for k in pages.PAGES.values() if k.title == self._view.pages.title), None)
        self._controls.show_question(
            dataset if kind is None and dataset.leads_with == "periods" else None
        )
        if kind is None:
            self._jobs.cancel("page")
            self._show_fit()
        else:
            self._jobs.submit(
                "page", lambda handle: kind.make(dataset, lead), self._on_findings, self._refuse
            )
        self.updated.emit()

    def _refuse(self, error: InputError) -> None:
        dataset = self._document.dataset
        notes = (
            (*dataset.reading_notes, *(dataset.origin.notes if dataset.origin else ()))
            if dataset
            else ()
        )
        if dataset and not dataset.table.rows:
            self._view.show_message("Type or paste your values", _HOW_TO_FILL[dataset.table.kind])
        else:
            self._view.show_message("No result", error.for_window, is_problem=True, notes=notes)
        self.updated.emit()

    def _on_unreadable(self, error: InputError) -> None:
        self._on_fit(pages.FitPage(None, error))

    def _on_fit(self, page: pages.FitPage) -> None:
        self._page = page
        self._editor.annotate(page.derived, page.problem)
        if self._view.pages.title == FIT:
            self._show_fit()
        self.updated.emit()

    def _show_fit(self) -> None:
        page, dataset = self._page, self._subject[1]
        if page is not None and page.problem is not None:
            self._refuse(page.problem)
        elif page is not None and page.findings is not None and dataset is not None:
            self._view.show_findings(page.findings)
            self._controls.show_question(
                dataset if dataset.leads_with == "periods" else None, page.design_answer
            )

    def _on_findings(self, page: pages.Page) -> None:
        findings, result = page
        self._view.show_findings(findings)
        if isinstance(result, Screening) and (suspect := result.suspect):
            value = given(suspect.value).text
            is_marked = any(a.row == suspect.row for a in result.record.set_aside)
            text = f"Change the bound of {value}…" if is_marked else f"Mark {value} as spurious…"
            self._controls.offer(text, lambda: self._editor.mark("spurious", suspect.row))
        elif isinstance(result, Comparison):
            self._comparison = result
            self._controls.offer("Use the selected row as a fit", self._adopt)
        elif self._view.pages.title == pages.PAGES["record"].title:
            self._controls.offer("Change how the series is derived…", self.derive_requested.emit)
        self.updated.emit()

    def _adopt(self) -> None:
        """Add the chosen candidate to the data set's fits, and show it."""
        dataset = self._document.dataset
        if self._comparison is None or dataset is None:
            return
        fit = self._comparison.candidates[max(0, self._view.sheets.view.currentIndex().row())].fit
        settings = replace(
            self._comparison.settings,
            distribution=fit.distribution,
            method=fit.method,
            interval=None,
        )
        self._view.pages.choose(FIT)
        if settings in dataset.fits:
            self._document.select(
                Selection("dataset", self._document.selection.index, dataset.fits.index(settings))
            )
        else:
            self._document.set_fit("Add a fit", len(dataset.fits), settings)
