"""Takes the manual's pictures, by driving the window as the tests do."""

from engine.core.paths import MANUAL, RESOURCES
from gui import prompts
from gui.shell.app import application
from gui.shell.window import MainWindow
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

    user.menu("example_uchinomi")
    user.cell(17, "status")
    user.type("spurious\t190\n")
    shoot("fit")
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

    user.menu("example_region")
    shoot("region")
    start_over()

    user.menu("example_durations")
    user.menu("idf")
    shoot("idf")
    start_over()

    user.menu("preset_nam_kang")
    user.press("F5")
    shoot("study")
    user.answers[:] = ["discard"]
    user.window.close()
