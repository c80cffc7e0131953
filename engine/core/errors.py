"""The errors that users are meant to read."""

from collections.abc import Sequence


class InputError(ValueError):
    """Input that cannot be used, with its cause in plain words and its place if it has one.

    ``row`` counts the table's rows from 0. ``others`` holds further problems in the same table,
    so that an editor can mark them all.
    """

    def __init__(
        self,
        cause: str,
        row: int | None = None,
        column: str | None = None,
        others: Sequence["InputError"] = (),
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.row = row
        self.column = column
        self.others = tuple(others)

    def describe(self, lines: Sequence[int] = ()) -> str:
        """The message; ``lines`` gives the line of the file that each row came from."""
        place = []
        if self.row is not None:
            line = f" (line {lines[self.row]})" if self.row < len(lines) else ""
            place.append(f"Row {self.row + 1}{line}")
        if self.column:
            place.append(f"column “{self.column}”" if place else f"Column “{self.column}”")
        if not place:
            return self.cause
        return f"{', '.join(place)}: {self.cause}"

    def __str__(self) -> str:
        return self.describe()


class NoEstimateError(InputError):
    """Valid data from which the chosen method can give no estimate."""
