"""What the agency readers share: numbered lines, dated readings, and tables of stations."""

import csv
import io
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.core.errors import InputError
from engine.core.notes import Note
from engine.data.files.as_record import Readings
from engine.data.files.headers import find_column
from engine.data.files.notes import FLAGGED_MISSING
from engine.data.files.options import AmbiguityError, Imported, ImportOptions
from engine.data.files.tokens import tidy
from engine.data.tables import Table
from engine.data.tables.cells import number_text, parse_number
from engine.data.timeseries.record import regular


@dataclass(frozen=True)
class Format:
    """One entry of the registry. ``recognises`` sees the first few thousand characters."""

    name: str
    recognises: Callable[[str], object]
    read: Callable[[str, ImportOptions], Imported]


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip())


def number_at(line: int, text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise InputError(f"Line {line}: {error.cause}") from None


class Fields:
    """The rows below a header, with their lines, read by column name."""

    def __init__(self, text: str, separator: str, is_header: Callable[[list[str]], object]) -> None:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        rows = [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
        start = next(
            (i for i, (_, row) in enumerate(rows) if is_header([tidy(c) for c in row])), None
        )
        if start is None:
            raise InputError("The file’s header row is missing.")
        self.above = [row for _, row in rows[:start]]
        self.names = [tidy(cell) for cell in rows[start][1]]
        self.rows = [(n, row) for n, row in rows[start + 1 :] if not row[0].startswith("#")]

    @property
    def lines(self) -> list[int]:
        return [line for line, _ in self.rows]

    def at(self, index: int) -> list[str]:
        return [row[index].strip() if index < len(row) else "" for _, row in self.rows]

    def __getitem__(self, name: str) -> list[str]:
        """Blanks if there is no such column."""
        return self.at(self.names.index(name)) if name in self.names else [""] * len(self.rows)

    def keep_station(self, stations: Sequence[str], options: ImportOptions) -> tuple[str, ...]:
        """Keep the rows of one station. Returns all their names, that one first."""
        names = one_station(stations, options)
        self.rows = [row for row, name in zip(self.rows, stations, strict=True) if name == names[0]]
        return names


def one_station(stations: Sequence[str], options: ImportOptions) -> tuple[str, ...]:
    names = list(dict.fromkeys(stations))
    if not names:
        raise InputError("The file holds no readings.")
    if len(names) > 1 and not options.column:
        raise AmbiguityError("The file holds several stations.", "column", names)
    chosen = find_column(names, options.column) if len(names) > 1 and options.column else names[0]
    return (chosen, *(name for name in names if name != chosen))


def rain_record(
    lines: Sequence[int],
    stamps: list[str],
    values: list[str],
    options: ImportOptions,
    unit: str,
    stations: tuple[str, ...],
    notes: Sequence[Note] = (),
    covers: Sequence[float] | None = None,
) -> Imported:
    """``covers`` is the number of days that each daily reading spans."""
    readings = Readings(options)
    readings.add(np.array(lines), stamps, values)
    minutes, numbers, dated_lines, skipped = readings.finish()
    spans = None
    if covers is not None:
        spans = np.nan_to_num(np.array(covers), nan=1.0)[np.isin(lines, dated_lines)]
    record, more = regular(minutes, numbers, dated_lines, unit, spans)
    several = stations if len(stations) > 1 else ()
    return Imported(
        record, "", (*notes, *more), tuple(skipped), station=stations[0], columns=several
    )


def flagged_note(count: int, why: str) -> list[Note]:
    return [FLAGGED_MISSING(count=count, why=why)] if count else []


class Peak(NamedTuple):
    line: int
    year: int
    value: float
    status: str = ""
    note: str = ""


def peaks_table(
    stations: dict[str, list[Peak]], quantity: str, unit: str, notes: Sequence[Note]
) -> Imported:
    """One row a year, and a column for each station. A second peak in a year gets a second row."""
    if not any(stations.values()):
        raise InputError("The file holds no annual maxima.")
    placed: dict[str, dict[tuple[int, int], Peak]] = {}
    for name, peaks in stations.items():
        seen: Counter[int] = Counter()
        placed[name] = {}
        for peak in peaks:
            placed[name][peak.year, seen[peak.year]] = peak
            seen[peak.year] += 1
    keys = sorted({key for peaks in placed.values() for key in peaks})
    alone = len(stations) == 1
    columns: dict[str, Sequence[str]] = {"year": [str(year) for year, _ in keys]}
    for name, by_key in placed.items():
        rows = [by_key.get(key, Peak(0, 0, math.nan)) for key in keys]
        columns[quantity if alone else name] = [number_text(peak.value) for peak in rows]
        if any(peak.status for peak in rows):
            statuses = [peak.status if math.isfinite(peak.value) else "" for peak in rows]
            columns["status" if alone else f"{name} status"] = statuses
        if alone:
            columns["note"] = [peak.note for peak in rows]
    table = Table.of("series", columns, unit)
    lines = [peak.line for peak in rows] if alone else []
    return Imported(
        table, "", tuple(notes), lines=lines, station=next(iter(stations)) if alone else ""
    )
