"""A table view that behaves like a spreadsheet."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QCompleter,
    QLineEdit,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from engine.data.tables.table import STATUSES
from engine.present.text import as_spreadsheet_text, block_text
from gui.editor.table_model import TableModel, role_of
from gui.widgets import Index

_KEY = Qt.Key
_ENTER = (_KEY.Key_Return, _KEY.Key_Enter)
_WIDEST = 170
_WIDTHS = {"status": 76, "note": 110, "rank": 44, "position": 62}


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: "TableView") -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, row, name = QLineEdit(parent), index.row(), self._view.cells.name(index.column())
        editor.setFrame(False)
        editor.textEdited.connect(lambda text: self._view.typing.emit(row, name, text))
        if role_of(name) == "status":
            completer = QCompleter(list(STATUSES[1:]), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            editor.setCompleter(completer)
            arrow = editor.style().standardIcon(QStyle.StandardPixmap.SP_ArrowDown)
            opener = editor.addAction(arrow, QLineEdit.ActionPosition.TrailingPosition)
            opener.triggered.connect(lambda: self._offer_statuses(editor))
        return editor

    def _offer_statuses(self, editor: QLineEdit) -> None:
        menu = QMenu(editor)
        for status in STATUSES:
            menu.addAction(status or "(ordinary)", partial(self._take, editor, status))
        menu.popup(editor.mapToGlobal(editor.rect().bottomLeft()))

    def _take(self, editor: QLineEdit, text: str) -> None:
        editor.setText(text)
        self._view.finish_editing()

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # A fit that arrives while a cell is being typed must not put the old text back.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        moving = (*_ENTER, _KEY.Key_Tab, _KEY.Key_Backtab, _KEY.Key_Up, _KEY.Key_Down)
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in moving
        ):
            self._view.finish_editing()
            self._view.step(event)
            return True
        return super().eventFilter(watched, event)


class TableView(QTableView):
    """Enter goes down, and back to the column where a run of Tabs began."""

    typing = Signal(int, str, str)
    typing_ended = Signal()
    clear_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.cells = TableModel(self)
        self._tab_origin: int | None = None
        self.setModel(self.cells)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.setItemDelegate(_Delegate(self))
        self.setAccessibleName("Data table")
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setWordWrap(False)
        self.horizontalHeader().setHighlightSections(False)
        rows = self.verticalHeader()
        rows.setMinimumSectionSize(16)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 6)
        rows.setSectionResizeMode(rows.ResizeMode.Fixed)
        self.cells.modelReset.connect(self.size_columns)
        self.size_columns()

    def size_columns(self) -> None:
        metrics = self.fontMetrics()
        for column in range(self.cells.columnCount()):
            title = self.cells.headerData(column, Qt.Orientation.Horizontal)
            least = (
                _WIDTHS.get(role_of(self.cells.name(column)), 54)
                * metrics.horizontalAdvance("0")
                / 7.6
            )
            texts = [
                title,
                *(self.cells.text(row, column) for row in range(min(30, self.cells.table.rows))),
            ]
            widest = max(metrics.horizontalAdvance(text[:24]) for text in texts)
            self.setColumnWidth(column, max(round(least), min(widest + 14, _WIDEST)))

    def widen_for(self, row: int) -> None:
        """Make room for what has just been typed into a row."""
        for column in range(len(self.cells.columns) if row >= 0 else 0):
            needed = self.fontMetrics().horizontalAdvance(self.cells.text(row, column)[:24]) + 14
            self.setColumnWidth(column, max(self.columnWidth(column), min(needed, _WIDEST)))

    def finish_editing(self) -> None:
        """Keep what is being typed, as Enter would."""
        if self.state() == QAbstractItemView.State.EditingState and (
            editor := self.indexWidget(self.currentIndex())
        ):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self.typing_ended.emit()

    def go_to(self, row: int, column: int) -> None:
        index = self.cells.index(max(0, min(row, self.cells.rowCount() - 1)), max(0, column))
        self.selectionModel().setCurrentIndex(
            index, self.selectionModel().SelectionFlag.ClearAndSelect
        )

    def step(self, event: QKeyEvent) -> None:
        row, column, key = self.currentIndex().row(), self.currentIndex().column(), event.key()
        origin, self._tab_origin = self._tab_origin, None
        if key == _KEY.Key_Tab and column + 1 < len(self.cells.columns):
            # An offer that was passed over need not be visited in the next row either.
            if origin is not None or not self.cells.offer_at(row, column):
                self._tab_origin = column if origin is None else origin
            self.go_to(row, column + 1)
        elif key == _KEY.Key_Backtab:
            self.go_to(row, column - 1)
        elif key == _KEY.Key_Up or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.go_to(row - 1, column)
        else:
            self.go_to(row + 1, column if origin is None or key == _KEY.Key_Down else origin)

    def event(self, event: QEvent) -> bool:
        is_tab = (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in (_KEY.Key_Tab, _KEY.Key_Backtab)
        )
        if (
            isinstance(event, QKeyEvent)
            and is_tab
            and not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        ):
            self.step(event)
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ENTER:
            self.step(event)
        elif event.key() in (_KEY.Key_Delete, _KEY.Key_Backspace):
            self.clear_requested.emit()
        else:
            if not event.text() and event.key() != _KEY.Key_Shift:
                self._tab_origin = None
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tab_origin = None
        super().mousePressEvent(event)

    def block(self) -> tuple[range, range]:
        """The selected rows, without the spare one, and the selected columns."""
        spans = [
            (s.top(), s.bottom(), s.left(), s.right())
            for s in self.selectionModel().selection().toList()
        ]
        row, column = max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)
        tops, bottoms, lefts, rights = zip(*(spans or [(row, row, column, column)]), strict=True)
        return range(min(tops), min(max(bottoms) + 1, self.cells.table.rows)), range(
            min(lefts), max(rights) + 1
        )

    def selected_text(self) -> str:
        """Derived columns are copied only on their own, so that whole rows can be pasted back."""
        rows, columns = self.block()
        wanted = [column for column in columns if column < len(self.cells.columns)] or list(columns)
        return block_text(
            [[as_spreadsheet_text(self.cells.text(r, c)) for c in wanted] for r in rows]
        )
