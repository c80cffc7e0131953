"""The errors that users are meant to read."""

from collections.abc import Sequence

from engine.core.remedies import Remedy
from engine.core.words import Voice, Words, spoken


class InputError(ValueError):
    """Input that cannot be used, with its cause in plain words and its place if it has one.

    ``row`` counts the table's rows from 0. ``others`` holds further problems in the same table,
    so that an editor can mark them all. ``cause`` is worded for the command line, and ``words``
    for both it and the window, which offers the ``remedy`` as a button.
    """

    def __init__(
        self,
        cause: str | Words,
        row: int | None = None,
        column: str | None = None,
        others: Sequence["InputError"] = (),
        remedy: Remedy | None = None,
    ) -> None:
        self.words = cause if isinstance(cause, Words) else Words(cause, cause)
        self.cause = self.words.command
        super().__init__(self.cause)
        self.row = row
        self.column = column
        self.others = tuple(others)
        self.remedy = remedy

    def describe(self, lines: Sequence[int] = (), voice: Voice = "command") -> str:
        """The message; ``lines`` gives the line of the file that each row came from."""
        place, cause = [], spoken(self.words, voice)
        if self.row is not None:
            line = f" (line {lines[self.row]})" if self.row < len(lines) else ""
            place.append(f"Row {self.row + 1}{line}")
        if self.column:
            place.append(f"column “{self.column}”" if place else f"Column “{self.column}”")
        return f"{', '.join(place)}: {cause}" if place else cause

    @property
    def for_window(self) -> str:
        return self.describe(voice="window")

    @property
    def message(self) -> Words:
        """With its place, as a part of another message."""
        return Words(self.describe(), self.for_window)

    def __str__(self) -> str:
        return self.describe()


class NoEstimateError(InputError):
    """Valid data from which the chosen method can give no estimate."""


class UnknownNameError(InputError):
    """A name that no registry of this release holds."""

    def __init__(self, cause: str | Words, name: str) -> None:
        super().__init__(cause)
        self.name = name
