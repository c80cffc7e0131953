"""Asks what a new series holds."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.core.errors import InputError
from engine.data.blank import USUAL_DURATIONS, USUAL_UNITS, new_series
from engine.data.dataset import Dataset
from engine.data.tables.quantity import QUANTITY_LABELS
from engine.data.tables.units import parse_durations
from gui.widgets import Choice, Dialog, Label, column, field, form


class NewSeriesDialog(Dialog):
    def __init__(self, parent: QWidget, apply: Callable[[Dataset], None]) -> None:
        super().__init__(parent, "New annual series", "Create")
        self._apply, self._message = apply, Label()
        self.name, self.first_year = field("the gauge or the site"), field("optional")
        self.quantity, self.unit = Choice(QUANTITY_LABELS), Choice()
        self.tail = Choice({False: "Each year’s largest", True: "Each year’s smallest"})
        self.tail.setAccessibleName("Maxima or minima")
        self.unit.setEditable(True)
        self.by_duration, self.durations = QCheckBox("A column for each &duration"), field()
        self.durations.setText(USUAL_DURATIONS)
        self.durations.setAccessibleName("Durations")
        fields = form(
            {
                "&Name": self.name,
                "It &holds": self.quantity,
                "&Values": self.tail,
                "&Unit": self.unit,
                "First &year": self.first_year,
            }
        )
        self.setLayout(
            column(fields, self.by_duration, self.durations, self._message, self.buttons, margin=12)
        )
        self._message.hide()
        self.setMinimumWidth(420)
        self.quantity.activated.connect(self._offer_units)
        self.by_duration.toggled.connect(self.durations.setEnabled)
        self.durations.setEnabled(False)
        self._offer_units()

    def _offer_units(self) -> None:
        self.unit.offer({unit: unit for unit in USUAL_UNITS[self.quantity.value]})
        self.by_duration.setEnabled(self.quantity.value == "rain")
        self.by_duration.setChecked(self.by_duration.isChecked() and self.by_duration.isEnabled())

    def accept(self) -> None:
        try:
            dataset = new_series(
                self.name.text().strip(),
                self.quantity.value,
                self.tail.value,
                self.unit.currentText().strip(),
                self.first_year.text().strip(),
                parse_durations(self.durations.text()) if self.by_duration.isChecked() else (),
            )
        except InputError as error:
            return self._message.say(error.for_window, alert=True)
        super().accept()
        return self._apply(dataset)
