import threading
import time

import pytest

from engine.core.errors import InputError
from engine.core.jobs import JobRunner, parallel_map
from engine.core.progress import Handle, checkpoint


@pytest.fixture
def runner(qtbot):
    jobs = JobRunner()
    yield jobs
    jobs.shut_down()


def test_work_runs_off_the_calling_thread_and_calls_back_on_it(runner, qtbot):
    seen = []
    runner.submit(
        "a",
        lambda handle: threading.get_ident(),
        lambda worker: seen.extend([worker, threading.get_ident()]),
        print,
    )
    qtbot.waitUntil(lambda: bool(seen))
    assert seen[0] != seen[1] == threading.get_ident()


def test_a_replaced_job_is_never_delivered_even_if_it_finished(runner, qtbot):
    seen, finished = [], threading.Event()
    runner.submit("a", lambda handle: finished.set() or "old", seen.append, print)
    finished.wait()
    time.sleep(0.05)
    runner.submit("a", lambda handle: "new", seen.append, print)
    qtbot.waitUntil(lambda: not runner.busy)
    assert seen == ["new"]


def test_cancel_reaches_inner_loops(runner):
    started, stopped = threading.Event(), threading.Event()

    def endless(handle):
        started.set()
        try:
            while True:
                checkpoint()
        finally:
            stopped.set()

    runner.submit("a", endless, print, print)
    started.wait()
    runner.cancel("a")
    assert stopped.wait(30)


def test_refusals_and_crashes_go_their_own_ways(runner, qtbot):
    def refuse(handle):
        raise InputError("no")

    refusals, crashes = [], []
    runner.crashed.connect(crashes.append)
    runner.submit("a", refuse, print, refusals.append)
    runner.submit("b", lambda handle: 1 / 0, print, refusals.append)
    qtbot.waitUntil(lambda: not runner.busy)
    assert len(refusals) == 2
    assert [type(error) for error in crashes] == [ZeroDivisionError]


def test_parallel_map_keeps_order_and_looks_only_a_little_ahead():
    drawn = []
    items = (drawn.append(i) or i for i in range(100))
    for index, square in enumerate(parallel_map(lambda i: i * i, items, 3, Handle())):
        assert square == index * index
        assert len(drawn) <= index + 7


def test_a_patient_job_drops_a_partial_result_that_its_last_follows_at_once(runner, qtbot):
    seen = []
    runner.submit(
        "a", lambda handle: handle.partial("curve") or "band", seen.append, print, None, 60_000
    )
    qtbot.waitUntil(lambda: not runner.busy)
    assert seen == ["band"]


def test_a_patient_job_shows_a_partial_result_while_its_last_is_slow(runner, qtbot):
    seen, shown = [], threading.Event()

    def slow(handle):
        handle.partial("curve")
        shown.wait(30)
        return "band"

    runner.submit("a", slow, lambda found: seen.append(found) or shown.set(), print, None, 1)
    qtbot.waitUntil(lambda: not runner.busy)
    assert seen == ["curve", "band"]
