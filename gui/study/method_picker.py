"""A button that names a study's estimators, and drops down a list to tick them in."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QWidgetAction

from engine.estimators import ESTIMATORS
from gui.widgets import column, panel, tip

_MOST_NAMED = 2


class MethodPicker(QPushButton):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.checks = {name: QCheckBox(entry.label) for name, entry in ESTIMATORS.items()}
        for name, check in self.checks.items():
            check.setToolTip(tip(ESTIMATORS[name].summary))
            check.clicked.connect(self._pick)
        # Check boxes in a panel, because a menu of checkable actions closes at every tick.
        menu = QMenu(self)
        holder, ticks = QWidgetAction(menu), panel(column(*self.checks.values(), margin=8))
        holder.setDefaultWidget(ticks)
        menu.addAction(holder)
        menu.aboutToShow.connect(next(iter(self.checks.values())).setFocus)
        self.setMenu(menu)

    def _pick(self) -> None:
        self.picked.emit(tuple(name for name, check in self.checks.items() if check.isChecked()))

    def show_methods(self, names: tuple[str, ...]) -> None:
        for name, check in self.checks.items():
            check.setChecked(name in names)
        labels = [entry.short_label for name, entry in ESTIMATORS.items() if name in names]
        more = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
        self.setText(", ".join(labels[:_MOST_NAMED]) + more or "Choose…")
