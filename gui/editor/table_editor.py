"""The table editor: the view, the table's own settings, and every edit of its cells and rows."""

from collections.abc import Callable, Mapping

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel, QWidget

from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.data.files.clipboard import pasted_edits
from engine.data.files.options import AmbiguityError, Decimal
from engine.data.recommended import with_table
from engine.data.tables import Table
from engine.data.tables.quantity import QUANTITY_LABELS
from engine.data.tables.table import KIND_LABELS
from gui import prompts
from gui.dialogs.status import StatusDialog
from gui.document import Document
from gui.editor.table_view import TableView
from gui.widgets import STRETCH, Choice, Label, caption, column, field, row


class TableEditor(QWidget):
    import_requested = Signal(str)
    derive_requested = Signal(str)
    """With a quantity: a derived table must be made anew, since sums may become means."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._shown = document, -1
        self.view = TableView()
        self._kind = QLabel()
        self.column = Choice()
        self.column.setToolTip("The column that is analysed")
        self.column.setAccessibleName("Analysed column")
        self.unit = field("e.g. mm", 70)
        self.tail = Choice({False: "Maxima", True: "Minima"})
        self.tail.setToolTip(
            "For minima such as low flows, return periods refer to the lower tail."
        )
        self.tail.setAccessibleName("Maxima or minima")
        self.quantity = Choice()
        self.quantity.setToolTip("What the values are. It decides the recommended fit.")
        self.quantity.setAccessibleName("Quantity")
        self.message = Label()
        title = row(self._kind, self.column, grow=self.column)
        strip = row(self.quantity, self.tail, STRETCH, caption("Unit", self.unit), self.unit)
        self.setLayout(column(title, strip, self.view, self.message, grow=self.view))
        self.setFocusProxy(self.view)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.message.hide()

        self.view.cells.typed.connect(
            lambda *edit: self._change("Type", lambda t: t.with_cells([edit]))
        )
        self.view.typing.connect(self._draft)
        self.view.typing_ended.connect(lambda: document.set_draft(None))
        self.view.clear_requested.connect(self.clear)
        self.view.horizontalHeader().sectionDoubleClicked.connect(self._rename_section)
        self.column.activated.connect(lambda: self._choose_column(self.column.value))
        self.tail.activated.connect(self._set_tail)
        self.quantity.activated.connect(self._set_quantity)
        self.unit.editingFinished.connect(self._set_unit)
        document.changed.connect(self._refresh)
        document.replaced.connect(self._forget)
        document.finishing.connect(self.finish_editing)

    @property
    def table(self) -> Table:
        return self.view.cells.table

    def _forget(self) -> None:
        self._shown = -1

    def _refresh(self) -> None:
        if (dataset := self._document.dataset) is None:
            return self._forget()
        table, view = dataset.table, self.view
        is_other, self._shown = (
            self._shown != self._document.selection.index,
            self._document.selection.index,
        )
        here = view.currentIndex().row(), view.currentIndex().column()
        if is_other:
            view.reset()
        if table is not self.table:
            view.cells.show_table(table)
            self.message.hide()
        if is_other or here[0] < 0:
            view.size_columns()
            name = table.value_column if table.kind == "series" else view.cells.columns[0]
            first = next((row for row, cell in enumerate(table.cells(name)) if cell), 0)
            view.go_to(first * (table.kind == "series"), view.cells.columns.index(name))
            view.scrollTo(view.currentIndex(), view.ScrollHint.PositionAtTop)
        elif not view.currentIndex().isValid():
            view.go_to(here[0], min(here[1], view.cells.columnCount() - 1))
        view.widen_for(here[0])
        several = len(table.value_columns) > 1
        self._kind.setText("Peaks over a threshold" if table.peaks else KIND_LABELS[table.kind])
        self._kind.setVisible(not several)
        self.column.offer({name: name for name in table.value_columns})
        self.column.choose(table.value_column)
        self.column.setVisible(several)
        known = table.measured if table.holds_extremes else table.quantity
        unknown = {None: "Not stated" if table.holds_extremes else "Lifetimes"}
        self.quantity.offer((unknown if known is None else {}) | QUANTITY_LABELS)
        self.quantity.choose(known)
        self.tail.choose(table.minima)
        self.tail.setVisible(table.peaks is None and dataset.leads_with == "periods")
        self.unit.setText(table.value_unit)
        return None

    def annotate(self, derived: Mapping[str, Array], problem: InputError | None) -> None:
        """Show what reading and fitting the current table found."""
        self.view.cells.annotate(derived, problem)
        placed = problem is not None and problem.row is not None
        count = len(problem.others) if problem else 0
        self.message.say(
            f"{count} cells are marked; point at one to see why." * (placed and count > 1),
            alert=True,
        )

    def _change(self, name: str, change: Callable[[Table], Table]) -> None:
        if self._document.dataset is not None:
            try:
                self._document.edit(name, table=change(self.table))
            except InputError as error:
                self.message.say(error.for_window, alert=True)

    def _choose_column(self, name: str) -> None:
        """An outside estimate was for the column before, and must not steer this one."""
        if (dataset := self._document.dataset) and name != dataset.table.value_column:
            fits = tuple(fit.for_other_values() for fit in dataset.fits)
            self._document.edit(
                "Choose the column", table=replace(self.table, column=name), fits=fits
            )
            if fits != dataset.fits:
                self.message.say(
                    "The outside estimate, or the choice of low outliers, was for the other "
                    "column, and is dropped.",
                    True,
                )

    def _describe(self, name: str, **changes: object) -> None:
        """A change of what the table holds, which the recommended fits follow."""
        if (dataset := self._document.dataset) and (
            table := replace(dataset.table, **changes)
        ) != dataset.table:
            self._document.edit(name, table=table, fits=with_table(dataset, table).fits)

    def _set_tail(self) -> None:
        self._describe("Choose maxima or minima", minima=self.tail.value)

    def _set_quantity(self) -> None:
        if (
            dataset := self._document.dataset
        ) is None or self.quantity.value == self.table.measured:
            return
        if dataset.origin:
            asked = self.quantity.value
            self.quantity.choose(self.table.measured)
            self.derive_requested.emit(asked)
        else:
            self._describe("Say what the values are", quantity=self.quantity.value)

    def _set_unit(self) -> None:
        if self.unit.text().strip() != self.table.value_unit:
            self._describe("Set the unit", unit=self.unit.text().strip())

    def _draft(self, row: int, name: str, text: str) -> None:
        if self._document.dataset is not None:
            self._document.set_draft(
                self._document.edited(table=self.table.with_cells([(row, name, text)]))
            )

    def finish_editing(self) -> None:
        self.view.finish_editing()
        self._set_unit()

    def copy(self) -> None:
        QGuiApplication.clipboard().setText(self.view.selected_text())

    def cut(self) -> None:
        self.copy()
        self.clear()

    def _fill(self, name: str, text: str) -> None:
        (rows, columns), names = self.view.block(), self.view.cells.columns
        edits = [(r, names[c], text) for r in rows for c in columns if c < len(names)]
        self._change(name, lambda table: table.with_cells(edits))

    def clear(self) -> None:
        self._fill("Clear", "")

    def paste(self, text: str, style: Decimal | None = None) -> None:
        """One value fills a larger selection, as in a spreadsheet."""
        rows, columns = self.view.block()
        try:
            edits = pasted_edits(
                text, self.table, rows.start, self.view.cells.columns[columns.start :], style
            )
        except AmbiguityError as question:
            answers = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5", "cancel": "Cancel"}
            answer = prompts.ask(self, "Which is the decimal mark?", question.cause, answers)
            return (
                None
                if answer == "cancel"
                else self.paste(text, "point" if answer == "point" else "comma")
            )
        except InputError as error:
            return self.message.say(error.for_window, alert=True)
        if edits is None:
            return self.import_requested.emit(text)
        if len(edits) == 1 and len(rows) * len(columns) > 1:
            return self._fill("Paste", edits[0][2])
        return self._change("Paste", lambda table: table.with_cells(edits))

    def insert_rows(self) -> None:
        rows = self.view.block()[0]
        self._change(
            "Insert rows", lambda table: table.with_rows_inserted(rows.start, max(len(rows), 1))
        )

    def delete_rows(self) -> None:
        rows = self.view.block()[0]
        self._change("Delete rows", lambda table: table.without_rows(rows))

    def add_column(self) -> None:
        if name := prompts.ask_text(
            self, "Add a column", "A duration such as 6 h, or a station’s name:", ""
        ):
            self._change("Add a column", lambda table: table.with_value_column(name))

    @property
    def current_column(self) -> str:
        return self.view.cells.name(self.view.block()[1].start)

    def add_covariate(self) -> None:
        """A column of values that is named here becomes one."""
        own = self.current_column
        own = own if own in self.table.value_columns and own != self.table.value_column else ""
        label = "A new name, such as Temperature (°C), or that of a column to use as one:"
        if name := prompts.ask_text(self, "Add a covariate", label, own):
            self._change("Add a covariate", lambda table: table.with_covariate(name))

    def remove_column(self) -> None:
        name = self.current_column
        if name in self.table.covariates or name in self.table.value_columns:
            self._change("Remove the column", lambda table: table.without_column(name))
        else:
            self.message.say("Select a cell of the column to remove first.", alert=True)

    def rename_column(self, old: str) -> None:
        name = prompts.ask_text(
            self, "Rename the column", "A name, or a duration such as 6 h:", old
        )
        if name and name != old:
            self._change(
                "Rename the column", lambda table: table.with_value_column(name, renaming=old)
            )

    def _rename_section(self, section: int) -> None:
        if (name := self.view.cells.name(section)) in self.table.value_columns:
            self.rename_column(name)

    def mark(self, status: str, at: int | None = None) -> None:
        """Set the status of the selected rows, or of one. Some statuses first ask for a bound."""
        self.view.finish_editing()
        rows = self.view.block()[0] if at is None else range(at, at + 1)
        if not rows:
            return self.message.say("Select the row to mark first.", alert=True)
        if (
            at is None
            and (name := self.view.cells.name(self.view.block()[1].start))
            in self.table.value_columns
            and name != self.table.value_column
        ):
            self._choose_column(name)

        def apply(bound: str) -> None:
            self._change(
                f"Mark as {status or 'ordinary'}",
                lambda table: table.with_status(rows, status, bound),
            )

        if status in ("spurious", "between") and len(rows) == 1:
            return StatusDialog(self, self.table, rows.start, status, apply).open()
        return apply("")

    def select_row(self, row: int) -> None:
        names = self.view.cells.columns
        self.view.setFocus()
        self.view.go_to(
            row, names.index(self.table.value_column) if self.table.kind == "series" else 0
        )
