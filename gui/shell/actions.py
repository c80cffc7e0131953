"""The window's actions by short names, each with when it is available."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from gui.widgets import action, tip

Test = Callable[[], object]


class Actions:
    def __init__(self, parent: QObject) -> None:
        self._parent = parent
        self.named: dict[str, QAction] = {}
        self._enabled: dict[QAction, Test] = {}
        self._checked: dict[QAction, Test] = {}
        self._tips: dict[QAction, Callable[[], str]] = {}

    def __getitem__(self, name: str) -> QAction:
        return self.named[name]

    def add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        when: Test | None = None,
        shortcut: QKeySequence.StandardKey | str | None = None,
        short: str = "",
        checked: Test | None = None,
        about: Callable[[], str] | None = None,
    ) -> None:
        """``short`` is its text on the toolbar, and ``about`` gives its tooltip."""
        item = self.named[name] = action(self._parent, text, run, shortcut, short)
        menu.addAction(item)
        if when is not None:
            self._enabled[item] = when
        if checked is not None:
            item.setCheckable(True)
            item.triggered.connect(self.refresh)
            self._checked[item] = checked
        if about is not None:
            self._tips[item] = about

    def listed(self, names: str) -> list[QAction]:
        """Actions by name, with | for a separator."""
        made = [QAction(self._parent) if name == "|" else self[name] for name in names.split()]
        for name, item in zip(names.split(), made, strict=True):
            item.setSeparator(name == "|")
        return made

    def refresh(self) -> None:
        for item, test in self._enabled.items():
            item.setEnabled(bool(test()))
        for item, test in self._checked.items():
            item.setChecked(bool(test()))
        for item, about in self._tips.items():
            item.setToolTip(tip(about()))
