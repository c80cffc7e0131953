"""The BLIE and BLUE weights of the current data, of a typed scheme, or of every scheme of n."""

from PySide6.QtWidgets import QDialogButtonBox, QRadioButton, QSpinBox, QWidget

from engine.analyses.weights.findings import all_schemes, weights_findings
from engine.core import limits
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.lists import count_list
from engine.core.progress import Handle
from engine.data.dataset import Dataset
from engine.data.tables import read_record
from engine.present.findings import Findings
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators.linear import linear_weights
from gui.output.exports import export_tables
from gui.results.panels import Answer, SheetPanel
from gui.widgets import STRETCH, Choice, Dialog, button, caption, column, field, row


def _scheme_of(dataset: Dataset) -> tuple[int, ...]:
    sample = read_record(dataset.table).sample
    if sample.ordered is None:
        why = sample.why_unordered or "The table is grouped."
        raise InputError(f"These data are not a progressive Type-II sample. {why}")
    return tuple(sample.ordered.removed[:, 0].astype(int).tolist())


class WeightsDialog(Dialog):
    def __init__(
        self, parent: QWidget, jobs: JobRunner, dataset: Dataset | None, distribution: str
    ) -> None:
        super().__init__(parent, "Linear weights", None)
        self._jobs, self._dataset = jobs, dataset
        self.findings: Findings | None = None
        self.distribution = Choice(
            {name: d.label for name, d in DISTRIBUTIONS.items() if not d.has_shape}
        )
        self.distribution.setMinimumContentsLength(16)
        self.distribution.choose(distribution)
        self.own, self.typed, self.every = (
            QRadioButton(text)
            for text in ("The &current data", "This &scheme:", "&Every scheme of n =")
        )
        self.scheme = field(
            tooltip=(
                "The number removed at each observed value, smallest first. 0*12 stands for twelve "
                "zeros."
            )
        )
        self.scheme.setText("0, 1, 0")
        self.scheme.setAccessibleName("Removed at each value")
        self.units = QSpinBox(minimum=2, maximum=limits.ALL_SCHEMES_UNITS, value=4)
        self.units.setAccessibleName("n")
        self.own.setEnabled(dataset is not None and dataset.table.kind != "classes")
        (self.own if self.own.isEnabled() else self.typed).setChecked(True)
        self.answer, self.sheets = Answer(1.2), SheetPanel()
        self.export = button("E&xport…", lambda: export_tables(self, self.findings, "weights"))
        self.buttons.addButton(self.export, QDialogButtonBox.ButtonRole.ActionRole)
        family = row(caption("&Distribution", self.distribution), self.distribution, STRETCH)
        which = row(self.own, self.typed, self.scheme, self.every, self.units, grow=self.scheme)
        self.setLayout(
            column(
                family, which, self.answer, self.sheets, self.buttons, margin=12, grow=self.sheets
            )
        )
        self.resize(860, 620)
        self.scheme.textEdited.connect(lambda: self.typed.setChecked(True))
        self.units.valueChanged.connect(lambda: self.every.setChecked(True))
        for signal in (
            self.own.toggled,
            self.every.toggled,
            self.scheme.textEdited,
            self.units.valueChanged,
            self.distribution.activated,
        ):
            signal.connect(self._refresh)
        self.finished.connect(lambda: jobs.cancel("weights"))
        self._refresh()

    def _refresh(self) -> None:
        name, text = self.distribution.value, self.scheme.text()
        dataset = self._dataset if self.own.isChecked() else None
        units = self.units.value() if self.every.isChecked() else None

        def work(handle: Handle) -> Findings:
            schemes = (
                all_schemes(units)
                if units
                else [_scheme_of(dataset) if dataset else count_list(text, "Scheme")]
            )
            return weights_findings([linear_weights(scheme, name) for scheme in schemes], name)

        self._show(Findings("Working…"))
        self._jobs.submit(
            "weights",
            work,
            self._show,
            lambda error: self._show(Findings("No weights", error.for_window), True),
        )

    def _show(self, findings: Findings, is_problem: bool = False) -> None:
        self.findings = findings if findings.sheets else None
        self.answer.show_answer(findings, is_problem)
        self.sheets.show_sheets(findings.sheets)
        self.export.setEnabled(bool(findings.sheets))
