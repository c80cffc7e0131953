"""From a data set to each page of findings. These are the functions that the window's jobs run."""

from collections.abc import Callable
from dataclasses import dataclass, field

from msgspec.structs import replace

from engine.analyses.compare.comparison import Comparison, compare_distributions, compare_methods
from engine.analyses.compare.findings import method_findings, model_findings
from engine.analyses.fit.curve import curve_of
from engine.analyses.fit.findings import fit_findings
from engine.analyses.fit.fitting import estimate, with_intervals
from engine.analyses.fit.result import Fit
from engine.analyses.idf.curves import idf
from engine.analyses.idf.findings import idf_findings
from engine.analyses.record.findings import maxima_findings, threshold_findings
from engine.analyses.record.threshold import scan_thresholds
from engine.analyses.screening.checks import Screening, screen
from engine.analyses.screening.findings import screening_findings
from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.core.notes import note_kind
from engine.core.progress import Handle
from engine.data.dataset import Dataset
from engine.data.derived import notes_on
from engine.data.tables import read_record
from engine.data.tables.durations import duration_columns
from engine.data.tables.units import duration_in
from engine.data.timeseries.maxima import annual_maxima
from engine.data.timeseries.peaks import Exceedances
from engine.present.curve_text import rarity_text, risk_text
from engine.present.data_layers import DataView
from engine.present.findings import Findings
from engine.stats.rarity import rarity

FIT_NOT_SHOWN = note_kind("fit_not_shown", "caution", "{fit} is not shown. {why}")


@dataclass(frozen=True, eq=False)
class FitPage:
    """``problem`` is why the lead fit has no result; the rest then holds what could be had."""

    findings: Findings | None
    problem: InputError | None = None
    fits: dict[int, Fit] = field(default_factory=dict)
    derived: dict[str, Array] = field(default_factory=dict)
    design_answer: str = ""
    pending: bool = False


def view_of(dataset: Dataset) -> DataView:
    record = read_record(dataset.table)
    if not record.observations.n:
        raise InputError("The table has no values yet. Type or paste some, or open a file.")
    return DataView(record, dataset.plotting_position)


def design_answer(dataset: Dataset, fit: Fit) -> str:
    """How rare the user's storm is; or, with none given, the risk that the design value carries."""
    curve, life = curve_of(fit), dataset.design_life
    if dataset.storm is None:
        return risk_text(curve, life)
    try:
        return rarity_text(curve, rarity(curve, dataset.storm, life))
    except InputError as error:
        return error.for_window


def fit_page(dataset: Dataset, lead: int, handle: Handle) -> FitPage:
    """The estimates go out through the handle at once, and the result adds their intervals."""
    data = view_of(dataset)
    derived, by_period = data.derived_columns(), dataset.leads_with == "periods"
    fits, notes = {}, list(notes_on(dataset))
    for index, settings in enumerate(dataset.fits):
        try:
            fits[index] = estimate(data.record, settings)
        except InputError as error:
            if index == lead:
                return FitPage(None, error, derived=derived)
            notes.insert(0, FIT_NOT_SHOWN(fit=settings.label, why=error.message))
    handle.partial(
        FitPage(fit_findings(fits, lead, by_period, data, notes), None, fits, derived, pending=True)
    )
    fits = {index: with_intervals(fit, band=index == lead) for index, fit in fits.items()}
    findings = fit_findings(fits, lead, by_period, data, notes)
    return FitPage(findings, None, fits, derived, design_answer(dataset, fits[lead]) * by_period)


Page = tuple[Findings, Screening | Comparison | None]
"""Findings, with the result behind them where the user can act on it."""


def screening_page(dataset: Dataset, lead: int) -> Page:
    data = view_of(dataset)
    screening = screen(data.record, dataset.fits[lead])
    return screening_findings(screening, data), screening


def models_page(dataset: Dataset, lead: int) -> Page:
    data = view_of(dataset)
    comparison = compare_distributions(data.record, dataset.fits[lead])
    return model_findings(comparison, data, dataset.leads_with == "periods"), comparison


def methods_page(dataset: Dataset, lead: int) -> Page:
    data = view_of(dataset)
    comparison = compare_methods(data.record, dataset.fits[lead])
    return method_findings(comparison, data, dataset.leads_with == "periods"), comparison


def idf_page(dataset: Dataset, lead: int) -> Page:
    return idf_findings(idf(dataset.table, dataset.fits[lead])), None


def record_page(dataset: Dataset, lead: int) -> Page:
    assert dataset.origin is not None
    record, derivation = dataset.origin.record.unpacked(), dataset.origin.derivation
    if derivation.threshold is not None:
        exceedances = Exceedances.of(record, derivation)
        return threshold_findings(
            exceedances, scan_thresholds(exceedances), derivation.threshold
        ), None
    # Years that the user has since taken back in are no longer shown as dropped.
    table = dataset.table
    rows = zip(table.cells("year"), table.cells(table.annotation("status")), strict=True)
    kept = tuple(int(year) for year, status in rows if year.isdecimal() and status != "excluded")
    maxima = annual_maxima(record, replace(derivation, keep_years=kept))
    return maxima_findings(maxima, round(duration_in(table.value_column) or 0)), None


@dataclass(frozen=True)
class PageKind:
    title: str
    about: str
    applies: Callable[[Dataset], bool]
    make: Callable[[Dataset, int], Page]


PAGES = {
    "screening": PageKind(
        "Screening",
        "Trend, change point, serial correlation and outliers",
        lambda dataset: dataset.table.kind == "series" and not dataset.table.peaks,
        screening_page,
    ),
    "models": PageKind(
        "Compare models",
        "Every distribution, and how far the answer moves between them",
        lambda dataset: not dataset.table.peaks,
        models_page,
    ),
    "methods": PageKind(
        "Compare methods",
        "Every estimator that applies to this table",
        lambda dataset: True,
        methods_page,
    ),
    "idf": PageKind(
        "IDF",
        "Intensity and depth for every duration",
        lambda dataset: len(duration_columns(dataset.table)) > 1,
        idf_page,
    ),
    "record": PageKind(
        "Record",
        "The daily or sub-daily record, with what was taken from it",
        lambda dataset: dataset.origin is not None,
        record_page,
    ),
}
