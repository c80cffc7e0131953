"""A study as an item of the project, and the `simulate` command."""

from collections.abc import Callable, Mapping
from typing import Any

import msgspec

from engine.analyses.analysis import Analysis, Command, Inputs
from engine.analyses.study.findings import about_notes, study_findings
from engine.analyses.study.flags import STUDY_OPTIONS, study_from_flags
from engine.analyses.study.plan import plan_study
from engine.analyses.study.ranking import lead_quantity, ranking
from engine.analyses.study.settings import StudyResult, StudySettings
from engine.core.notes import Note
from engine.core.progress import current_handle
from engine.present.findings import Findings
from engine.stats.distributions import distribution_named
from engine.stats.estimators import estimator_named
from engine.stats.intervals import DEFAULT, interval_named


class StudyAnalysis(Analysis[StudySettings, StudyResult]):
    key, title = "study", "Study"
    about = "Judges estimators and intervals by simulation"
    settings_type, stored_result = StudySettings, StudyResult
    options = STUDY_OPTIONS
    command = Command(
        "simulate", "judge estimators and intervals by Monte Carlo", fits=False, threads=True
    )
    place, reads = "item", "nothing"
    report_charts = None

    def from_flags(self, given: Mapping[str, Any], saved: StudySettings) -> StudySettings:
        return study_from_flags(given)

    def check(self, settings: StudySettings, result: StudyResult | None) -> None:
        for run in (settings, result.settings) if result else (settings,):
            for name in (run.distribution, *run.fitted):
                distribution_named(name)
            for method in run.methods:
                estimator_named(method)
            if run.interval != DEFAULT:
                interval_named(run.interval)
        for summary in result.summaries if result else ():
            distribution_named(summary.distribution or settings.distribution)
            estimator_named(summary.method)
            interval_named(summary.interval)

    def compute(
        self, inputs: Inputs, settings: StudySettings, show: Callable[[StudyResult], None]
    ) -> StudyResult:
        # It loads Qt for its threads, which no other command needs.
        from engine.analyses.study.run import run_study

        return run_study(plan_study(settings), current_handle(), inputs.threads, show)

    def findings(self, result: StudyResult, inputs: Inputs) -> Findings:
        return study_findings(result)

    def json_notes(self, result: StudyResult, inputs: Inputs) -> tuple[Note, ...]:
        return (*about_notes(result.settings), *result.notes)

    def to_json(self, result: StudyResult, inputs: Inputs) -> dict[str, Any]:
        best = next(iter(ranking(result.summaries, lead_quantity(result.summaries))), None)
        return {
            "seconds": result.seconds,
            "best": best
            and {"distribution": best[0] or result.settings.distribution, "method": best[1]},
            "settings": msgspec.to_builtins(result.settings),
            "results": [msgspec.structs.asdict(summary) for summary in result.summaries],
        }


STUDY = StudyAnalysis()
