"""The local log of unexpected errors. Nothing is ever sent anywhere."""

import datetime
import platform
import traceback
from contextlib import suppress
from pathlib import Path

from engine.core.paths import state_folder
from engine.version import __version__

_MOST_BYTES = 1_000_000


def describe_exception(error: BaseException) -> str:
    when = datetime.datetime.now().isoformat(" ", "seconds")
    system = f"Stormtail {__version__}, Python {platform.python_version()}, {platform.platform()}"
    return f"{when}  {system}\n{''.join(traceback.format_exception(error))}"


def log_exception(error: BaseException) -> Path:
    """Append the error to the log, if that can be written, and return the log's path."""
    path = state_folder() / "errors.log"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as stream:
            stream.write(describe_exception(error) + "\n")
    return path
