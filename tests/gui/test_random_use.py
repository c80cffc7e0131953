"""Thousands of random edits, undos, refits and dialogs."""

import gc
import random
import sys

from PySide6.QtCore import QEvent, QObject
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine import InputError
from engine.analyses.analysis import Inputs
from engine.analyses.fit.curve import curve_of
from engine.analyses.fit.fitting import fit_record
from engine.data.examples import examples
from engine.present.curve_text import headline
from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.settings import FitSettings

STEPS = 2_000
TEXTS = [
    "",
    "0",
    "-3",
    "abc",
    "1e30",
    "2.5",
    "<40",
    "1990",
    "1900-1950",
    "spurious",
    "at most",
    "<b>",
]
DIALOGS = ["estimator", "add_fit", "spurious", "between", "weights", "group", "derive", "about"]
COMMANDS = (
    "insert_rows delete_rows cut paste at_least at_most excluded ordinary historic remove_fit "
    "wording_periods wording_percentiles plotting_position_weibull as_classes as_observations "
    "intensities"
)


class Monkey:
    def __init__(self, user):
        self.user, self.rng, self.document = user, random.Random(1), user.document
        self.floor = user.document.history.index()

    def trigger(self, name):
        if self.user.window.menu_actions[name].isEnabled():
            self.user.answers[:] = ["ok"]  # In case the command says why it cannot be done.
            self.user.window.menu_actions[name].trigger()
            self.user.answers.clear()

    def type(self):
        view, rng = self.user.space.editor.view, self.rng
        view.setFocus()
        view.go_to(rng.randrange(view.cells.rowCount()), rng.randrange(len(view.cells.columns)))
        for key in rng.choice(TEXTS) if rng.random() < 0.3 else str(rng.randrange(1, 300)):
            QTest.keyClick(QApplication.focusWidget(), key)
        self.user.type("\n", wait=False)

    def undo(self):
        for _ in range(min(self.rng.randrange(1, 6), self.document.history.index() - self.floor)):
            self.trigger("undo")

    def redo(self):
        self.trigger("redo")

    def command(self):
        if not self.user.window.jobs.is_running("open"):
            QApplication.clipboard().setText(self.rng.choice(["7\n8\n", "5", "1\t2\n"]))
            self.trigger(self.rng.choice(COMMANDS.split()))

    def refit(self):
        method = self.rng.choice(
            ["ml", "ml", "ml", "blie", "lmoments", "amle_int1", "constrained_ml"]
        )
        name = self.rng.choice([name for name in DISTRIBUTIONS if name not in ("pe3", "lp3")])
        self.document.set_fit("Refit", self.document.selection.fit, FitSettings(name, method))

    def look(self):
        view, navigator = self.user.space.view, self.user.space.navigator
        navigator.setCurrentItem(
            navigator.topLevelItem(self.rng.randrange(navigator.topLevelItemCount()))
        )
        for tabs in (view.pages.tabs, view.charts.tabs, view.sheets.tabs):
            tabs.setCurrentIndex(self.rng.randrange(max(tabs.count(), 1)))

    def dialog(self):
        self.trigger(self.rng.choice(DIALOGS))
        if dialog := self.user.dialog:
            dialog.reject()
            self.user.focus(self.user.window)

    def step(self):
        moves = [self.type, self.undo, self.redo, self.command, self.refit, self.look, self.dialog]
        self.rng.choices(moves, [10, 6, 2, 4, 2, 2, 1])[0]()
        QApplication.processEvents()
        if self.document.item:
            # Having looked at a region, go on to work on one of its gauges.
            navigator = self.user.space.navigator
            navigator.setCurrentItem(navigator.currentItem().child(self.rng.randrange(3)))

    def check_the_result_is_current(self):
        self.user.space.view.pages.choose("")
        self.user.wait()
        dataset = self.document.dataset
        try:
            fit = fit_record(Inputs((dataset,)).record, dataset.fits[self.document.selection.fit])
            assert self.user.headline == headline(curve_of(fit), dataset.leads_with == "periods")
        except InputError as error:
            assert self.user.space.view.findings is None
            assert self.user.detail == error.for_window or not dataset.table.rows
        assert self.user.space.editor.table == dataset.table

    def back_to_the_start(self):
        """Undo everything, and count what is alive with the same things on screen as before."""
        history = self.document.history
        history.setIndex(self.floor)
        project = self.document.project
        self.document.start_over(project)
        self.floor = 0
        self.user.wait()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        gc.collect()
        return project, len(self.user.window.findChildren(QObject)), sys.getallocatedblocks()


def test_random_use(user):
    for key in examples():
        user.menu(f"example_{key}")
    user.menu("new_progressive")
    user.type("5\t1\n7\t0\n12\t2\n")
    user.menu("new_observations")
    user.type("1\t1\n2\t4\t2\n5\t\t1\t3\n")
    start, monkey, counts = user.document.project, Monkey(user), []
    for step in range(1, STEPS + 1):
        monkey.step()
        if step % 20 == 0:
            monkey.check_the_result_is_current()
        if step % (STEPS // 4) == 0:
            project, widgets, blocks = monkey.back_to_the_start()
            assert project == start
            counts.append((widgets, blocks))
    # The first half fills the caches and loads the dialogs.
    (widgets, blocks), (later_widgets, later_blocks) = counts[1], counts[3]
    assert later_widgets <= widgets + 5
    assert later_blocks < 1.02 * blocks
