"""Takes the manual's pictures, by driving the window as the tests do."""

import tempfile
from pathlib import Path

from engine.core.paths import MANUAL, RESOURCES
from gui import prompts
from gui.shell.app import application
from gui.shell.window import MainWindow
from tests.gui.test_five_walks import RAIN
from tests.gui.user import User


def screenshots():
    application()
    user = User(None, MainWindow())
    prompts.ask = user.respond

    def shoot(name):
        user.wait()
        picture = (user.dialog or user.window).grab()
        assert picture.save(str(MANUAL / "images" / f"{name}.png"))

    def start_over():
        user.answers[:] = ["discard"]
        user.menu("close")

    user.menu("example_daily")
    user.click(user.space.view.verdict.remedy)
    shoot("fit")
    start_over()

    user.menu("new_series")
    user.type("Made-up gauge\t\t\t\t1990\n")
    user.type("".join(f"{value}\n" for value in [*RAIN[:13], 690, *RAIN[14:20]]))
    shoot("typing")
    start_over()

    user.menu("example_uchinomi")
    user.cell(17, "status")
    user.type("spurious\t190\n")
    shoot("spurious")
    user.menu("estimator")
    shoot("estimator")
    user.dialog.reject()
    start_over()

    user.window.files.open_paths([RESOURCES / "examples" / "made_up_daily.csv"], True)
    shoot("import")
    user.click(user.dialog.ok)
    user.menu("models")
    shoot("models")
    start_over()

    sheet = Path(tempfile.mkdtemp()) / "made-up sheet.csv"
    rows = [f";{1990 + i};{40 + 37 * i % 53}.5;{20 + 11 * i % 17}.0;;" for i in range(14)]
    rows[1] += "Mean;66.1"
    sheet.write_text(
        "\n".join(["Made-up gauge;;", ";Year;Rain (mm);", ";;24 h;1 h", *rows, ";Mean;66.1;27.9"])
    )
    user.window.files.open_paths([sheet], always_ask=True)
    user.wait()
    user.dialog.tabs.setCurrentIndex(1)
    shoot("marking")
    user.dialog.reject()

    user.menu("example_region")
    shoot("region")
    start_over()

    user.menu("example_durations")
    user.menu("idf")
    shoot("idf")
    user.menu("storm")
    shoot("storm")
    start_over()

    user.menu("preset_nam_kang")
    user.press("F5")
    shoot("study")
    user.answers[:] = ["discard"]
    user.window.close()
