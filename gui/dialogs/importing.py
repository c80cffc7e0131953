"""Previews how a file was read, asks what is ambiguous, and lets the user correct the rest."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QProgressBar, QSpinBox, QWidget

from engine.analyses.import_preview import ImportPreview, preview_import
from engine.core.errors import InputError
from engine.core.jobs import JobRunner
from engine.core.progress import Handle
from engine.data.dataset import Dataset
from engine.data.files.grid import SEPARATORS
from engine.data.files.importing import unit_of
from engine.data.files.options import AmbiguityError, Imported, ImportOptions
from engine.data.files.text import ENCODING_NAMES
from engine.data.loading import Source, read_source
from engine.data.tables.table import KIND_LABELS
from engine.data.timeseries.windows import Derivation
from engine.present.findings import Findings
from gui.dialogs.derivation import DerivationForm
from gui.results.chart_view import ChartView
from gui.results.notes import Notes
from gui.results.panels import Answer, SheetPanel
from gui.widgets import STRETCH, Choice, Dialog, Label, column, field, form, panel, row

_DETECT = {None: "Detect"}


class ImportDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        jobs: JobRunner,
        source: Source,
        first: ImportPreview | InputError,
        apply: Callable[[Dataset], None],
    ) -> None:
        super().__init__(
            parent, f"Open {source.name}" if isinstance(source, Path) else "Paste", "Open"
        )
        self._jobs, self._source, self._apply = jobs, source, apply
        self._preview: ImportPreview | None = None
        self._read: tuple[ImportOptions, Imported] | None = None
        self._accepting = False
        self.choices = {
            "sheet": Choice(),
            "column": Choice(),
            "table": Choice(_DETECT | KIND_LABELS),
            "values": Choice(_DETECT | {"depth": "Depths", "intensity": "Intensities per hour"}),
            "decimal": Choice(_DETECT | {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
            "date_order": Choice(
                _DETECT | {"dmy": "Day first: 31/12/2001", "mdy": "Month first: 12/31/2001"}
            ),
            "separator": Choice(_DETECT | {name: name.capitalize() for name in SEPARATORS}),
            "encoding": Choice(
                _DETECT | ENCODING_NAMES | {"cp1251": "Windows-1251", "gb18030": "GB 18030"}
            ),
        }
        self.unit, self.header = (
            field("such as mm"),
            QSpinBox(minimum=-1, maximum=9999, value=-1),
        )
        self.header.setSpecialValueText("Detect")
        self.header.setToolTip("The line that holds the column names; 0 if there is none.")
        self.historic = QCheckBox("Fit historic peaks as ordinary years")
        self.derivation = DerivationForm(Derivation(), with_peaks=False)
        self.answer, self.chart, self.sheets, self.notes = (
            Answer(1.2),
            ChartView(),
            SheetPanel(),
            Notes(),
        )
        self.question, self.progress = Label(), QProgressBar(maximum=1000)
        self._lay_out()

        for choice in self.choices.values():
            choice.activated.connect(self._refresh)
        self.choices["sheet"].activated.connect(self._forget_columns)
        self.unit.textEdited.connect(self._refresh)
        self.header.valueChanged.connect(self._refresh)
        self.historic.toggled.connect(self._refresh)
        self.derivation.changed.connect(self._refresh)
        self.finished.connect(lambda: jobs.cancel("preview"))
        if isinstance(first, InputError):
            self._refuse(first)
        else:
            self._show((ImportOptions(), first))

    def _lay_out(self) -> None:
        labels = (
            "Sheet",
            "Column",
            "Kind of table",
            "Columns hold",
            "Decimal mark",
            "Dates",
            "Separator",
            "Encoding",
        )
        fields: dict[str, QWidget] = dict(zip(labels, self.choices.values(), strict=True))
        self._form = form({"&Unit": self.unit} | fields | {"Header line": self.header})
        for name in ("sheet", "column", "values"):
            self._form.setRowVisible(self.choices[name], False)
        left = panel(column(self.question, self._form, self.historic, self.derivation, STRETCH))
        left.setFixedWidth(310)
        self.notes.setFixedHeight(130)
        middle = row(self.chart, self.sheets)
        middle.setStretch(0, 3)
        middle.setStretch(1, 2)
        right = column(self.answer, middle, self.notes, grow=middle)
        body = row(left, right, grow=right)
        body.setSpacing(14)
        self.setLayout(column(body, row(self.progress, self.buttons), margin=12, grow=body))
        for widget in (self.question, self.historic, self.derivation, self.chart, self.progress):
            widget.hide()
        self.resize(1180, 620)

    def _forget_columns(self) -> None:
        self.choices["column"].offer({})
        self._refresh()

    def _offer(self, name: str, names: tuple[str, ...], chosen: str | None) -> None:
        """With no ``chosen`` one, the list starts with a prompt."""
        choice = self.choices[name]
        if choice.count() <= 1 or name == "column":
            choice.offer(({} if chosen else {None: "Choose…"}) | {name: name for name in names})
            choice.choose(chosen)
        self._form.setRowVisible(choice, len(names) > 1)

    def _refresh(self) -> None:
        self._preview, self._accepting = None, False
        self.ok.setEnabled(True)
        self._jobs.cancel("preview")
        options = ImportOptions(
            **{name: choice.value for name, choice in self.choices.items()},
            header_line=None if self.header.value() < 0 else self.header.value(),
            unit=self.unit.text().strip() or None if self.unit.isModified() else None,
            historic=self.historic.isChecked(),
        )
        try:
            derivation = None if self.derivation.isHidden() else self.derivation.derivation()
        except InputError as error:
            return self._refuse(error)
        source, read = self._source, self._read

        def work(handle: Handle) -> tuple[ImportOptions, ImportPreview]:
            imported = read[1] if read and read[0] == options else read_source(source, options)
            return options, preview_import(source, imported, derivation)

        return self._jobs.submit("preview", work, self._show, self._refuse, self._advance)

    def _advance(self, fraction: float) -> None:
        self.progress.setValue(round(1000 * fraction))
        self.progress.show()

    def _draw(self, findings: Findings, is_problem: bool = False) -> None:
        self.progress.hide()
        self.answer.show_answer(findings, is_problem)
        self.chart.show_chart(findings.charts[0] if findings.charts else None)
        self.chart.setVisible(bool(findings.charts))
        self.sheets.show_sheets(findings.sheets)
        self.notes.show_notes(findings.notes)

    def _refuse(self, error: InputError) -> None:
        self.ok.setEnabled(False)
        self.question.say("")
        self._draw(
            Findings(
                "Stormtail needs to know"
                if isinstance(error, AmbiguityError)
                else "This cannot be read",
                error.words.window,
            ),
            True,
        )
        if isinstance(error, AmbiguityError) and error.option in self.choices:
            if error.option in ("sheet", "column"):
                self._offer(error.option, error.choices, None)
            label = self._form.labelForField(self.choices[error.option])
            self.question.say(f"Choose “{label.property('text')}” below.", alert=True)
            self.choices[error.option].setFocus()

    def _show(self, outcome: tuple[ImportOptions, ImportPreview]) -> None:
        options, preview = outcome
        imported, table, origin = preview.imported, preview.dataset.table, preview.dataset.origin
        self._preview, self._read = preview, (options, imported)
        self._draw(preview.findings)
        if origin is None:
            self._offer(
                "column",
                tuple(table.value_columns),
                table.value_column if len(table.value_columns) > 1 else None,
            )
        elif imported.columns:
            self._offer(
                "column",
                tuple(sorted(imported.columns)),
                imported.columns[0] if len(imported.columns) > 1 else None,
            )
        if origin and self.derivation.isHidden():
            self.derivation.show_derivation(origin.derivation)
        self.derivation.setVisible(origin is not None)
        self._form.setRowVisible(self.choices["table"], origin is None)
        self._form.setRowVisible(
            self.choices["values"], origin is None and len(table.value_columns) > 1
        )
        self.historic.setVisible(
            options.historic or "historic" in table.cells(table.annotation("status"))
        )
        if not self.unit.isModified():
            self.unit.setText(unit_of(imported))
        guess = " This one is a guess from the decimals; check it." * imported.unit_is_guess
        self.question.say(
            f"The file does not state its unit.{guess or ' Type it, or leave it blank.'}"
            * preview.lacks_unit,
            alert=True,
        )
        if self._accepting:
            self.accept()

    def accept(self) -> None:
        """An OK that comes while the preview is being made waits for it."""
        self._accepting = self._preview is None
        if self._preview is not None:
            self._apply(self._preview.dataset)
            super().accept()
