"""The command line's grammar. It imports nothing heavy, so that --help is instant."""

import argparse
import re
from typing import Any, NoReturn

from engine.core.errors import InputError
from engine.version import __version__

COMMANDS = (
    "fit",
    "weights",
    "simulate",
    "maxima",
    "idf",
    "compare",
    "check",
    "report",
    "self-test",
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **kwargs: Any) -> None:
        # An abbreviation that works today would break when a later flag shares its start.
        super().__init__(allow_abbrev=False, **kwargs)
        # A list such as -1.5,-1,0 is a value, not a flag.
        self._negative_number_matcher = re.compile(r"^-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See “{self.prog} --help”.")


def _add_import_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--table",
        choices=("series", "progressive", "classes", "observations"),
        help="the kind of table, if not the one that the header implies",
    )
    group.add_argument("--column", metavar="NAME", help="the column, duration or station to use")
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    group.add_argument("--dataset", metavar="NAME", help="a project's data set, by name or number")
    group.add_argument("--unit", help="the unit of the values, where the file does not say")
    group.add_argument(
        "--values", choices=("depth", "intensity"), help="what columns by duration hold"
    )
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    group.add_argument(
        "--date-order", choices=("dmy", "mdy"), help="whether day or month comes first"
    )
    group.add_argument(
        "--separator", choices=("comma", "semicolon", "tab", "space", "pipe", "none")
    )
    group.add_argument("--header-line", type=int, metavar="N", help="the header's line; 0 for none")
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8, cp1252 or cp932")
    group.add_argument(
        "--historic", action="store_true", help="fit historic peaks as ordinary years"
    )
    group.add_argument(
        "--tail", choices=("upper", "lower"), help="lower for minima such as low flows"
    )
    group = parser.add_argument_group("deriving a series from a daily or sub-daily record")
    group.add_argument(
        "--duration",
        metavar="24h",
        help="one or more, such as 30min,6h,2d; the default is the record's step",
    )
    group.add_argument(
        "--year-start", metavar="MONTH", help="the first month of the year, by number or name"
    )
    group.add_argument("--season", metavar="FIRST-LAST", help="only these months, such as jun-sep")
    group.add_argument(
        "--min-complete", type=float, metavar="0.9", help="the share of a year that must be present"
    )
    group.add_argument("--keep-years", metavar="Y,Y", help="incomplete years to take back in")
    group.add_argument(
        "--threshold", type=float, metavar="X", help="take the peaks over this, for gpd"
    )
    group.add_argument(
        "--separation",
        type=float,
        metavar="HOURS",
        help="between independent peaks; the default is 24",
    )
    group.add_argument(
        "--record-years",
        type=float,
        metavar="N",
        help="the length of record behind a plain list of peaks",
    )


def _add_inference_options(parser: argparse.ArgumentParser, default_interval: str) -> None:
    parser.add_argument("--periods", metavar="2,10,100", help="return periods")
    parser.add_argument(
        "--interval",
        metavar="I",
        help="pivotal, profile, bootstrap, wald, none or default; the default is "
        f"{default_interval}",
    )
    parser.add_argument("--level", type=float, metavar="0.95", help="the confidence level")
    parser.add_argument("--seed", type=int, metavar="N", help="for everything that is simulated")


def _add_analysis(
    commands: Any, name: str, summary: str, several: bool = False
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
    parser.add_argument("files", nargs="+" if several else 1, metavar="FILE")
    if name != "maxima":
        parser.add_argument(
            "--dist", metavar="D", help="the distribution; the default is gumbel_max"
        )
        parser.add_argument("--method", metavar="M", help="the estimator; the default is ml")
        _add_inference_options(parser, "the one that suits the data and the method")
        parser.add_argument("--percentiles", metavar="10,50,90")
        parser.add_argument(
            "--plotting-position",
            metavar="NAME",
            help="gringorten, cunnane, weibull, hazen or blom",
        )
    if name in ("fit", "report"):
        parser.add_argument(
            "--storm", type=float, metavar="X", help="a value whose return period is wanted"
        )
        parser.add_argument(
            "--design-life",
            type=float,
            metavar="YEARS",
            help="for the risk of exceedance; the default is 50",
        )
    if name in ("fit", "compare", "report"):
        parser.add_argument(
            "--group", metavar="EDGES", help="group the values first, at these edges or “midway”"
        )
    _add_import_options(parser)
    return parser


def _add_simulate(commands: Any) -> argparse.ArgumentParser:
    summary = "judge estimators and intervals by Monte Carlo"
    parser: argparse.ArgumentParser = commands.add_parser(
        "simulate", help=summary, description=summary
    )
    parser.add_argument(
        "--preset",
        metavar="NAME",
        help="start from a ready-made study, such as nam_kang, thesis_weibull or rule_0",
    )
    parser.add_argument("--dist", metavar="D")
    for name in ("location", "scale", "shape"):
        parser.add_argument(f"--{name}", type=float, metavar="X")
    parser.add_argument("-n", metavar="N,N", help="sample sizes")
    parser.add_argument("--methods", metavar="M,M")
    parser.add_argument("--replicates", type=int, metavar="N")
    _add_inference_options(parser, "none")
    parser.add_argument("--tail", choices=("upper", "lower"))
    parser.add_argument("--threads", type=int, metavar="N")
    group = parser.add_argument_group("the design; with none of these, samples are complete")
    group.add_argument(
        "--removed",
        metavar="R,R",
        help="a progressive Type-II scheme, or with --inspect the planned removals",
    )
    group.add_argument("--inspect", metavar="T,T", help="inspection times, or class edges")
    group.add_argument(
        "--remove-fractions",
        metavar="P,P",
        help="shares of the survivors removed at each inspection",
    )
    group.add_argument("--entered", metavar="E,E", help="units joining at the start of each class")
    group.add_argument("--start", type=float, metavar="T", help="the first class's lower edge")
    group.add_argument(
        "--follow", metavar="K,K", help="staggered cohorts: the inspections that each gets"
    )
    group.add_argument("--censor-at", type=float, metavar="T", help="a fixed censoring time")
    group.add_argument(
        "--censored-share", type=float, metavar="P", help="a fixed time that censors this share"
    )
    group.add_argument(
        "--spurious", type=float, metavar="X", help="replace one year's maximum by this value"
    )
    return parser


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="stormtail",
        usage="stormtail [FILE]\n       stormtail COMMAND ...",
        description="Design values from imperfect records of extremes. With no command, the "
        "window opens.",
    )
    top.add_argument("--version", action="version", version=f"Stormtail {__version__}")
    commands = top.add_subparsers(
        dest="command", metavar="COMMAND", required=True, prog="stormtail"
    )
    printing = [
        _add_analysis(
            commands, "fit", "fit a distribution and give its return levels", several=True
        )
    ]
    weights = commands.add_parser("weights", help="the BLIE and BLUE weights of a censoring scheme")
    scheme = weights.add_mutually_exclusive_group(required=True)
    scheme.add_argument(
        "--removed", metavar="0,1,0", help="units removed at each value; 0*12 repeats"
    )
    scheme.add_argument("--all", type=int, metavar="N", help="every scheme of N units")
    weights.add_argument("--dist", metavar="D", default="gumbel_max")
    printing += [weights, _add_simulate(commands)]
    printing.append(
        _add_analysis(commands, "maxima", "list annual maxima, or derive them from a daily record")
    )
    printing.append(_add_analysis(commands, "idf", "intensity-duration-frequency tables"))
    printing.append(
        compare := _add_analysis(commands, "compare", "compare all distributions, or all methods")
    )
    compare.add_argument("--by", choices=("distribution", "method"), default="distribution")
    printing.append(
        _add_analysis(
            commands, "check", "screen a series for trend, change, correlation and outliers"
        )
    )
    for command in printing:
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument(
            "--export", metavar="OUT", help="also save the tables, as .xlsx or .csv"
        )
    report = _add_analysis(commands, "report", "write a design report")
    report.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help=".pdf for the report; .xlsx or .csv for its tables; .png or .svg for its main plot",
    )
    commands.add_parser("self-test", help="check this installation against published values")
    return top
