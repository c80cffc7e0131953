"""What a build needs of the system. It uses only the standard library, so that it can come first.

With ``--list`` it prints every Debian package, whether installed or not.
"""

import shutil
import sys

from gui.system_libraries import (
    BASE_LIBRARIES,
    WAYLAND_LIBRARIES,
    WINDOW_LIBRARIES,
    missing_packages,
)

LIBRARIES = BASE_LIBRARIES | WINDOW_LIBRARIES | WAYLAND_LIBRARIES
TOOLS = {"objdump": "binutils"}


def check() -> None:
    """PyInstaller leaves out, with only a warning, whatever it cannot load."""
    if sys.platform == "linux":
        tools = [package for tool, package in TOOLS.items() if not shutil.which(tool)]
        if packages := missing_packages(LIBRARIES) + tools:
            raise SystemExit(f"The build needs: sudo apt-get install {' '.join(packages)}")


if __name__ == "__main__":
    if sys.argv[1:] == ["--list"]:
        print(*LIBRARIES.values(), *TOOLS.values())
    else:
        check()
