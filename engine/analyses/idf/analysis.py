"""The IDF tab and the `idf` command."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

from engine.analyses.analysis import Analysis, Command, Inputs, NoSettings
from engine.analyses.fit.gumbel_caution import gumbel_cautions
from engine.analyses.idf.curves import Idf, idf, why_no_curves
from engine.analyses.idf.findings import idf_findings
from engine.core.notes import Note, Subject
from engine.data.dataset import Dataset
from engine.data.tables.units import duration_text
from engine.present.findings import Findings


def _widest_gap(dataset: Dataset, curves: Idf) -> list[Note]:
    """Of the durations whose Gumbel design value lies well under the recommended one, the worst."""
    notes = [
        note.within(Subject("duration", (duration_text(minutes),)))
        for minutes, fit in zip(curves.minutes, curves.fits, strict=True)
        for note in gumbel_cautions(dataset, fit)
    ]
    return sorted(notes, key=lambda note: cast(float, note.arguments["gap"]))[-1:]


class IdfAnalysis(Analysis[NoSettings, Idf]):
    key, title = "idf", "IDF"
    about = "Intensity and depth for every duration"
    settings_type = NoSettings
    command = Command("idf", "intensity-duration-frequency tables", all_durations=True)
    report_charts = 2

    def obstacle(self, dataset: Dataset) -> str | None:
        return why_no_curves(dataset.table)

    def compute(self, inputs: Inputs, settings: NoSettings, show: Callable[[Idf], None]) -> Idf:
        curves = idf(inputs.dataset.table, inputs.fit)
        return replace(curves, notes=(*curves.notes, *_widest_gap(inputs.dataset, curves)))

    def findings(self, result: Idf, inputs: Inputs) -> Findings:
        return idf_findings(result)

    def to_json(self, result: Idf, inputs: Inputs) -> dict[str, Any]:
        return result.to_json()


IDF = IdfAnalysis()
