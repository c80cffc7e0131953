"""What the window shows with no project: ways to begin, the examples, and recent projects."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QCommandLinkButton, QLayout, QScrollArea, QWidget

from engine.core.paths import RESOURCES
from engine.data.examples import examples
from gui.preferences import recent_projects
from gui.widgets import STRETCH, Label, column, panel, row, tip


def _link(title: str, about: str, on_click: Callable[[], object]) -> QCommandLinkButton:
    link = QCommandLinkButton(title.replace("&", "&&"), about)
    link.setIcon(QIcon())
    link.setCursor(Qt.CursorShape.PointingHandCursor)
    link.setFixedSize(340, 54)
    link.clicked.connect(lambda: on_click())
    return link


class StartPage(QScrollArea):
    def __init__(
        self,
        ways: Sequence[tuple[str, str, QAction]],
        open_example: Callable[[str], None],
        open_project: Callable[[Path], None],
    ) -> None:
        super().__init__()
        self._open_project = open_project
        self.links = {title: _link(title, about, act.trigger) for title, about, act in ways}
        starts = list(self.links.values())
        self.links |= {
            key: _link(e.name, e.about, partial(open_example, key)) for key, e in examples().items()
        }
        self._recent = column()
        logo = Label()
        logo.setPixmap(QIcon(str(RESOURCES / "icons" / "stormtail.png")).pixmap(56, 56))
        titles = column(
            Label("Stormtail", size=2.0, bold=True),
            Label(
                "Design values from imperfect records of extremes. Drop a file here to begin.",
                quiet=True,
            ),
        )
        lists = row(
            self._list("Start", *starts),
            self._list("Examples", *(self.links[key] for key in examples())),
            self._list("Recent projects", self._recent),
        )
        lists.setSpacing(28)
        body = column(STRETCH, row(logo, titles, grow=titles), lists, STRETCH, STRETCH)
        body.setSpacing(22)
        self.setWidget(panel(row(STRETCH, body, STRETCH, margin=16)))
        self.setWidgetResizable(True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.refresh()

    @staticmethod
    def _list(title: str, *parts: QWidget | QLayout) -> QLayout:
        layout = column(Label(title, quiet=True, bold=True), *parts, STRETCH)
        layout.setSpacing(2)
        return layout

    def refresh(self) -> None:
        while item := self._recent.takeAt(0):
            if widget := item.widget():
                widget.deleteLater()
        for path in recent_projects():
            short = self.fontMetrics().elidedText(
                str(path.parent), Qt.TextElideMode.ElideMiddle, 270
            )
            link = _link(path.stem, short, partial(self._open_project, path))
            link.setToolTip(tip(str(path)))
            self._recent.addWidget(link)
        if not self._recent.count():
            nothing = Label("Projects that you save appear here.", quiet=True)
            nothing.setFixedWidth(340)
            self._recent.addWidget(nothing)
