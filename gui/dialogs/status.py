"""Asks for the bound that goes with the status "spurious" or "between"."""

import math
from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.core.errors import InputError
from engine.data.tables import Table
from engine.data.tables.cells import parse_number
from gui.widgets import Dialog, Label, column, field, form


class StatusDialog(Dialog):
    def __init__(
        self, parent: QWidget, table: Table, row: int, status: str, apply: Callable[[str], None]
    ) -> None:
        super().__init__(parent, f"Mark as {status}", "Mark")
        self._apply, self._required = apply, status == "between"
        value = f"{table.cells(table.value_column)[row]} {table.value_unit}".strip()
        event = "smallest" if table.minima else "largest"
        about = (
            f"{value} is set aside as an error, or as coming from another cause. That year then "
            f"counts as at {'most' if table.minima else 'least'} its next-{event} event, or, if "
            f"you leave that blank, the {event} value kept. A value that is not extreme is left "
            "out instead.\n\nA true extreme must stay in."
        )
        name = f"Next-{event} event that year"
        if self._required:
            about, name = f"The true value lies between {value} and this upper end.", "Upper end"
        self.bound, self._message = field("" if self._required else "if known"), Label()
        self.bound.setText(table.cells(table.annotation("bound"))[row])
        self.setLayout(
            column(Label(about), form({name: self.bound}), self._message, self.buttons, margin=12)
        )
        self._message.hide()
        self.setMinimumWidth(420)

    def accept(self) -> None:
        try:
            if math.isnan(parse_number(self.bound.text())) and self._required:
                raise InputError("Give the upper end.")
        except InputError as error:
            return self._message.say(error.words.window, alert=True)
        self._apply(self.bound.text().strip())
        return super().accept()
