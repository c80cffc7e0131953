"""A button that names a study's estimators, and drops down a list to tick them in."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu, QPushButton

from engine.stats.estimators import ESTIMATORS
from gui.widgets import tip

_MOST_NAMED = 2


class _TickMenu(QMenu):
    """It stays open at a click or a space, so that several items can be ticked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if item := self.actionAt(event.position().toPoint()):
            item.trigger()
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and (item := self.activeAction()):
            item.trigger()
        else:
            super().keyPressEvent(event)


class MethodPicker(QPushButton):
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        menu = _TickMenu(self)
        menu.setToolTipsVisible(True)
        self.ticks = {name: menu.addAction(entry.label) for name, entry in ESTIMATORS.items()}
        for name, tick in self.ticks.items():
            tick.setCheckable(True)
            tick.setToolTip(tip(ESTIMATORS[name].summary))
            tick.triggered.connect(self._pick)
        self.setMenu(menu)

    def _pick(self) -> None:
        self.picked.emit(tuple(name for name, tick in self.ticks.items() if tick.isChecked()))

    def show_methods(self, names: tuple[str, ...]) -> None:
        for name, tick in self.ticks.items():
            tick.setChecked(name in names)
        labels = [entry.short_label for name, entry in ESTIMATORS.items() if name in names]
        more = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
        self.setText(", ".join(labels[:_MOST_NAMED]) + more or "Choose…")
