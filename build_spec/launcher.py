"""Stormtail, as installed from a wheel: this file becomes the package's ``__init__.py``.

The code imports ``engine`` and ``gui`` as top-level packages, and those names must not be put at
the top of site-packages. So they live inside this package, which adds its own folder to the path.
``stormtail.fit`` and the rest are the names that ``engine`` exports.
"""

import sys
from importlib import import_module
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent))


def main() -> int:
    return int(import_module("main").main())


def __getattr__(name: str) -> object:
    if name.startswith("__") and name not in ("__all__", "__version__"):
        raise AttributeError(name)
    return getattr(import_module("engine"), name)
