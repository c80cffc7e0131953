"""Where the application's own files are, alike in a checkout, a wheel and a bundle."""

import os
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ROOT / "resources"
MANUAL = ROOT / "docs"


def state_folder() -> Path:
    """The user's folder for recovery files, the error log and preferences."""
    if chosen := os.environ.get("STORMTAIL_HOME"):
        return Path(chosen)
    try:
        home = Path.home()
    except RuntimeError:
        home = Path(tempfile.gettempdir())
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or home) / "Stormtail"
    if sys.platform == "darwin":
        return home / "Library" / "Application Support" / "Stormtail"
    return Path(os.environ.get("XDG_STATE_HOME") or home / ".local" / "state") / "stormtail"
