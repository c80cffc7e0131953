"""Checks that Qt can start before it is asked to, because its own answer is to abort."""

import ctypes
import importlib.util
import os
import sys
from pathlib import Path

from engine.core.errors import InputError

BASE_LIBRARIES = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libX11.so.6": "libx11-6",
}
WINDOW_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
"""What Qt needs from a Linux system, with the Debian and Ubuntu package of each."""


def missing_packages(window: bool) -> list[str]:
    packages = []
    for library, package in (BASE_LIBRARIES | (WINDOW_LIBRARIES if window else {})).items():
        try:
            ctypes.CDLL(library)
        except OSError:
            packages.append(package)
    return packages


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
    packages = missing_packages(window=uses_x)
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
