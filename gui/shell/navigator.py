"""The project's data sets with their fits, and its items, such as studies."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from engine.analyses.registry import ANALYSES
from engine.project.model import Item
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.settings import FitSettings
from gui.document import Document, Selection
from gui.theme import colours_of
from gui.widgets import tip


def fit_name(settings: FitSettings) -> str:
    return f"{DISTRIBUTIONS[settings.distribution].label}, {settings.estimator.short_label}"


def _item_name(item: Item) -> str:
    title = ANALYSES[item.analysis].title
    return item.name if item.name.startswith(title) else f"{title}: {item.name}"


class Navigator(QTreeWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: object = None
        self._items: dict[Selection, QTreeWidgetItem] = {}
        self.setHeaderLabel("Project")
        self.setRootIsDecorated(False)
        self.setIndentation(10)
        self.setItemsExpandable(False)
        self.setAccessibleName("Data sets, fits and studies")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.currentItemChanged.connect(self._on_current)
        document.changed.connect(self.refresh)

    @property
    def is_on_fit(self) -> bool:
        """Whether the current line is a fit, not a whole data set or item."""
        item = self.currentItem()
        return item is not None and item.parent() is not None

    def _add(
        self, parent: QTreeWidgetItem | None, text: str, selection: Selection
    ) -> QTreeWidgetItem:
        item = QTreeWidgetItem([text])
        item.setToolTip(0, tip(text))
        item.setData(0, Qt.ItemDataRole.UserRole, selection)
        if parent is None:
            font = self.font()
            font.setBold(selection.kind == "dataset")
            item.setFont(0, font)
            self.addTopLevelItem(item)
        else:
            swatch = QPixmap(12, 4)
            swatch.fill(colours_of(self).of(selection.fit))
            item.setIcon(0, QIcon(swatch))
            parent.addChild(item)
        self._items[selection] = item
        return item

    def refresh(self) -> None:
        project, selection = self._document.project, self._document.selection
        outline = [(d.name, [fit_name(fit) for fit in d.fits]) for d in project.datasets]
        items = [_item_name(item) for item in project.items]
        shown = (outline, items, colours_of(self))
        with QSignalBlocker(self):
            if shown != self._shown:
                self._shown, self._items = shown, {}
                self.clear()
                for index, (name, fits) in enumerate(outline):
                    parent = self._add(None, name, Selection("dataset", index))
                    for fit, label in enumerate(fits):
                        self._add(parent, label, Selection("dataset", index, fit))
                for index, label in enumerate(items):
                    self._add(None, label, Selection("item", index))
                self.expandAll()
            current = self.currentItem()
            if selection in self._items and (
                current is None or current.data(0, Qt.ItemDataRole.UserRole) != selection
            ):
                self.setCurrentItem(self._items[selection])

    def _on_current(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            self._document.select(item.data(0, Qt.ItemDataRole.UserRole))
