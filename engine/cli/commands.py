"""Runs a command's analysis on its files."""

from argparse import Namespace
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from msgspec import structs

from engine.analyses.analysis import Analysis, Command, Inputs
from engine.analyses.outcome import run
from engine.analyses.report import build_report
from engine.cli.arguments import REPORT, commands, reported
from engine.cli.inputs import NamedFile, options_given
from engine.core.errors import InputError
from engine.data.dataset import Dataset
from engine.present.findings import Findings
from engine.present.report import Report


@dataclass(frozen=True)
class Output:
    """``failure`` is the message for a batch in which some files had no result."""

    json: dict[str, Any]
    findings: tuple[Findings, ...]
    failure: str = ""


@dataclass(frozen=True)
class _Call:
    command: Command
    analysis: Analysis[Any, Any]
    args: Namespace

    def on(self, datasets: tuple[Dataset, ...]) -> Output:
        analysis, args = self.analysis, self.args
        given = options_given(args, analysis)
        if self.command.fits and args.method:
            given.setdefault("method", args.method)
        is_saved = analysis.reads == "one"
        saved = analysis.settings_of(datasets[0]) if is_saved else analysis.settings_type()
        inputs = Inputs(
            datasets, draws=False, threads=args.threads if self.command.threads else None
        )
        outcome = run(analysis, inputs, analysis.from_flags(given, saved))
        return Output(outcome.to_json(), (outcome.findings,))

    def read(self, file: NamedFile) -> Dataset:
        """A command works out only the fits that it was asked for."""
        dataset = file.dataset(self.args, self.command)
        if self.command.fits and self.args.recommended:
            return dataset
        return structs.replace(dataset, fits=dataset.fits[:1])

    def on_file(self, name: str) -> Output:
        file = NamedFile(Path(name))
        with file.naming():
            return self.on((self.read(file),))

    def on_each(self, names: list[str]) -> Output:
        """A batch, in which a file that fails does not stop the others."""
        results, findings, failures = [], [], []
        for name in names:
            try:
                one = self.on_file(name)
            except InputError as error:
                failures.append(str(error))
                results.append({"file": name, "error": str(error)})
            else:
                results.append({"file": name} | one.json)
                findings += [replace(f, headline=f"{name}: {f.headline}") for f in one.findings]
        return Output({"results": results}, tuple(findings), "\n".join(failures))

    def on_all(self, names: list[str]) -> Output:
        datasets = []
        for file in (NamedFile(Path(name)) for name in names):
            with file.naming():
                datasets.append(self.read(file))
        return self.on(tuple(datasets))


def run_command(args: Namespace) -> Output:
    call = next(
        _Call(command, analysis, args)
        for command, analysis in commands()[args.command]
        if not command.variant or command.variant[1] == args.variant
    )
    if call.analysis.reads != "one":
        return call.on_all(getattr(args, "files", []))
    return call.on_file(args.files[0]) if len(args.files) == 1 else call.on_each(args.files)


def report_from(args: Namespace) -> Report:
    file = NamedFile(Path(args.files[0]))
    with file.naming():
        dataset = file.dataset(args, REPORT)
        for analysis in reported():
            settings = analysis.from_flags(
                options_given(args, analysis), analysis.settings_of(dataset)
            )
            dataset = analysis.saved_in(dataset, settings)
        return build_report(dataset, 0)
