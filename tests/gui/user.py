"""Key and mouse input for a window, and what its screen says."""

import time

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from engine.analyses.registry import ANALYSES
from engine.present.findings import cell_text

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_KEYS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}


def titles_of(tabs):
    return [tabs.tabText(index) for index in range(tabs.count())]


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.document = qtbot, window, window.document
        self.answers, self.asked, self.crashes = [], [], []
        window.jobs.crashed.connect(self.crashes.append)
        window.resize(1366, 740)
        window.show()
        self.focus(window)

    def respond(self, parent, *question, **more):
        self.asked.append(" ".join(part for part in question if isinstance(part, str)))
        assert self.answers, f"An unexpected question: {self.asked}"
        return self.answers.pop(0)

    def focus(self, top):
        top.activateWindow()
        assert QTest.qWaitForWindowActive(top)

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        QApplication.processEvents()
        while not condition():
            assert time.monotonic() < deadline, "It never happened"
            time.sleep(0.001)
            QApplication.processEvents()

    def wait(self):
        """Until all work is done, with the keyboard where a window manager would put it."""
        self.wait_until(lambda: not self.window.jobs.busy)
        if not (top := self.dialog or self.window).isActiveWindow() and top.isVisible():
            self.focus(top)

    @property
    def dialog(self):
        return next((d for d in self.window.findChildren(QDialog) if d.isVisible()), None)

    @property
    def space(self):
        return self.window.workspace

    @property
    def table(self):
        return self.document.dataset.table

    @property
    def headline(self):
        return self.space.view.answer.headline.text()

    @property
    def detail(self):
        return self.space.view.answer.detail.text()

    @property
    def notes(self):
        return self.space.view.notes.toPlainText()

    def sheet(self, title=None):
        if title:
            self.tab(self.space.view.sheets.tabs, title)
        return [[cell_text(cell) for cell in row] for row in self.space.view.sheets.view.sheet.rows]

    def chart(self, title=None):
        if title:
            self.tab(self.space.view.charts.tabs, title)
        return {layer.label: layer for layer in self.space.view.charts.view.chart.layers}

    def type(self, text, wait=True):
        for character in text:
            QTest.keyClick(QApplication.focusWidget(), _KEYS.get(character, character))
            QApplication.processEvents()
        if wait:
            self.wait()

    def press(self, *combinations, wait=True):
        for combination in combinations:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(combination))
            if wait:
                self.wait()

    def fill(self, box, text):
        self.click(box)
        self.press("Ctrl+A")
        self.type(text)

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def click(self, widget, at=None, modifiers=PLAIN, wait=True):
        assert widget.isVisible()
        assert widget.isEnabled()
        QTest.mouseClick(
            widget,
            LEFT,
            modifiers,
            at or QPoint(min(10, widget.width() // 2), widget.height() // 2),
        )
        if wait:
            self.wait()

    def tool(self, name, answer=None):
        """Press a button of the toolbar."""
        self.answers += [answer] * (answer is not None)
        self.click(self.window.toolbar.widgetForAction(self.window.menu_actions[name]))

    def report(self, path):
        self.tool("report")
        self.answers.append(path)
        self.click(self.dialog.ok)

    def menu(self, name, *answers):
        self.answers += answers
        assert self.window.menu_actions[name].isEnabled()
        self.window.menu_actions[name].trigger()
        self.wait()

    def new_table(self, kind):
        self.menu(f"new_{kind}")
        if self.dialog:
            self.click(self.dialog.ok)

    def item(self, view, row, column=0, modifiers=PLAIN):
        index = view.model().index(row, column)
        view.scrollTo(index)
        self.click(view.viewport(), view.visualRect(index).center(), modifiers)

    def cell(self, row, name, modifiers=PLAIN):
        view = self.space.editor.view
        self.item(view, row, view.cells.columns.index(name), modifiers)

    def tab(self, tabs, title):
        self.click(tabs, tabs.tabRect(titles_of(tabs).index(title)).center())
        assert tabs.tabText(tabs.currentIndex()) == title

    def page(self, title):
        pages, analysis = (
            self.space.view.pages,
            next(a for a in ANALYSES.values() if a.title == title),
        )
        self.tab(pages.tabs, analysis.group or title)
        if pages.key != analysis.key:
            self.click(pages.buttons[analysis.key])

    def family(self, name):
        """Pick a distribution in its dialog."""
        self.item(self.dialog.distributions, self.dialog.families.index(name))

    def choose(self, choice, value):
        """Pick from a combo box with the arrow keys."""
        choice.setFocus()
        self.press("Home")
        for _ in range(choice.count()):
            if choice.value != value:
                self.press("Down")
        assert choice.value == value

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        arguments = (Qt.DropAction.CopyAction, data, LEFT, PLAIN)
        QApplication.sendEvent(self.window, QDragEnterEvent(QPointF(300, 300), *arguments))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(300, 300), *arguments))
        self.wait()
