"""Opens the window, or says why it cannot be opened."""

import gc
from pathlib import Path

from engine.core.crash_log import log_exception
from engine.core.errors import InputError
from gui.preflight import headless_hint, require_qt, tell_failure


def run_window(files: list[str]) -> int:
    # Collecting while the modules load would only slow the start. See gui.shell.app.Collector.
    gc.disable()
    try:
        require_qt()
        from gui.shell.app import run

        return run([Path(name) for name in files])
    except (InputError, ImportError) as problem:
        tell_failure(f"The window cannot open.\n{problem}\n{headless_hint()}")
        return 2
    except Exception as error:
        tell_failure(
            f"The window could not start: {error!r}. Details are in {log_exception(error)}."
        )
        return 1
