"""Types 1, 2, 3… into a project, and saves at random, until it is killed.

``python -m tests.gui.typist PROJECT SEED`` prints each number, with the time, once it is typed.
"""

import random
import sys
import time
from pathlib import Path

from PySide6.QtCore import QTimer

from gui.shell.app import Collector, application, favour_painting
from gui.shell.window import MainWindow
from tests.gui.user import User

VALUES_A_SECOND = 20


def main(path, seed):
    app, rng = application(), random.Random(seed)
    favour_painting()
    user, chance_of_saving = User(None, MainWindow()), rng.choice([0, 0.05, 0.3, 1])
    Collector(user.window)
    user.window.begin([path])
    user.wait()
    user.cell(0, "value")

    def go_on(number):
        user.type(f"{number}\n", wait=False)
        print(number, time.time(), flush=True)
        if rng.random() < chance_of_saving:
            user.press("Ctrl+S", wait=False)
        QTimer.singleShot(1000 // VALUES_A_SECOND, lambda: go_on(number + 1))

    go_on(1)
    app.exec()


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
