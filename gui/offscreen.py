"""The two commands that draw without a window: `report` and `self-test`."""

import gc
from argparse import Namespace
from pathlib import Path

from engine.cli import refuse_overwriting
from engine.cli.arguments import SELF_TEST
from engine.cli.commands import report_from
from engine.core.errors import InputError
from engine.present.export import SUFFIXES, export_findings
from engine.present.findings import Findings
from engine.present.report import Report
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
        save_chart(report.answer.charts[0], path)


def run(args: Namespace) -> int:
    application()
    # See gui.app.Collector. These commands are short, so nothing needs collecting.
    gc.disable()
    if args.command == SELF_TEST:
        from gui.self_test import self_test

        return self_test()
    output = Path(args.output)
    if output.suffix.lower() not in REPORT_SUFFIXES:
        raise InputError(f"The report’s name must end in {', '.join(REPORT_SUFFIXES)}.")
    refuse_overwriting(output, args.files)
    report = report_from(args)
    write_report(report, output)
    print(f"{report.answer.headline}\nSaved {output}")
    return 0
