"""Checks that Qt can start before it is asked to, because its own answer is to abort."""

import ctypes
import importlib.util
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from engine.core.errors import InputError
from gui.system_libraries import BASE_LIBRARIES, WINDOW_LIBRARIES, missing_packages

_ERROR_ICON, _LAUNCHD = 0x10, 1


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def _linux_problems(platform: str) -> list[str]:
    on_wayland = bool(os.environ.get("WAYLAND_DISPLAY")) and platform != "xcb"
    uses_x = platform in ("", "xcb") and not on_wayland
    packages = missing_packages(BASE_LIBRARIES | (WINDOW_LIBRARIES if uses_x else {}))
    problems = []
    if uses_x and not os.environ.get("DISPLAY"):
        problems.append(
            "There is no display. Start Stormtail from a desktop, or connect with ssh -X. For a "
            "virtual one, install xvfb and put xvfb-run before the command."
        )
    elif uses_x and not packages and not _x_server_answers():
        problems.append(
            f"The display {os.environ['DISPLAY']} does not answer. Check DISPLAY, or install xvfb "
            "and use xvfb-run."
        )
    if packages:
        problems.append(
            "System libraries are missing. On Debian or Ubuntu:\n    sudo apt-get install "
            f"{' '.join(packages)}"
        )
    return problems


def require_qt(offscreen: bool = False) -> None:
    """Raises `InputError` with what to install."""
    if offscreen:
        # Windows and macOS find their fonts only on their own platform, which needs no display.
        os.environ["QT_QPA_PLATFORM"] = {"win32": "windows", "darwin": "cocoa"}.get(
            sys.platform, "offscreen"
        )
    if importlib.util.find_spec("PySide6") is None:
        raise InputError("PySide6 is not installed. Run: python3 build_spec/dev.py run")
    if sys.platform == "linux" and (
        problems := _linux_problems(os.environ.get("QT_QPA_PLATFORM", ""))
    ):
        raise InputError("\n".join(problems))


def headless_hint() -> str:
    from_source = Path(sys.argv[0]).name == "main.py"
    command = "python3 build_spec/dev.py run" if from_source else "stormtail"
    example = "resources/examples/uchinomi.csv" if from_source else "FILE"
    return f"Fitting needs no window:\n    {command} fit {example} --method blie"


def tell_failure(message: str) -> None:
    """Without Qt. A program started from a desktop has no terminal, so it uses the system's box."""
    if sys.stderr is not None:
        print(f"stormtail: {message}", file=sys.stderr, flush=True)
    if sys.stderr is None and (windows := getattr(ctypes, "windll", None)):
        windows.user32.MessageBoxW(None, message, "Stormtail", _ERROR_ICON)
    elif sys.platform == "darwin" and os.getppid() == _LAUNCHD:
        script = ("on run argv", 'display alert "Stormtail" message (item 1 of argv)', "end run")
        with suppress(OSError):
            subprocess.run(
                ["osascript", *(part for line in script for part in ("-e", line)), message],
                check=False,
            )
