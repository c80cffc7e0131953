"""How a series is derived from a daily or sub-daily record: the form, and a dialog around it."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from engine.analyses.analysis import Inputs
from engine.analyses.outcome import run
from engine.analyses.record.analysis import RECORD
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.lists import count_list, list_text, one_number
from engine.core.progress import Handle
from engine.data.dataset import Dataset
from engine.data.derived import rederived
from engine.data.tables.units import duration_text, parse_durations
from engine.data.timeseries.peaks import USUAL_PEAKS_A_YEAR, Exceedances
from engine.data.timeseries.windows import MONTHS, Derivation
from engine.present.findings import Findings
from gui.results.notes import Notes
from gui.results.panels import Answer, ChartPanel
from gui.widgets import STRETCH, Choice, Dialog, Label, column, field, form, panel, row


class DerivationForm(QWidget):
    changed = Signal()

    def __init__(self, derivation: Derivation, with_peaks: bool) -> None:
        super().__init__()
        self.kind = Choice(
            {"maxima": "Annual maxima", "minima": "Annual minima"}
            | ({"peaks": "Peaks over a threshold"} if with_peaks else {})
        )
        self.durations = field(
            "the record’s step", tooltip="Multiples of the time step, such as 30min, 6h, 2d."
        )
        self.first_month, self.last_month = (Choice(dict(enumerate(MONTHS, 1))) for _ in range(2))
        self.complete = field(tooltip="A year with a smaller share of its values is dropped.")
        self.keep = field("none", tooltip="Incomplete years to take back in.")
        self.threshold = field(f"about {USUAL_PEAKS_A_YEAR:g} peaks a year")
        self.separation = field(
            tooltip="Peaks closer than this are one event. 0 keeps every exceedance."
        )
        self._form = form(
            {
                "Take": self.kind,
                "Durations": self.durations,
                "Year starts in": self.first_month,
                "and ends in": self.last_month,
                "Complete (%)": self.complete,
                "Keep years": self.keep,
                "Threshold": self.threshold,
                "Hours apart": self.separation,
            }
        )
        self.setLayout(self._form)
        self.show_derivation(derivation)
        self.first_month.activated.connect(
            lambda: self.last_month.choose((self.first_month.value - 2) % 12 + 1)
        )
        for choice in (self.kind, self.first_month, self.last_month):
            choice.activated.connect(self._on_change)
        for box in (self.durations, self.complete, self.keep, self.threshold, self.separation):
            box.textEdited.connect(self._on_change)

    def show_derivation(self, derivation: Derivation) -> None:
        self.kind.choose(
            "peaks"
            if derivation.threshold is not None
            else "minima"
            if derivation.minima
            else "maxima"
        )
        self.durations.setText(
            ", ".join(duration_text(minutes).replace(" ", "") for minutes in derivation.durations)
        )
        self.first_month.choose(derivation.year_start)
        self.last_month.choose((derivation.year_start + derivation.season_months - 2) % 12 + 1)
        self.complete.setText(f"{100 * derivation.min_complete:g}")
        self.keep.setText(list_text(derivation.keep_years))
        self.threshold.setText("" if derivation.threshold is None else f"{derivation.threshold:g}")
        self.separation.setText(f"{derivation.separation_hours:g}")
        self._show_rows()

    def _show_rows(self) -> None:
        peaks = self.kind.value == "peaks"
        for box, shown in (
            (self.complete, not peaks),
            (self.keep, not peaks),
            (self.threshold, peaks),
            (self.separation, peaks),
        ):
            self._form.setRowVisible(box, shown)

    def _on_change(self) -> None:
        self._show_rows()
        self.changed.emit()

    def derivation(self) -> Derivation:
        """Raises `InputError`. A blank threshold is None, even for peaks."""
        is_set = self.kind.value == "peaks" and self.threshold.text().strip()
        return Derivation(
            parse_durations(self.durations.text()) if self.durations.text().strip() else (),
            self.first_month.value,
            (self.last_month.value - self.first_month.value) % 12 + 1,
            one_number(self.complete.text(), "Complete") / 100,
            count_list(self.keep.text(), "Keep years"),
            self.kind.value == "minima",
            one_number(self.threshold.text(), "Threshold") if is_set else None,
            one_number(self.separation.text(), "Hours apart"),
        )


class DerivationDialog(Dialog):
    def __init__(
        self, parent: QWidget, jobs: JobRunner, dataset: Dataset, apply: Callable[[Dataset], None]
    ) -> None:
        super().__init__(parent, "Derive the series")
        assert dataset.origin is not None
        self._jobs, self._dataset, self._apply = jobs, dataset, apply
        self._result: Dataset | None = None
        self.form = DerivationForm(dataset.origin.derivation, with_peaks=True)
        self.answer, self.charts, self.notes = Answer(1.2), ChartPanel(), Notes()
        self.notes.setFixedHeight(90)
        warning = Label(
            "The table is made anew, so changes typed into it are replaced. Switching between "
            "maxima, minima and peaks also replaces the fits. Undo brings both back.",
            quiet=True,
        )
        left = panel(column(self.form, warning, STRETCH))
        left.setFixedWidth(300)
        right = column(self.answer, self.charts, self.notes, grow=self.charts)
        body = row(left, right, grow=right)
        body.setSpacing(14)
        self.setLayout(column(body, self.buttons, margin=12, grow=body))
        self.resize(1100, 600)
        self.form.changed.connect(self._refresh)
        self.finished.connect(lambda: jobs.cancel("preview"))
        self._refresh()

    def _refresh(self) -> None:
        self._result, dataset, wants_peaks = None, self._dataset, self.form.kind.value == "peaks"
        self.ok.setEnabled(False)
        self._jobs.cancel("preview")
        try:
            asked = self.form.derivation()
        except InputError as error:
            return self._refuse(error)

        def work(handle: Handle) -> tuple[Dataset, Findings]:
            assert dataset.origin is not None
            derivation = asked
            if wants_peaks:
                derivation = replace(asked, durations=asked.durations[-1:])
                if asked.threshold is None:
                    exceedances = Exceedances.of(dataset.origin.record.unpacked(), derivation)
                    derivation = replace(
                        derivation, threshold=exceedances.threshold_for(USUAL_PEAKS_A_YEAR)
                    )
            result = rederived(dataset, derivation)
            return result, run(RECORD, Inputs((result,))).findings

        return self._jobs.submit("preview", work, self._show, self._refuse)

    def _refuse(self, error: InputError) -> None:
        self.answer.show_answer(Findings("No series", error.for_window), is_problem=True)
        self.charts.show_charts(())
        self.notes.show_notes(())

    def _show(self, outcome: tuple[Dataset, Findings]) -> None:
        self._result, findings = outcome
        self.ok.setEnabled(True)
        self.answer.show_answer(findings)
        self.charts.show_charts(findings.charts)
        self.notes.show_notes(findings.notes)

    def accept(self) -> None:
        if self._result is not None:
            self._apply(self._result)
            super().accept()
