"""The job runner: plain functions on a QThreadPool. The only engine module that imports Qt."""

import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QThread, QThreadPool, QTimer, Signal

from engine.core.errors import InputError
from engine.core.progress import CancelledError, Handle

T = TypeVar("T")
R = TypeVar("R")

# A long study or import must never keep a refit waiting, even on a machine with one core.
_LEAST_JOB_THREADS = 4
_LONGEST_PAINT_SECONDS = 0.2


@dataclass(frozen=True)
class _Job:
    handle: Handle
    on_result: Callable[[Any], None]
    on_refusal: Callable[[InputError], None]
    on_progress: Callable[[float], None] | None
    patience_ms: int
    painted: threading.Event
    """Work pauses until its first partial result is on screen, since the two share Python's
    lock."""
    held: list[Any] = field(default_factory=list)
    """The newest partial result, while it waits to see whether another follows."""

    def cancel(self) -> None:
        self.handle.cancel()
        self.painted.set()


class JobRunner(QObject):
    """Runs work off the calling thread and calls back on it.

    Each job has a key. A new job cancels the one with the same key, and nothing that the older
    one produces is delivered afterwards, however late it finishes.
    """

    busy_changed = Signal(bool)
    crashed = Signal(object)
    _posted = Signal(object, object, str, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = QThreadPool(self)
        self._pool.setMaxThreadCount(max(_LEAST_JOB_THREADS, QThread.idealThreadCount()))
        self._jobs: dict[Hashable, _Job] = {}
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def is_running(self, key: Hashable) -> bool:
        return key in self._jobs

    def submit(
        self,
        key: Hashable,
        work: Callable[[Handle], T],
        on_result: Callable[[T], None],
        on_refusal: Callable[[InputError], None],
        on_progress: Callable[[float], None] | None = None,
        patience_ms: int = 0,
    ) -> None:
        """Start ``work``. Its partial results go to ``on_result`` too, before the last one.

        A partial result waits for ``patience_ms``, and is dropped if another comes meanwhile.
        """
        if older := self._jobs.get(key):
            older.cancel()

        def post(event: str, payload: object) -> None:
            if not handle.cancelled:
                self._posted.emit(key, handle, event, payload)

        def show(result: object) -> None:
            post("partial", result)
            if not patience_ms:
                painted.wait(_LONGEST_PAINT_SECONDS)
                painted.set()

        def run() -> None:
            try:
                with handle.active():
                    handle.check()
                    post("result", work(handle))
            except CancelledError:
                pass
            except InputError as refusal:
                post("refusal", refusal)
            except Exception as error:
                post("crash", error)

        handle, painted = Handle(partial(post, "progress"), show), threading.Event()
        self._jobs[key] = _Job(handle, on_result, on_refusal, on_progress, patience_ms, painted)
        self._pool.start(run)
        self.busy_changed.emit(True)

    def cancel(self, key: Hashable) -> None:
        if job := self._jobs.pop(key, None):
            job.cancel()
            self.busy_changed.emit(self.busy)

    def shut_down(self) -> None:
        """Cancel everything and wait until the threads have stopped."""
        for key in list(self._jobs):
            self.cancel(key)
        self._pool.waitForDone()

    def _release(self, key: Hashable, job: _Job) -> None:
        if self._jobs.get(key) is job:
            job.on_result(job.held.pop())

    def _deliver(self, key: Hashable, handle: Handle, event: str, payload: Any) -> None:
        job = self._jobs.get(key)
        if job is None or job.handle is not handle:
            return
        if event == "progress":
            if job.on_progress:
                job.on_progress(payload)
            return
        if event == "partial" and job.patience_ms:
            if not job.held:
                QTimer.singleShot(job.patience_ms, self, partial(self._release, key, job))
            job.held[:] = [payload]
            return
        if event != "partial":
            del self._jobs[key]
        if event == "crash":
            job.on_refusal(InputError(f"An unexpected error stopped this work: {payload!r}"))
            self.crashed.emit(payload)
        elif event == "refusal":
            job.on_refusal(payload)
        else:
            job.on_result(payload)
            QTimer.singleShot(0, self, job.painted.set)
        self.busy_changed.emit(self.busy)


def default_threads() -> int:
    return max(1, QThread.idealThreadCount())


def parallel_map(
    work: Callable[[T], R], items: Iterable[T], threads: int, handle: Handle
) -> Iterator[R]:
    """``map`` on a QThreadPool. Results come in order, and only a few are in memory at once."""
    pool = QThreadPool()
    pool.setMaxThreadCount(threads)
    abandoned = threading.Event()
    waiting: deque[Future[R]] = deque()

    def run(item: T, future: Future[R]) -> None:
        try:
            if abandoned.is_set():
                raise CancelledError
            with handle.active():
                handle.check()
                future.set_result(work(item))
        except Exception as error:
            future.set_exception(error)

    try:
        for item in items:
            waiting.append(Future())
            pool.start(partial(run, item, waiting[-1]))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        abandoned.set()
        pool.waitForDone()
