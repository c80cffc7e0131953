"""From a command's arguments to the data set and the settings that they describe."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from engine.analyses.idf.curves import duration_columns
from engine.core.errors import InputError
from engine.core.lists import count_list, number_list
from engine.core.notes import Note
from engine.data.dataset import Dataset
from engine.data.files.dates import month_number
from engine.data.files.headers import find_column
from engine.data.files.importing import import_file, unit_of
from engine.data.files.notes import NO_UNIT, UNIT_GUESSED
from engine.data.files.options import AmbiguityError, ImportOptions
from engine.data.loading import dataset_from, edit_notes, rederived
from engine.data.tables import Table, read_record
from engine.data.tables.cells import parse_number
from engine.data.tables.grouping import grouped, midway_edges
from engine.data.tables.table import Peaks
from engine.data.tables.units import duration_text, parse_durations
from engine.data.timeseries.maxima import WHY_TOO_FEW
from engine.data.timeseries.record import Timeseries
from engine.data.timeseries.windows import Derivation, usual_durations
from engine.project import file as project_file
from engine.stats.empirical import PLOTTING_POSITIONS
from engine.stats.intervals import DEFAULT
from engine.stats.settings import FitSettings

S = TypeVar("S", bound=Struct)


def updated(value: S, **changes: Any) -> S:
    """With the changes that are not None: a flag that was not given changes nothing."""
    return replace(value, **{name: new for name, new in changes.items() if new is not None})


def numbers(args: Namespace, name: str) -> tuple[float, ...] | None:
    text = getattr(args, name, None)
    return None if text is None else number_list(text, f"--{name.replace('_', '-')}")


def counts(args: Namespace, name: str) -> tuple[int, ...] | None:
    text = getattr(args, name, None)
    return None if text is None else count_list(text, f"--{name.replace('_', '-')}")


def _month(text: str) -> int:
    if (month := month_number(text)) is None:
        raise InputError(f"“{text}” is not a month. Give its number or its name.")
    return month


def _derivation(args: Namespace, base: Derivation) -> Derivation:
    first = None if args.year_start is None else _month(args.year_start)
    months = None
    if args.season is not None:
        start, _, end = args.season.partition("-")
        first = _month(start)
        months = (_month(end or start) - first) % 12 + 1
    return updated(
        base,
        durations=None if args.duration is None else parse_durations(args.duration),
        year_start=first,
        season_months=months,
        min_complete=args.min_complete,
        keep_years=counts(args, "keep_years"),
        minima=args.tail and args.tail == "lower",
        threshold=args.threshold,
        separation_hours=args.separation,
    )


def _settings(args: Namespace, base: FitSettings) -> FitSettings:
    if not hasattr(args, "dist"):
        return base
    settings = updated(
        base,
        distribution=args.dist,
        method=args.method,
        interval=args.interval,
        level=args.level,
        seed=args.seed,
        periods=numbers(args, "periods"),
        percentiles=numbers(args, "percentiles"),
    )
    settings.validate()
    return replace(settings, interval=None) if settings.interval == DEFAULT else settings


def _from_project(path: Path, args: Namespace) -> Dataset:
    datasets = project_file.load(path)[0].datasets
    names = [dataset.name for dataset in datasets]
    if not datasets:
        raise InputError("The project has no data sets.")
    wanted = args.dataset or "1" * (len(datasets) == 1)
    if wanted in names:
        dataset = datasets[names.index(wanted)]
    elif wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(datasets):
        dataset = datasets[int(wanted) - 1]
    else:
        cause = (
            f"The project has no data set “{wanted}”."
            if wanted
            else "The project has several data sets."
        )
        raise AmbiguityError(cause, "dataset", names)
    if (
        dataset.origin
        and (changed := _derivation(args, dataset.origin.derivation)) != dataset.origin.derivation
    ):
        dataset = rederived(dataset, changed)
    table = dataset.table
    column = find_column(table.value_columns, args.column) if args.column else table.value_column
    return replace(
        dataset,
        table=updated(table, unit=args.unit, column=column if table.value_columns else None),
    )


def _as_peaks(table: Table, args: Namespace) -> Table:
    """A plain list of values, of which those over the threshold are the peaks."""
    if table.kind != "series" or not (args.record_years or 0) > 0:
        raise InputError(
            "--threshold needs a daily record with dates, or a list of values and --record-years."
        )
    read_record(table)
    cells = table.cells(table.value_column)
    below = [row for row, cell in enumerate(cells) if not parse_number(cell) > args.threshold]
    if len(below) == len(cells):
        raise InputError(f"Nothing exceeds the threshold {args.threshold:g}.")
    edits = [(row, table.value_column, "") for row in below]
    return replace(table.with_cells(edits), peaks=Peaks(args.threshold, args.record_years))


def _listed_table(table: Table, args: Namespace) -> Table:
    """Apply the flags for deriving to a table that needs no deriving, or refuse them."""
    for flag in ("year_start", "season", "keep_years", "separation"):
        if getattr(args, flag) is not None:
            raise InputError(
                f"--{flag.replace('_', '-')} is for daily and sub-daily records, and this file is "
                "not one."
            )
    if args.duration is not None:
        if not (columns := duration_columns(table)):
            raise InputError(
                "--duration needs a daily or sub-daily record, or columns named for durations."
            )
        wanted = parse_durations(args.duration)
        if missing := [duration_text(minutes) for minutes in wanted if minutes not in columns]:
            raise AmbiguityError(
                f"The file has no maxima for {missing[0]}.",
                "duration",
                [duration_text(m) for m in columns],
            )
        unwanted = set(table.value_columns) - {columns[minutes] for minutes in wanted}
        kept = tuple(column for column in table.columns if column.name not in unwanted)
        table = replace(table, columns=kept, column="")
    table = updated(table, minima=args.tail and args.tail == "lower")
    return table if args.threshold is None else _as_peaks(table, args)


@dataclass
class Source:
    """A file named on the command line. Errors raised inside `naming` name it and its lines."""

    path: Path
    lines: Sequence[int] = ()
    notes: Sequence[Note] = ()

    @contextmanager
    def naming(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            more = f" {len(error.others) - 1} more cells have problems." * (len(error.others) > 1)
            why = " ".join(note.text("command") for note in self.notes if note.kind in WHY_TOO_FEW)
            raise InputError(
                f"{self.path}: {error.describe(self.lines)}{more} {why}".strip()
            ) from None

    def _from_file(self, args: Namespace) -> Dataset:
        imported = import_file(
            self.path,
            ImportOptions(**{f.name: getattr(args, f.name) for f in fields(ImportOptions)}),
        )
        self.lines, derivation = imported.lines, _derivation(args, Derivation())
        if isinstance(record := imported.content, Timeseries) and args.command == "idf":
            derivation = replace(
                derivation, durations=derivation.durations or usual_durations(record)
            )
        dataset = dataset_from(imported, self.path, derivation)
        notes = list(dataset.notes)
        if imported.unit_is_guess:
            notes.append(UNIT_GUESSED(unit=unit_of(imported)))
        elif not unit_of(imported) and dataset.table.kind == "series":
            notes.append(NO_UNIT())
        fit = FitSettings("gpd" if args.threshold is not None else "gumbel_max")
        return replace(dataset, fits=(fit,), notes=tuple(notes))

    def dataset(self, args: Namespace, one_column: bool = True) -> Dataset:
        is_project = project_file.looks_like_project(self.path)
        dataset = _from_project(self.path, args) if is_project else self._from_file(args)
        if args.record_years is not None and (dataset.origin or args.threshold is None):
            raise InputError("--record-years goes with --threshold and a plain list of peaks.")
        table = dataset.table if dataset.origin else _listed_table(dataset.table, args)
        self.notes = dataset.origin.notes if dataset.origin else ()
        if one_column and len(table.value_columns) > 1 and not table.column:
            option = "duration" if dataset.origin else "column"
            raise AmbiguityError(
                "There are several columns of values.", option, table.value_columns
            )
        notes = (*dataset.notes, *edit_notes(dataset)) if is_project else dataset.notes
        if (edges := getattr(args, "group", None)) is not None:
            record = read_record(table)
            table, more = grouped(
                record,
                midway_edges(record) if edges == "midway" else np.array(numbers(args, "group")),
            )
            notes, self.lines = (*notes, *record.notes, *more), ()
        position = getattr(args, "plotting_position", None)
        if position not in (None, *PLOTTING_POSITIONS):
            raise InputError(
                f"“{position}” is not a plotting position. Choose from "
                f"{', '.join(PLOTTING_POSITIONS)}."
            )
        life = getattr(args, "design_life", None)
        if life is not None and not 0 < life < np.inf:
            raise InputError("A design life is more than 0 years.")
        return updated(
            dataset,
            table=table,
            notes=notes,
            fits=(_settings(args, dataset.fits[0]), *dataset.fits[1:]),
            plotting_position=position,
            storm=getattr(args, "storm", None),
            design_life=life,
            wording="periods"
            if getattr(args, "periods", None) or (edges and dataset.leads_with == "periods")
            else None,
        )
