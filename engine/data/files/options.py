"""What can be said about a file before it is read, and what comes out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from engine.core.errors import InputError
from engine.core.notes import Note
from engine.core.words import Voice, listed
from engine.data.place import Place
from engine.data.tables.quantity import Quantity
from engine.data.tables.table import Kind, Table
from engine.data.timeseries.record import Timeseries

Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]


@dataclass(frozen=True)
class ImportOptions:
    """None means "detect it". Each field is a flag of the command line, with - for _."""

    table: Kind | None = None
    column: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_line: int | None = None
    """0 for a file with no header."""
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    unit: str | None = None
    values: Literal["depth", "intensity"] | None = None
    historic: bool = False
    regulated: bool = False
    quantity: Quantity | None = None
    censored: str | None = None
    """The flag of lifetimes that did not end, or "none" for a column that is no such flag."""


class AmbiguityError(InputError):
    """A file that can be read in more than one way. ``option`` is the field that settles it."""

    def __init__(self, cause: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(cause)
        self.option = option
        self.choices = tuple(choices)

    def describe(self, lines: Sequence[int] = (), voice: Voice = "command") -> str:
        if voice == "window":
            return self.cause
        flag = "--" + self.option.replace("_", "-")
        choices = [f"“{choice}”" if "," in choice else choice for choice in self.choices]
        return f"{self.cause} Say which with {flag}: {listed(choices, 12)}."


COMMENT = "a comment"


class LeftOut(NamedTuple):
    line: int
    text: str
    reason: str


@dataclass(frozen=True, eq=False)
class Imported:
    """A table, or a record to derive one from. ``lines`` are those of the table's rows."""

    content: Table | Timeseries
    format: str
    notes: tuple[Note, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    lines: Sequence[int] = ()
    station: str = ""
    columns: tuple[str, ...] = ()
    """The columns that a record could be taken from, the chosen one first."""
    sheets: tuple[str, ...] = ()
    unit_is_guess: bool = False
    places: Mapping[str, Place] = field(default_factory=dict)
    """By the name of the station."""
    quantity_name: str = ""
    """What the values are called, where the columns are named for stations."""
