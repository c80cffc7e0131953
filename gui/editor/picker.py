"""A button that names some entries of a registry, and drops down a list to tick them in."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu, QPushButton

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


class Picker(QPushButton):
    picked = Signal(object)

    def __init__(self, entries: Mapping[str, tuple[str, str, str]], blank: str) -> None:
        """Each entry has a label, a short label and a tooltip. ``blank`` shows with none ticked."""
        super().__init__()
        self._entries, self._blank = entries, blank
        menu = _TickMenu(self)
        menu.setToolTipsVisible(True)
        self.ticks = {name: menu.addAction(entry[0]) for name, entry in entries.items()}
        for name, tick in self.ticks.items():
            tick.setCheckable(True)
            tick.setToolTip(tip(entries[name][2]))
            tick.triggered.connect(self._pick)
        self.setMenu(menu)

    def _pick(self) -> None:
        self.picked.emit(tuple(name for name, tick in self.ticks.items() if tick.isChecked()))

    def show_names(self, names: tuple[str, ...]) -> None:
        for name, tick in self.ticks.items():
            tick.setChecked(name in names)
        labels = [entry[1] for name, entry in self._entries.items() if name in names]
        more = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
        self.setText(", ".join(labels[:_MOST_NAMED]) + more or self._blank)
