"""The registry of analyses, in the order of their tabs, menu entries and report sections."""

from typing import Any

from engine.analyses.analysis import Analysis
from engine.analyses.compare.analysis import METHODS, MODELS
from engine.analyses.fit.analysis import FIT
from engine.analyses.idf.analysis import IDF
from engine.analyses.record.analysis import RECORD
from engine.analyses.region.analysis import REGION
from engine.analyses.screening.analysis import SCREENING
from engine.analyses.storm.analysis import STORM
from engine.analyses.study.analysis import STUDY
from engine.analyses.trend.analysis import TREND
from engine.analyses.weights.analysis import WEIGHTS
from engine.data.dataset import Dataset

ANALYSES: dict[str, Analysis[Any, Any]] = {}


def register(analysis: Analysis[Any, Any]) -> None:
    if analysis.key in ANALYSES:
        raise ValueError(f"Two analyses have the key {analysis.key}")
    ANALYSES[analysis.key] = analysis


def placed(place: str) -> list[Analysis[Any, Any]]:
    return [analysis for analysis in ANALYSES.values() if analysis.place == place]


def tabs_for(dataset: Dataset) -> list[Analysis[Any, Any]]:
    return [analysis for analysis in placed("tab") if not analysis.why_not_offered(dataset)]


for _analysis in (
    RECORD,
    FIT,
    SCREENING,
    TREND,
    MODELS,
    METHODS,
    IDF,
    STORM,
    WEIGHTS,
    REGION,
    STUDY,
):
    register(_analysis)
