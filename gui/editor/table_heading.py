"""What stands above a table: its analysed column, what it holds, and its unit."""

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from engine.data.dataset import Dataset
from engine.data.recommended import with_table
from engine.data.tables import Table
from engine.data.tables.quantity import QUANTITY_LABELS
from engine.data.tables.table import KIND_LABELS
from gui.document import Document
from gui.widgets import STRETCH, Choice, caption, column, field, row


class TableHeading(QWidget):
    warned = Signal(str)
    derive_requested = Signal(str)
    """With a quantity: a derived table must be made anew, since sums may become means."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._table = document, Table.empty("series")
        self._kind, self.column = QLabel(), Choice()
        self.column.setToolTip("The column that is analysed")
        self.column.setAccessibleName("Analysed column")
        self.unit = field("e.g. mm", 62)
        self.tail = Choice({False: "Maxima", True: "Minima"})
        self.tail.setToolTip(
            "For minima such as low flows, return periods refer to the lower tail."
        )
        self.tail.setAccessibleName("Maxima or minima")
        self.quantity = Choice()
        self.quantity.setToolTip("What the values are. It decides the recommended fit.")
        self.quantity.setAccessibleName("Quantity")
        self.title = row(self._kind, self.column)
        self.title.setStretch(0, 1)
        self.title.setStretch(1, 1)
        strip = row(self.quantity, self.tail, STRETCH, caption("Unit", self.unit), self.unit)
        self.setLayout(column(self.title, strip))
        self.column.activated.connect(lambda: self.choose_column(self.column.value))
        self.tail.activated.connect(self._set_tail)
        self.quantity.activated.connect(self._set_quantity)
        self.unit.editingFinished.connect(self.set_unit)

    def show_dataset(self, dataset: Dataset) -> None:
        table = self._table = dataset.table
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

    def choose_column(self, name: str) -> None:
        """An outside estimate was for the column before, and must not steer this one."""
        if (dataset := self._document.dataset) and name != dataset.table.value_column:
            fits = tuple(fit.for_other_values() for fit in dataset.fits)
            self._document.edit(
                "Choose the column", table=replace(self._table, column=name), fits=fits
            )
            if fits != dataset.fits:
                self.warned.emit(
                    "The outside estimate, or the choice of low outliers, was for the other "
                    "column, and is dropped."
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
        ) is None or self.quantity.value == self._table.measured:
            return
        if dataset.origin:
            asked = self.quantity.value
            self.quantity.choose(self._table.measured)
            self.derive_requested.emit(asked)
        else:
            self._describe("Say what the values are", quantity=self.quantity.value)

    def set_unit(self) -> None:
        if self.unit.text().strip() != self._table.value_unit:
            self._describe("Set the unit", unit=self.unit.text().strip())
