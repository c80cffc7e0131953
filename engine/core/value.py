"""The base of everything that a project stores."""

from msgspec import Struct


class Value(Struct, frozen=True, forbid_unknown_fields=True):
    """The base of everything in a project: immutable, comparable, and JSON."""
