"""Clears what stands beside a table, and spells out durations that a header gives as numbers."""

import re
from dataclasses import replace
from itertools import groupby, pairwise

from engine.core.words import listed
from engine.data.files.headers import (
    day_columns,
    hour_columns,
    is_summary_label,
    month_columns,
    role_of,
)
from engine.data.files.layout import Layout
from engine.data.files.marking import column_letters
from engine.data.files.notes import CELLS_ASIDE, DURATIONS_INFERRED
from engine.data.files.tokens import token

_SAMPLE = 3_000
_MINUTES = frozenset(
    (1, 2, 3, 4, 8, 12, 16, 32, *range(5, 61, 5), 80, 90, 100, *range(120, 14_401, 30))
)
_HOURS = frozenset((1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16, 18, 24, 36, 48, 72, 96, 120, 144, 168))


def _side_columns(layout: Layout, separator: str) -> list[int]:
    """After a comma or a space, one cell too many may be half of a number, and is an error."""
    head, names = layout.body[:_SAMPLE], layout.names
    cells = [[row.cells[i] for row in head if row.cells[i]] for i in range(len(names))]
    in_use = groupby(range(len(names)), lambda column: bool(names[column] or cells[column]))
    groups = [list(group) for is_used, group in in_use if is_used]
    main = next((g for g in groups if sum(len(cells[i]) > len(head) / 2 for i in g) > 1), None)
    side = []
    for group in groups if main else ():
        labels = [is_summary_label(c) for i in group for c in (names[i], *cells[i][:40])]
        has_labels = sum(labels) > any(is_summary_label(names[i]) for i in group)
        is_unnamed = any(names) and not any(names[i] for i in group)
        is_short = all(len(cells[i]) <= len(head) / 2 for i in group)
        if group is not main and (has_labels or (is_unnamed and is_short)):
            side += group
    if any(names):
        last = max(column for column, name in enumerate(names) if name)
        beyond = [column for column in range(last + 1, len(names)) if cells[column]]
        has_words = any(is_summary_label(cell) for column in beyond for cell in cells[column])
        is_r_table = all(names[: last + 1]) and beyond == [last + 1] and len(cells[-1]) == len(head)
        if has_words or (separator not in ", " and not is_r_table and sum(map(bool, names)) > 1):
            side += beyond
    return sorted(set(side) - set(layout.marked))


def without_side_cells(layout: Layout, separator: str) -> Layout:
    if not (side := _side_columns(layout, separator)):
        return layout
    note = CELLS_ASIDE(columns=f"column {listed([column_letters(column) for column in side])}")
    return replace(layout.without(side), notes=(*layout.notes, note))


def _units_of(numbers: list[int]) -> list[str] | None:
    """Minutes, hours, or minutes and then hours; None where the numbers could be something else."""
    falls = [place + 1 for place, (a, b) in enumerate(pairwise(numbers)) if b <= a]
    if len(falls) == 1:
        minutes, hours = numbers[: falls[0]], numbers[falls[0] :]
        is_sound = set(minutes) <= _MINUTES and set(hours) <= _HOURS and minutes[-1] < 60 * hours[0]
        return ["min"] * len(minutes) + ["h"] * len(hours) if is_sound else None
    if falls or numbers == list(range(numbers[0], numbers[-1] + 1)):
        return None
    if 24 in numbers and set(numbers) <= _HOURS:
        return ["h"] * len(numbers)
    return (
        ["min"] * len(numbers)
        if {30, 60, 1440} & set(numbers) and set(numbers) <= _MINUTES
        else None
    )


def _run_one_way(layout: Layout, columns: list[int]) -> bool:
    """Depths grow with the duration in every year, and intensities fall. Stations do neither."""
    steps = [
        float(b.replace(",", ".")) - float(a.replace(",", "."))
        for row in layout.body[:_SAMPLE]
        for a, b in pairwise(row.cells[column] for column in columns)
        if re.fullmatch(r"\d+([.,]\d+)? \d+([.,]\d+)?", f"{a} {b}")
    ]
    rising, falling = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
    return min(rising, falling) < 0.1 * (rising + falling)


def with_duration_names(layout: Layout) -> Layout:
    names = list(layout.names)
    numbered = {
        column: int(match[1])
        for column, name in enumerate(names)
        if (match := re.fullmatch(r"[DdPpIiTtXx]?_?(\d{1,5})(?:\.0)?", name))
    }
    is_calendar = day_columns(names) or month_columns(names) or hour_columns(names)
    has_years = "year" in map(role_of, names) or token(names[0]) != "datum"
    units = _units_of(list(numbered.values())) if len(numbered) > 1 and not is_calendar else None
    if not (units and has_years and _run_one_way(layout, list(numbered))):
        return layout
    for (column, number), unit in zip(numbered.items(), units, strict=True):
        names[column] = (
            f"{number} {unit}" if names[column][0].isdecimal() else f"{names[column]} {unit}"
        )
    note = DURATIONS_INFERRED(durations=listed([names[c] for c in numbered], len(numbered)))
    return replace(layout, names=names, notes=(*layout.notes, note))
