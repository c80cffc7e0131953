"""The IDF tab and the `idf` command."""

from collections.abc import Callable
from typing import Any

from engine.analyses.analysis import Analysis, Command, Inputs, NoSettings
from engine.analyses.idf.curves import Idf, idf, why_no_curves
from engine.analyses.idf.findings import idf_findings
from engine.data.dataset import Dataset
from engine.present.findings import Findings


class IdfAnalysis(Analysis[NoSettings, Idf]):
    key, title = "idf", "IDF"
    about = "Intensity and depth for every duration"
    settings_type = NoSettings
    command = Command("idf", "intensity-duration-frequency tables", all_durations=True)
    report_charts = 2

    def obstacle(self, dataset: Dataset) -> str | None:
        return why_no_curves(dataset.table)

    def compute(self, inputs: Inputs, settings: NoSettings, show: Callable[[Idf], None]) -> Idf:
        return idf(inputs.dataset.table, inputs.fit)

    def findings(self, result: Idf, inputs: Inputs) -> Findings:
        return idf_findings(result)

    def to_json(self, result: Idf, inputs: Inputs) -> dict[str, Any]:
        return result.to_json()


IDF = IdfAnalysis()
