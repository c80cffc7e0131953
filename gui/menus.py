"""The menus and the toolbar, and when each of their actions is available."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar

from engine.analyses.registry import placed
from engine.analyses.study.analysis import STUDY
from engine.analyses.study.presets import presets
from engine.data.dataset import Dataset
from engine.data.examples import examples
from engine.data.tables.table import KIND_LABELS, STATUSES
from engine.stats.empirical import PLOTTING_POSITIONS
from gui.preferences import recent_projects
from gui.theme import THEMES
from gui.widgets import action

if TYPE_CHECKING:
    from gui.window import MainWindow

Key = QKeySequence.StandardKey
Test = Callable[[], object]


class Menus:
    """``actions`` holds every action by a short name."""

    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document, self._do = window, window.document, window.commands
        self.actions: dict[str, QAction] = {}
        self._enabled: dict[QAction, Test] = {}
        self._checked: dict[QAction, Test] = {}
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._data(bar.addMenu("&Data"))
        self._analysis(bar.addMenu("&Analysis"))
        self._simulation(bar.addMenu("&Simulation"))
        self._view(bar.addMenu("&View"))
        help_menu = bar.addMenu("&Help")
        self._add(help_menu, "manual", "&Manual", self._do.show_manual, shortcut="F1")
        self._add(help_menu, "about", "&About Stormtail", self._do.show_about)
        self.toolbar = QToolBar("Main")
        self.toolbar.setMovable(False)
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.toolbar.toggleViewAction().setVisible(False)
        self.toolbar.addActions(
            self.listed(
                "open save | undo redo | spurious | estimator add_fit | like_my_data | "
                "export_tables export_plot report"
            )
        )
        window.addToolBar(self.toolbar)

    def listed(self, names: str) -> list[QAction]:
        """Actions by name, with | for a separator."""
        made = [self.actions.get(name) or QAction(self._window) for name in names.split()]
        for name, item in zip(names.split(), made, strict=True):
            item.setSeparator(name == "|")
        return made

    def refresh(self) -> None:
        for item, test in self._enabled.items():
            item.setEnabled(bool(test()))
        for item, test in self._checked.items():
            item.setChecked(bool(test()))

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        when: Test | None = None,
        shortcut: Key | str | None = None,
        short: str = "",
        checked: Test | None = None,
    ) -> None:
        item = self.actions[name] = action(self._window, text, run, shortcut, short)
        menu.addAction(item)
        if when is not None:
            self._enabled[item] = when
        if checked is not None:
            item.setCheckable(True)
            item.triggered.connect(self.refresh)
            self._checked[item] = checked

    def _where(self, test: Callable[[Dataset], object] = lambda dataset: True) -> Test:
        return lambda: (dataset := self._document.dataset) is not None and test(dataset)

    def _has_content(self) -> bool:
        return not self._document.is_empty

    def _has_findings(self) -> object:
        return self._has_content() and self._window.workspace.view.findings

    def _has_fit(self) -> object:
        return self._document.dataset and self._window.workspace.pages.fit

    def _file(self, menu: QMenu) -> None:
        files, do = self._window.files, self._do
        new = menu.addMenu("&New table")
        for kind, label in KIND_LABELS.items():
            self._add(
                new,
                f"new_{kind}",
                label,
                partial(do.new_table, kind),
                shortcut=Key.New if kind == "series" else None,
            )
        self._add(menu, "open", "&Open…", files.choose_and_open, shortcut=Key.Open)
        self._add(
            menu,
            "import",
            "Open with opt&ions…",
            partial(files.choose_and_open, True),
            shortcut="Ctrl+Shift+O",
        )
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        shipped = menu.addMenu("Open an &example")
        for key, example in examples().items():
            self._add(shipped, f"example_{key}", example.name, partial(files.open_example, key))
        menu.addSeparator()

        def is_open() -> object:
            return self._has_content() or self._document.path

        self._add(menu, "save", "&Save", files.save, is_open, Key.Save)
        self._add(menu, "save_as", "Save &as…", files.save_as, is_open, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(
            menu,
            "report",
            "Save a &PDF report…",
            do.save_report,
            self._has_fit,
            "Ctrl+P",
            "PDF report…",
        )
        self._add(
            menu,
            "export_tables",
            "Export the &tables…",
            do.export_tables,
            self._has_findings,
            "Ctrl+Shift+T",
            "Export tables…",
        )
        self._add(
            menu,
            "export_plot",
            "Export the p&lot…",
            do.export_plot,
            self._has_findings,
            "Ctrl+Shift+P",
            "Export plot…",
        )
        self._add(
            menu,
            "export_data",
            "Export the &data…",
            do.export_data,
            self._where(lambda d: d.table.rows),
        )
        menu.addSeparator()
        self._add(menu, "close", "&Close the project", files.close_project, is_open, Key.Close)
        self._add(menu, "quit", "&Quit", self._window.close, shortcut="Ctrl+Q")

    def _fill_recent(self, menu: QMenu) -> None:
        def opener(path: Path) -> Callable[[], None]:
            return lambda: self._window.files.open_paths([path])

        menu.clear()
        for path in recent_projects():
            menu.addAction(action(menu, str(path).replace("&", "&&"), opener(path)))

    def _edit(self, menu: QMenu) -> None:
        window, history, do, table = self._window, self._document.history, self._do, self._where()
        self.actions["undo"], self.actions["redo"] = (
            history.createUndoAction(window, "&Undo"),
            history.createRedoAction(window, "&Redo"),
        )
        self.actions["undo"].setShortcuts(Key.Undo)
        self.actions["redo"].setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        for name in ("undo", "redo"):
            self.actions[name].setIconText(name.capitalize())
        menu.addActions(self.listed("undo redo |"))
        self._add(menu, "cut", "Cu&t", lambda: window.workspace.editor.cut(), table, Key.Cut)
        self._add(menu, "copy", "&Copy", do.copy, self._has_content, Key.Copy)
        self._add(menu, "paste", "&Paste", do.paste, shortcut=Key.Paste)
        self._add(
            menu,
            "paste_new",
            "Paste as a &new table",
            partial(do.paste, True),
            shortcut="Ctrl+Shift+V",
        )
        self._add(menu, "copy_result", "Copy the r&esult", do.copy_result, self._has_findings)
        self._add(
            menu, "copy_plot", "Copy the pl&ot", do.copy_plot, self._has_findings, "Ctrl+Shift+C"
        )
        menu.addSeparator()
        self._add(
            menu,
            "insert_rows",
            "&Insert rows",
            lambda: window.workspace.editor.insert_rows(),
            table,
            "Ctrl+I",
        )
        self._add(
            menu,
            "delete_rows",
            "&Delete rows",
            lambda: window.workspace.editor.delete_rows(),
            table,
            "Ctrl+-",
        )

    def _data(self, menu: QMenu) -> None:
        window, do, series = self._window, self._do, self._where(lambda d: d.table.kind == "series")

        def mark(status: str) -> None:
            window.workspace.editor.mark(status)

        self._add(
            menu,
            "spurious",
            "Mark as &spurious…",
            partial(mark, "spurious"),
            series,
            "Ctrl+K",
            "Mark spurious…",
        )
        for status in STATUSES:
            if status != "spurious":
                text = f"Mark as {status or 'ordinary'}" + "…" * (status == "between")
                self._add(
                    menu,
                    status.replace(" ", "_") or "ordinary",
                    text,
                    partial(mark, status),
                    series,
                )
        menu.addSeparator()
        self._add(
            menu,
            "add_column",
            "&Add a column…",
            lambda: window.workspace.editor.add_column(),
            series,
        )
        self._add(
            menu,
            "rename_column",
            "Rename the &column…",
            lambda: (editor := window.workspace.editor).rename_column(editor.table.value_column),
            series,
        )
        intensities = self._where(lambda d: d.table.intensities)
        self._add(
            menu,
            "intensities",
            "The columns hold &intensities",
            lambda: do.set_intensities(not intensities()),
            series,
            checked=intensities,
        )
        self._add(
            menu,
            "as_classes",
            "Read as classes",
            partial(do.read_as, "classes"),
            self._where(lambda d: d.table.kind == "observations"),
        )
        self._add(
            menu,
            "as_observations",
            "Read as observations",
            partial(do.read_as, "observations"),
            self._where(lambda d: d.table.kind == "classes"),
        )
        menu.addSeparator()
        self._add(
            menu, "derive", "&Derive maxima or peaks…", do.derive, self._where(lambda d: d.origin)
        )
        self._add(
            menu,
            "group",
            "&Group into classes…",
            do.group,
            self._where(lambda d: d.table.kind != "classes" and not d.table.peaks),
        )
        menu.addSeparator()
        self._add(menu, "source", "Describe the s&ource…", do.describe_source, self._where())
        self._add(menu, "rename", "Re&name…", do.rename, self._has_content)
        self._add(menu, "remove", "&Remove the data set or study", do.remove, self._has_content)

    def _analysis(self, menu: QMenu) -> None:
        do = self._do

        def show(title: str) -> None:
            self._window.workspace.view.pages.choose(title)

        self._add(
            menu,
            "estimator",
            "&Distribution and method…",
            do.choose_estimator,
            self._where(),
            "Ctrl+E",
        )
        self._add(
            menu,
            "add_fit",
            "&Add a fit…",
            partial(do.choose_estimator, True),
            self._where(),
            "Ctrl+Shift+E",
        )
        self._add(
            menu,
            "remove_fit",
            "Re&move the fit",
            do.remove_fit,
            self._where(lambda d: len(d.fits) > 1),
        )
        menu.addSeparator()
        for number, tab in enumerate(placed("tab"), 1):
            offered = self._where(lambda d, tab=tab: not tab.why_not_offered(d))  # type: ignore[misc]
            self._add(menu, tab.key, tab.title, partial(show, tab.key), offered, f"Ctrl+{number}")
        menu.addSeparator()
        self._add(menu, "weights", "Linear &weights…", do.show_weights)

    def _simulation(self, menu: QMenu) -> None:
        window, do = self._window, self._do
        self._add(
            menu,
            "like_my_data",
            "Simulate &like my data",
            do.simulate_like_my_data,
            self._has_fit,
            "Ctrl+L",
        )
        self._add(menu, "new_study", "&New study", do.new_study)
        ready = menu.addMenu("&Presets")
        for key, preset in presets().items():
            self._add(ready, f"preset_{key}", preset.label, partial(do.new_study, key))
        menu.addSeparator()
        self._add(
            menu,
            "run",
            "&Run or cancel",
            lambda: window.workspace.studies.run_or_cancel(),
            lambda: self._document.item_of(STUDY),
            "F5",
        )

    def _one_of(self, menu: QMenu, field: str, options: Mapping[str, str], shown: str) -> None:
        """Choices that set a field of the data set. Its attribute ``shown`` is the ticked one."""

        def choose(value: str) -> None:
            self._document.edit("Change the view", **{field: value})

        def is_chosen(value: str, dataset: Dataset) -> bool:
            return bool(getattr(dataset, shown) == value)

        for value, label in options.items():
            self._add(
                menu,
                f"{field}_{value}",
                label,
                partial(choose, value),
                self._where(),
                checked=self._where(partial(is_chosen, value)),
            )

    def _view(self, menu: QMenu) -> None:
        window = self._window
        self._one_of(
            menu,
            "wording",
            {"periods": "&Return periods first", "percentiles": "&Percentiles first"},
            "leads_with",
        )
        positions = {name: label for name, (label, _) in PLOTTING_POSITIONS.items()}
        self._one_of(
            menu.addMenu("P&lotting positions"), "plotting_position", positions, "plotting_position"
        )
        menu.addSeparator()
        themes = menu.addMenu("&Theme")
        for theme in THEMES:
            self._add(
                themes,
                f"theme_{theme}",
                theme.capitalize(),
                partial(window.set_theme, theme),
                checked=partial(window.has_theme, theme),
            )
        self._add(
            menu,
            "next_pane",
            "&Next pane",
            lambda: window.workspace.focus_next_pane(),
            self._has_content,
            "F6",
        )
