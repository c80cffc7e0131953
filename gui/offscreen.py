"""The two commands that draw without a window: `report` and `self-test`."""

import gc
from argparse import Namespace
from pathlib import Path

from engine.analyses.report import Report, build_report
from engine.cli import refuse_overwriting
from engine.cli.inputs import Source
from engine.core.errors import InputError
from engine.present.export import SUFFIXES, export_findings
from engine.present.findings import Findings
from gui.app import application
from gui.output.charts import save_chart
from gui.output.report import save_report

REPORT_SUFFIXES = (".pdf", *SUFFIXES, ".png", ".svg")


def write_report(report: Report, path: Path) -> None:
    """The whole report, its tables or its main plot, by the file's ending."""
    kind = path.suffix.lower()
    if kind == ".pdf":
        save_report(report, path)
    elif kind in SUFFIXES:
        title = Findings(report.title, report.stamp)
        export_findings([title, *(s.findings for s in report.sections)], path, "command")
    else:
        save_chart(report.sections[0].findings.charts[0], path)


def run(args: Namespace) -> int:
    application()
    # See gui.app.Collector. These commands are short, so nothing needs collecting.
    gc.disable()
    if args.command == "self-test":
        from gui.self_test import self_test

        return self_test()
    output, source = Path(args.output), Source(Path(args.files[0]))
    if output.suffix.lower() not in REPORT_SUFFIXES:
        raise InputError(f"The report’s name must end in {', '.join(REPORT_SUFFIXES)}.")
    refuse_overwriting(output, args.files)
    with source.naming():
        report = build_report(source.dataset(args), 0)
    write_report(report, output)
    print(f"{report.sections[0].findings.headline}\nSaved {output}")
    return 0
