"""The base of everything that a project stores."""

import os
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import replace


class Value(Struct, frozen=True, forbid_unknown_fields=True):
    """The base of everything in a project: immutable, comparable, and JSON."""


V = TypeVar("V", bound=Struct)


def updated(value: V, **changes: Any) -> V:
    """With the changes that are not None: what was not given changes nothing."""
    return replace(value, **{name: new for name, new in changes.items() if new is not None})


def new_id() -> str:
    """By which one part of a project names another, whatever it is later called."""
    return os.urandom(6).hex()
