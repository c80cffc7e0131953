"""What each headless command does. Each returns its JSON object and the same result as findings."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
from msgspec import structs

from engine.analyses.compare.comparison import compare_distributions, compare_methods
from engine.analyses.compare.findings import method_findings, model_findings
from engine.analyses.fit.curve import curve_of
from engine.analyses.fit.findings import fit_findings
from engine.analyses.fit.fitting import fit_record
from engine.analyses.idf.curves import idf as idf_of
from engine.analyses.idf.findings import idf_findings
from engine.analyses.pages import design_answer
from engine.analyses.record.findings import maxima_findings
from engine.analyses.report import data_sheet
from engine.analyses.screening.checks import screen
from engine.analyses.screening.findings import screening_findings
from engine.analyses.study.designs import own_size
from engine.analyses.study.findings import ABOUT_STUDY, study_findings
from engine.analyses.study.plan import plan_study
from engine.analyses.study.presets import presets
from engine.analyses.study.settings import Design, StudySettings
from engine.analyses.weights.findings import all_schemes, weights_findings
from engine.cli.inputs import Source, counts, numbers
from engine.core.arrays import finite
from engine.core.errors import InputError
from engine.core.lists import count_list
from engine.core.notes import notes_json
from engine.core.progress import Handle
from engine.core.value import updated
from engine.core.words import counted
from engine.data.dataset import Dataset
from engine.data.derived import notes_on
from engine.data.tables import read_record
from engine.data.tables.series import listed_years
from engine.data.timeseries.maxima import annual_maxima
from engine.present.findings import Findings
from engine.stats.estimators.linear import LinearWeights, linear_weights
from engine.stats.rarity import rarity


@dataclass(frozen=True)
class Output:
    """``failure`` is the message for a batch in which some files had no result."""

    json: dict[str, Any]
    findings: tuple[Findings, ...]
    failure: str = ""


def _with_notes(dataset: Dataset, json: dict[str, Any], findings: Findings) -> Output:
    """Add what was done in reading the file to a result's own warnings."""
    more = [note for note in notes_on(dataset) if note.to_json() not in json["notes"]]
    for key, added in notes_json(more).items():
        json[key] += added
    return Output(json, (replace(findings, notes=(*findings.notes, *more)),))


def _on_file(
    work: Callable[[Dataset, Namespace], Output], one_column: bool = True
) -> Callable[[Namespace], Output]:
    def command(args: Namespace) -> Output:
        source = Source(Path(args.files[0]))
        with source.naming():
            return work(source.dataset(args, one_column), args)

    return command


def _fit_one(dataset: Dataset, args: Namespace) -> Output:
    fit = fit_record(read_record(dataset.table), dataset.fits[0])
    json, findings = fit.to_json(), fit_findings({0: fit}, 0, dataset.leads_with == "periods", None)
    if dataset.storm is not None:
        json["storm"] = dict(vars(rarity(curve_of(fit), dataset.storm, dataset.design_life)))
        del json["storm"]["has_interval"]
    if dataset.storm is not None or args.design_life is not None:
        findings = replace(findings, detail=f"{findings.detail} {design_answer(dataset, fit)}")
    return _with_notes(dataset, json, findings)


def fit(args: Namespace) -> Output:
    """Several files are a batch: one that fails does not stop the others."""
    if len(args.files) == 1:
        return _on_file(_fit_one)(args)
    results, findings, failures = [], [], []
    for name in args.files:
        try:
            one = _on_file(_fit_one)(Namespace(**vars(args) | {"files": [name]}))
        except InputError as error:
            failures.append(str(error))
            results.append({"file": name, "error": str(error)})
        else:
            results.append({"file": name} | one.json)
            findings.append(
                replace(one.findings[0], headline=f"{name}: {one.findings[0].headline}")
            )
    return Output({"results": results}, tuple(findings), "\n".join(failures))


def _maxima(dataset: Dataset, args: Namespace) -> Output:
    table = dataset.table
    if table.kind != "series":
        raise InputError(f"This is a table of {table.kind}, not a series or a daily record.")
    record, years = read_record(table), listed_years(table)
    json: dict[str, Any] = {
        "unit": record.unit or None,
        "column": table.value_column,
        "years": years,
        "dropped": [],
    }
    findings = Findings(
        counted(len(years), "peak" if table.peaks else "year"),
        dataset.source,
        (
            data_sheet(
                table,
                [
                    "year",
                    table.value_column,
                    table.annotation("status"),
                    table.annotation("bound"),
                    "note",
                ],
            ),
        ),
    )
    notes = list(record.notes)
    if dataset.origin and not table.peaks:
        maxima = annual_maxima(dataset.origin.record.unpacked(), dataset.origin.derivation)
        complete = dict(zip(maxima.years.tolist(), maxima.complete.tolist(), strict=True))
        values = maxima.values[table.value_columns.index(table.value_column) % len(maxima.values)]
        taken = {year["year"] for year in years if year["status"] != "excluded"}
        json["years"] = [
            year | {"complete": complete.get(year["year"])}
            for year in years
            if year["year"] in taken
        ]
        json["dropped"] = [
            {
                "year": int(maxima.years[i]),
                "value": finite(values[i]),
                "complete": float(maxima.complete[i]),
            }
            for i in np.flatnonzero(~maxima.kept)
            if maxima.years[i] not in taken
        ]
        findings = replace(maxima_findings(maxima, charts=False), notes=())
    return _with_notes(dataset, json | notes_json(notes), replace(findings, notes=tuple(notes)))


def _idf(dataset: Dataset, args: Namespace) -> Output:
    result = idf_of(dataset.table, dataset.fits[0])
    return _with_notes(dataset, result.to_json(), idf_findings(result))


def _compare(dataset: Dataset, args: Namespace) -> Output:
    record, by_period = read_record(dataset.table), dataset.leads_with == "periods"
    if args.by == "method":
        result = compare_methods(record, dataset.fits[0])
        return _with_notes(dataset, result.to_json(), method_findings(result, None, by_period))
    result = compare_distributions(record, dataset.fits[0], args.method)
    return _with_notes(dataset, result.to_json(), model_findings(result, None, by_period))


def _check(dataset: Dataset, args: Namespace) -> Output:
    screening = screen(read_record(dataset.table), dataset.fits[0])
    return _with_notes(dataset, screening.to_json(), screening_findings(screening, None))


def _weights_json(scheme: LinearWeights) -> dict[str, Any]:
    json: dict[str, Any] = {"removed": list(scheme.removed)}
    for name, values, errors_name, errors in (
        ("blie", scheme.blie, "mse", scheme.blie_mse),
        ("blue", scheme.blue, "blue_mse", scheme.blue_mse),
    ):
        json[name] = {"location": values[0].tolist(), "scale": values[1].tolist()}
        (location, cross), (_, scale) = errors.tolist()
        json[errors_name] = {
            "location": location,
            "cross": cross,
            "scale": scale,
        }
    return json


def weights(args: Namespace) -> Output:
    wanted = [count_list(args.removed, "--removed")] if args.all is None else all_schemes(args.all)
    schemes = [linear_weights(removed, args.dist) for removed in wanted]
    json = (
        _weights_json(schemes[0])
        if args.all is None
        else {"schemes": list(map(_weights_json, schemes))}
    )
    return Output({"distribution": args.dist} | json, (weights_findings(schemes, args.dist),))


def _design(args: Namespace) -> Design | None:
    inspect, removed = numbers(args, "inspect"), counts(args, "removed")
    removing = removed or args.remove_fractions or args.entered
    kinds: dict[Design, object] = {
        Design("fixed_time"): args.censor_at is not None or args.censored_share is not None,
        Design("spurious"): args.spurious is not None,
        Design("staggered"): args.follow,
        Design("intervals"): removing
        and (inspect or not removed or args.remove_fractions or args.entered),
        Design("progressive"): removed is not None and not inspect,
        Design("grouped"): inspect is not None and not (removing or args.follow),
    }
    chosen = [design for design, given in kinds.items() if given]
    if len(chosen) > 1:
        raise InputError("These flags describe more than one design; give those of one.")
    return next(
        (
            updated(
                design,
                removed=removed,
                inspect=inspect,
                remove_fractions=numbers(args, "remove_fractions"),
                entered=counts(args, "entered"),
                start=args.start,
                follow=counts(args, "follow"),
                censor_at=args.censor_at,
                censored_share=args.censored_share,
                spurious_value=args.spurious,
            )
            for design in chosen
        ),
        None,
    )


def simulate(args: Namespace) -> Output:
    from engine.analyses.study.run import run_study

    if args.preset not in (None, *presets()):
        raise InputError(f"“{args.preset}” is not a preset. Choose from {', '.join(presets())}.")
    design = _design(args)
    implied = own_size(design) if design else None
    if not (args.n or implied or args.preset):
        raise InputError("Give the sample size with -n.")
    settings = updated(
        presets()[args.preset].settings if args.preset else StudySettings(),
        distribution=args.dist,
        location=args.location,
        scale=args.scale,
        shape=args.shape,
        sizes=count_list(args.n, "-n") if args.n else implied and (implied,),
        designs=design and (design,),
        methods=args.methods and tuple(args.methods.replace(",", " ").split()),
        replicates=args.replicates,
        seed=args.seed,
        periods=numbers(args, "periods"),
        interval=args.interval,
        level=args.level,
        minima=args.tail and args.tail == "lower",
    )
    result = run_study(plan_study(settings), Handle(), args.threads)
    if args.preset:
        result = structs.replace(
            result, notes=(ABOUT_STUDY(about=presets()[args.preset].about), *result.notes)
        )
    rows = [structs.asdict(summary) for summary in result.summaries]
    json = {"seconds": result.seconds, "settings": msgspec.to_builtins(settings), "results": rows}
    return Output(json | notes_json(result.notes), (study_findings(result),))


HEADLESS: dict[str, Callable[[Namespace], Output]] = {
    "fit": fit,
    "weights": weights,
    "simulate": simulate,
    "maxima": _on_file(_maxima),
    "idf": _on_file(_idf, one_column=False),
    "compare": _on_file(_compare),
    "check": _on_file(_check),
}
