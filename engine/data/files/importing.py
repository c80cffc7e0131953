"""Opens any file or pasted text: agency formats by their content, and ordinary tables otherwise."""

from dataclasses import replace
from pathlib import Path

from msgspec import structs

from engine.core.errors import InputError
from engine.core.notes import Subject
from engine.core.progress import checkpoint
from engine.core.value import updated
from engine.core.words import listed
from engine.data.files.agency import (
    is_agency_file,
    is_agency_sheet,
    read_agency_file,
    read_agency_sheet,
)
from engine.data.files.as_record import as_record
from engine.data.files.as_table import as_table
from engine.data.files.blocks import find_blocks, joined_blocks
from engine.data.files.calendar_sheet import read_calendar_sheet
from engine.data.files.columns import assign_roles, is_dated_record
from engine.data.files.grid import HEAD_ROWS, SEPARATORS, Grid, SheetGrid, TextGrid
from engine.data.files.headers import find_column
from engine.data.files.layout import Layout, find_layout
from engine.data.files.lifetime_layouts import asks_for_lifetimes, read_lifetimes
from engine.data.files.long_table import Station, station_columns, stations_in
from engine.data.files.notes import LINES_LEFT_OUT, UNIT_OVERRULED
from engine.data.files.options import COMMENT, Imported, ImportOptions
from engine.data.files.text import decode, read_bytes, with_plain_line_ends
from engine.data.files.titles import with_titles
from engine.data.files.workbook import is_workbook, read_sheet
from engine.data.tables import Table
from engine.data.tables.units import is_intensity, known_unit, unit_in
from engine.data.tables.years import year_runs


def import_file(path: Path, options: ImportOptions) -> Imported:
    return import_bytes(read_bytes(path), options)


def import_bytes(data: bytes, options: ImportOptions) -> Imported:
    if is_workbook(data):
        grid, sheet, sheets = read_sheet(data, options.sheet)
        imported = read_agency_sheet(grid, options) or _from_grid(grid, options)
        name = f"{imported.format or 'Workbook'}, sheet “{sheet}”"
        imported = replace(imported, format=name, sheets=sheets)
        return _with_choices(imported, options)
    text, encoding = decode(data, options.encoding)
    del data
    imported = import_text(text, options)
    return replace(imported, format=f"{imported.format}, {encoding}")


def import_text(text: str, options: ImportOptions) -> Imported:
    text = with_plain_line_ends(text)
    imported = read_agency_file(text, options)
    if imported is None:
        grid = TextGrid(text, options.separator)
        name = next(name for name, mark in SEPARATORS.items() if mark == grid.separator)
        described = "Text in one column" if name == "none" else f"Text separated by {name}s"
        imported = replace(_from_grid(grid, options), format=described)
    return _with_choices(imported, options)


def _from_grid(grid: Grid, options: ImportOptions) -> Imported:
    if imported := read_calendar_sheet(grid, options):
        return imported
    head = grid.rows(HEAD_ROWS)
    layout = find_layout(head, options.header_line)
    if not (find_blocks(layout) or asks_for_lifetimes(options)) and is_dated_record(
        layout, roles := assign_roles(layout)
    ):
        return with_titles(as_record(grid, layout, roles, options), layout.body[0].line)
    if len(rows := grid.rows()) > len(head):
        layout = find_layout(rows, options.header_line)
    return _from_layout(layout, options, grid.separator)


def _from_layout(layout: Layout, options: ImportOptions, separator: str) -> Imported:
    first_line = layout.body[0].line
    layout, notes = joined_blocks(layout)
    if is_dated_record(layout, roles := assign_roles(layout)) and not asks_for_lifetimes(options):
        imported = as_record(SheetGrid(layout.body, separator), layout, roles, options)
        return with_titles(replace(imported, notes=(*notes, *imported.notes)), first_line)
    if lifetimes := read_lifetimes(layout, roles, options):
        layout, notes = lifetimes.layout, notes + lifetimes.notes
        roles = assign_roles(layout)
        options = replace(options, table="observations") if lifetimes.is_literal else options
    table, layout, on_table = as_table(layout, roles, options, separator)
    lines = [row.line for row in layout.body]
    imported = Imported(table, "", (*notes, *on_table), tuple(layout.left_out), lines)
    return with_titles(imported, first_line)


def import_stations(
    path: Path, options: ImportOptions
) -> list[tuple[Station, Imported | InputError | None]]:
    """Each station of a long table; with None, those of a mere list of places. Empty for other
    files."""
    data = read_bytes(path)
    if is_workbook(data):
        grid: Grid = read_sheet(data, options.sheet)[0]
        if is_agency_sheet(grid):
            return []
    elif is_agency_file(text := decode(data, options.encoding)[0]):
        return []
    else:
        grid = TextGrid(text, options.separator)
    if not station_columns(find_layout(grid.rows(HEAD_ROWS), options.header_line)):
        return []
    layout = find_layout(grid.rows(), options.header_line)

    def read(station: Station) -> Imported | InputError | None:
        checkpoint()
        if len(stations) == len(layout.body):
            return None
        try:
            own = _from_layout(station.layout, options, grid.separator)
        except InputError as error:
            return error
        own = replace(own, format="Table of stations", left_out=(*layout.left_out, *own.left_out))
        return _with_choices(with_titles(own, layout.body[0].line), options)

    stations = stations_in(layout)
    return [(station, read(station)) for station in stations]


def _with_choices(imported: Imported, options: ImportOptions) -> Imported:
    """Apply the options that mean the same for every format, and account for what was left out."""
    content, notes = imported.content, list(imported.notes)
    unit = options.unit and (known_unit(options.unit) or options.unit.strip())
    if isinstance(content, Table):
        if options.column and content.kind == "series":
            content = structs.replace(
                content, column=find_column(content.value_columns, options.column)
            )
        if options.table not in (None, content.kind):
            raise InputError(
                f"This format holds a {content.kind}, and cannot be read as {options.table}."
            )
        said = (
            options.values == "intensity"
            if options.values
            else content.intensities or is_intensity(unit or "")
        )
        content = updated(content, unit=unit or None, intensities=said, quantity=options.quantity)
    else:
        quantity = options.quantity or content.quantity
        content = replace(content, unit=unit or content.unit, quantity=quantity)
    stated = imported.content.unit or (
        unit_in(content.value_column) if isinstance(content, Table) else ""
    )
    if unit and known_unit(stated) not in ("", unit) and not imported.unit_is_guess:
        notes.append(UNIT_OVERRULED(stated=stated, unit=unit))
    lines: dict[str, list[int]] = {}
    for item in imported.left_out:
        if item.reason != COMMENT:
            lines.setdefault(item.reason, []).append(item.line)
    if lines:
        parts = [
            f"line {listed(year_runs(numbers))} ({reason})" for reason, numbers in lines.items()
        ]
        subject = Subject.of("line", sorted(n for numbers in lines.values() for n in numbers))
        notes.append(LINES_LEFT_OUT(subject, lines="; ".join(parts)))
    return replace(
        imported,
        content=content,
        notes=tuple(notes),
        unit_is_guess=imported.unit_is_guess and not unit,
    )


def unit_of(imported: Imported) -> str:
    content = imported.content
    return content.value_unit if isinstance(content, Table) else content.unit
