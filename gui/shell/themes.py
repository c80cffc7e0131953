"""The chosen theme, which is remembered and may follow the system's."""

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from gui.preferences import preferences
from gui.theme import apply_theme


class Themes(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._name = str(preferences().value("theme", "system"))
        apply_theme(self._name)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def is_chosen(self, name: str) -> bool:
        return name == self._name

    def choose(self, name: str) -> None:
        self._name = name
        preferences().setValue("theme", name)
        self._apply()

    def _apply(self) -> None:
        apply_theme(self._name)
        # Widgets get their new palette at the next turn of the event loop.
        QTimer.singleShot(0, self, self.changed.emit)
