"""The dialogs of analyses that are tools: a general one, and that of the linear weights."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QDialogButtonBox, QLayout, QRadioButton, QSpinBox, QWidget

from engine.analyses.analysis import Analysis, Inputs
from engine.analyses.outcome import run
from engine.analyses.weights.analysis import WEIGHTS, Schemes
from engine.core import limits
from engine.core.jobs import JobRunner
from engine.core.lists import count_list
from engine.core.progress import Handle
from engine.core.value import Value
from engine.present.findings import Findings
from engine.stats.distributions import DISTRIBUTIONS
from gui.dialogs.preview import PreviewDialog
from gui.views.options_form import OptionsForm
from gui.widgets import STRETCH, Choice, button, column, field, form, row


class ToolDialog(PreviewDialog[Findings]):
    """The tool's options, its findings, and a button to export them."""

    def __init__(
        self,
        parent: QWidget,
        jobs: JobRunner,
        analysis: Analysis[Any, Any],
        inputs: Inputs,
        export: Callable[[Findings, str], None],
    ) -> None:
        super().__init__(parent, jobs, analysis.title, None)
        self._analysis, self._inputs, self._findings = analysis, inputs, Findings("")
        self.export = button("E&xport…", lambda: export(self._findings, analysis.title))
        self.buttons.addButton(self.export, QDialogButtonBox.ButtonRole.ActionRole)
        self.lay_out(self._choices(), 270, (1080, 620))
        self.refresh()

    def _choices(self) -> QLayout:
        self.options = OptionsForm()
        self.options.offer(self._analysis.options)
        self.options.show_settings(self._analysis.settings_type())
        self.options.typed.connect(self.refresh)
        return column(self.options, STRETCH)

    def _asked(self) -> tuple[Inputs, Value]:
        return self._inputs, self.options.read_into(self._analysis.settings_type())

    def work(self) -> Callable[[Handle], Findings]:
        self.export.setEnabled(False)
        inputs, settings = self._asked()
        return lambda handle: run(self._analysis, inputs, settings).findings

    def show_result(self, result: Findings) -> None:
        self._findings = result
        self.export.setEnabled(True)
        self.draw(result)
        self.notes.setVisible(bool(result.notes))


class WeightsDialog(ToolDialog):
    """Of the current data, of a typed scheme, or of every scheme of n."""

    refusal = "No weights"

    def _choices(self) -> QLayout:
        families = {name: dist.label for name, dist in DISTRIBUTIONS.items() if not dist.has_shape}
        self.distribution = Choice(families)
        self.own, self.typed = QRadioButton("The &current data"), QRadioButton("This &scheme:")
        self.every = QRadioButton("&Every scheme of n =")
        self.scheme = field(
            tooltip="The number removed at each value, smallest first. 0*12 is twelve zeros."
        )
        self.scheme.setText("0, 1, 0")
        self.scheme.setAccessibleName("Removed at each value")
        self.units = QSpinBox(minimum=2, maximum=limits.ALL_SCHEMES_UNITS, value=4)
        self.units.setAccessibleName("n")
        if self._inputs.datasets:
            self.distribution.choose(self._inputs.fit.distribution)
        self.own.setEnabled(any(d.table.kind != "classes" for d in self._inputs.datasets))
        (self.own if self.own.isEnabled() else self.typed).setChecked(True)
        self.scheme.textEdited.connect(lambda: self.typed.setChecked(True))
        self.units.valueChanged.connect(lambda: self.every.setChecked(True))
        for signal in (
            self.own.toggled,
            self.every.toggled,
            self.scheme.textEdited,
            self.units.valueChanged,
            self.distribution.activated,
        ):
            signal.connect(self.refresh)
        family, every = form({"&Distribution": self.distribution}), row(self.every, self.units)
        return column(family, self.own, row(self.typed, self.scheme), every, STRETCH)

    def _asked(self) -> tuple[Inputs, Value]:
        name = self.distribution.value
        if self.own.isChecked():
            return self._inputs, Schemes(name)
        if self.every.isChecked():
            return Inputs(), Schemes(name, all_of=self.units.value())
        return Inputs(), Schemes(name, count_list(self.scheme.text(), "Scheme"))


OWN_DIALOGS: dict[str, type[ToolDialog]] = {WEIGHTS.key: WeightsDialog}
