"""Chooses a distribution, a method and an interval, with a live preview."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from engine.analyses.fit.choices import Choices, choices_for
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.lists import list_text, number_list, one_count, one_number
from engine.data.dataset import Dataset
from engine.present.findings import Findings
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators import ESTIMATORS
from engine.stats.intervals import INTERVALS
from engine.stats.settings import FitSettings
from gui.results.chart_view import ChartView
from gui.results.notes import Notes
from gui.results.panels import Answer
from gui.widgets import Choice, Dialog, Label, caption, column, field, form, panel, row, tip


class EstimatorDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        jobs: JobRunner,
        dataset: Dataset,
        settings: FitSettings,
        apply: Callable[[FitSettings], None],
        title: str = "Distribution and method",
    ) -> None:
        super().__init__(parent, title)
        self._jobs, self._dataset, self._apply = jobs, dataset, apply
        self._settled: FitSettings | None = None
        self._accepting = False
        self.distributions, self.methods = QListWidget(), QListWidget()
        self.distributions.addItems([entry.label for entry in DISTRIBUTIONS.values()])
        self.distributions.setCurrentRow(list(DISTRIBUTIONS).index(settings.distribution))
        self.distributions.setFixedWidth(self.distributions.sizeHintForColumn(0) + 24)
        self.methods.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for _ in ESTIMATORS:
            item = QListWidgetItem(self.methods)
            item.setSizeHint(QSize(0, 2 * self.fontMetrics().lineSpacing() + 6))
        self.interval = Choice(
            {None: "Default"} | {name: entry.label for name, entry in INTERVALS.items()}
        )
        self.interval.choose(settings.interval)
        self.level, self.seed, self.periods, self.percentiles = field(), field(), field(), field()
        self.level.setText(f"{100 * settings.level:g}")
        self.seed.setText(str(settings.seed))
        self.periods.setText(list_text(settings.periods))
        self.percentiles.setText(list_text(settings.percentiles))
        self.answer, self.chart, self.notes, self._convention = (
            Answer(1.2),
            ChartView(),
            Notes(),
            Label(quiet=True),
        )
        self._show_obstacles(Choices(settings, {}, {}))
        self._lay_out()

        self.distributions.currentRowChanged.connect(self._refresh)
        self.methods.currentRowChanged.connect(self._refresh)
        self.interval.activated.connect(self._refresh)
        for box in (self.level, self.seed, self.periods, self.percentiles):
            box.textEdited.connect(self._refresh)
        self.finished.connect(lambda: jobs.cancel("preview"))
        self._refresh()

    def _lay_out(self) -> None:
        lists = row(
            column(caption("&Distribution", self.distributions), self.distributions),
            methods := column(caption("&Method", self.methods), self.methods),
            grow=methods,
        )
        options = row(
            form({"&Interval": self.interval, "&Confidence (%)": self.level, "&Seed": self.seed}),
            form({"&Return periods": self.periods, "&Percentiles": self.percentiles}),
        )
        choices = panel(column(lists, options, grow=lists))
        choices.setFixedWidth(730)
        self.notes.setFixedHeight(110)
        preview = column(self.answer, self.chart, self._convention, self.notes, grow=self.chart)
        body = row(choices, preview, grow=preview)
        body.setSpacing(14)
        self.setLayout(column(body, self.buttons, margin=12, grow=body))
        self.resize(1240, 660)

    def _typed(self) -> FitSettings:
        settings = FitSettings(
            list(DISTRIBUTIONS)[self.distributions.currentRow()],
            list(ESTIMATORS)[max(self.methods.currentRow(), 0)],
            self.interval.value,
            round(one_number(self.level.text(), "Confidence") / 100, 10),
            one_count(self.seed.text(), "Seed"),
            number_list(self.periods.text(), "Return periods"),
            number_list(self.percentiles.text(), "Percentiles"),
        )
        settings.validate()
        return settings

    def _refresh(self) -> None:
        self._settled, self._accepting = None, False
        self.ok.setEnabled(True)
        try:
            settings = self._typed()
        except InputError as error:
            self._jobs.cancel("preview")
            return self._refuse(error)
        self._convention.setText(DISTRIBUTIONS[settings.distribution].convention)
        self.answer.show_answer(Findings("Working…"))
        return self._jobs.submit(
            "preview",
            lambda handle: choices_for(self._dataset, settings, handle),
            self._show,
            self._refuse,
        )

    def _refuse(self, error: InputError) -> None:
        self.ok.setEnabled(False)
        self._preview(None, error.for_window)

    def _preview(self, findings: Findings | None, problem: str) -> None:
        self.answer.show_answer(findings or Findings("No result", problem), findings is None)
        self.chart.show_chart(findings.charts[0] if findings else None)
        self.notes.show_notes(findings.notes if findings else ())

    def _show_obstacles(self, choices: Choices) -> None:
        with QSignalBlocker(self.methods):
            for index, (name, entry) in enumerate(ESTIMATORS.items()):
                item, why = self.methods.item(index), choices.method_obstacles.get(name)
                item.setText(f"{entry.label}\u2028    {why or entry.summary}")
                item.setToolTip(tip(why or entry.description))
                item.setFlags(
                    Qt.ItemFlag.NoItemFlags
                    if why
                    else Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
                )
            self.methods.setCurrentRow(list(ESTIMATORS).index(choices.settings.method))
        model = self.interval.model()
        assert isinstance(model, QStandardItemModel)
        for index, (name, interval) in enumerate(INTERVALS.items(), 1):
            why = choices.interval_obstacles.get(name)
            model.item(index).setEnabled(not why)
            model.item(index).setToolTip(tip(why or interval.summary))
        self.interval.setItemText(
            0,
            f"Default ({choices.default_interval.lower()})"
            if choices.default_interval
            else "Default",
        )
        self.interval.choose(choices.settings.interval)

    def _show(self, choices: Choices) -> None:
        self._settled = choices.settings
        self._show_obstacles(choices)
        self._preview(choices.preview, choices.problem)
        if self._accepting:
            self.accept()

    def accept(self) -> None:
        """An OK that comes before the choice has been checked waits for the check."""
        self._accepting = self._settled is None
        if self._settled is not None:
            self._apply(self._settled)
            super().accept()
