"""The handle through which long work reports progress and learns that it was cancelled."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_REPORT_INTERVAL_SECONDS = 0.05


class CancelledError(Exception):
    """Raised inside work whose result is no longer wanted."""


class Handle:
    """Progress and cancellation for one piece of work. Safe to share between threads."""

    def __init__(
        self,
        on_progress: Callable[[float], None] | None = None,
        on_partial: Callable[[object], None] | None = None,
    ) -> None:
        self._cancelled = threading.Event()
        self._on_progress = on_progress
        self._on_partial = on_partial
        self._last_report = 0.0

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def cancel(self) -> None:
        self._cancelled.set()

    def check(self) -> None:
        """Stop the work here if it was cancelled."""
        if self.cancelled:
            raise CancelledError

    def progress(self, fraction: float) -> None:
        """Report the share that is done. Reports are throttled, so call it freely."""
        self.check()
        now = time.monotonic()
        if self._on_progress and now - self._last_report >= _REPORT_INTERVAL_SECONDS:
            self._last_report = now
            self._on_progress(fraction)

    def partial(self, result: object) -> None:
        """Hand over a result that is worth showing while the work goes on."""
        self.check()
        if self._on_partial:
            self._on_partial(result)

    @contextmanager
    def active(self) -> Iterator[None]:
        """Make this the handle that `checkpoint` and `report_progress` use in this thread."""
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


_current: ContextVar[Handle | None] = ContextVar("handle", default=None)


def checkpoint() -> None:
    """Let the running job be cancelled here. Inner loops call this instead of taking a handle."""
    if handle := _current.get():
        handle.check()


def report_progress(fraction: float) -> None:
    """Report progress to the running job, if there is one."""
    if handle := _current.get():
        handle.progress(fraction)


def current_handle() -> Handle:
    """That of the running job, for work that goes on to other threads."""
    return _current.get() or Handle()
