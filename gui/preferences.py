"""What is remembered between runs: the theme, the window's size, and recent projects."""

from pathlib import Path

from PySide6.QtCore import QSettings

from engine.core.paths import state_folder

_MOST_RECENT = 6


def preferences() -> QSettings:
    return QSettings(str(state_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_projects() -> list[Path]:
    return [Path(name) for name in str(preferences().value("recent", "")).split("\n") if name]


def remember_project(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_projects()])
    preferences().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
