"""A real window, and a user who drives it by key and mouse."""

import gc

import pytest
from PySide6.QtCore import QEvent

from gui import prompts
from gui.shell.app import application
from gui.shell.window import MainWindow
from tests.gui.user import User


@pytest.fixture(scope="session")
def qapp():
    return application()


@pytest.fixture
def make_user(qtbot, qapp, monkeypatch):
    """Only the questions that block, and the system's file chooser, are answered by script."""
    users = []

    def make():
        user = User(qtbot, MainWindow())
        for name in ("ask", "ask_text", "ask_choice", "file_to_save", "files_to_open"):
            monkeypatch.setattr(prompts, name, user.respond)
        users.append(user)
        return user

    # See gui.shell.app.Collector.
    gc.disable()
    yield make
    for user in users:
        user.window.jobs.shut_down()
        user.window.recovery.close()
        user.window.hide()
        user.window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()
    assert not [error for user in users for error in user.crashes]


@pytest.fixture
def user(make_user):
    return make_user()


@pytest.fixture
def uchinomi(user):
    user.click(user.window.start.links["uchinomi"])
    return user
