"""Commands whose JSON a release has promised, and the recorder of that JSON.

``python -m tests.released`` records the commands that have no record yet. A record is never made
again: later releases may add keys to it, and change nothing.
"""

import contextlib
import io
import json
import os
import shlex

from engine.cli import run
from tests.support import DATA, ROOT

RECORD = DATA / "released" / "commands.jsonl"
FILES = {
    "uchinomi": "resources/examples/uchinomi.csv",
    "daily": "resources/examples/made_up_daily.csv",
    "durations": "resources/examples/made_up_durations.csv",
    "inspection": "resources/examples/made_up_inspection.csv",
    "mortality": "resources/examples/mortality.csv",
    "staggered": "resources/examples/made_up_staggered.csv",
    "marked": "tests/data/released/marked.csv",
    "coded": "tests/data/released/coded.csv",
    "crossing": "tests/data/released/crossing.csv",
    "project": "tests/data/project-1.stormtail",
}
COMMANDS = """
fit {uchinomi}
fit {uchinomi} --method blie --storm 300 --design-life 30
fit {uchinomi} --dist gev --periods 10,100 --percentiles 50 --level 0.9
fit {uchinomi} --dist gev --method lmoments --seed 3
fit {uchinomi} --dist glo --method moments --interval none
fit {uchinomi} --dist lp3 --method moments --interval none
fit {uchinomi} --dist weibull --tail lower --interval wald
fit {uchinomi} --dist gumbel_min --interval profile
fit {uchinomi} --dist gpd
fit {uchinomi} --group 100,200,300
fit {uchinomi} --group midway --method constrained_ml
fit {uchinomi} --threshold 90 --record-years 18
fit {uchinomi} {inspection}
fit {daily}
fit {daily} --duration 3d --year-start oct --keep-years 1994
fit {daily} --threshold 40 --separation 48
fit {durations} --column 1h --unit mm
fit {inspection} --dist gumbel_min
fit {inspection} --dist gumbel_min --method amle_int2
fit {inspection} --dist gumbel_min --method amle_mid1 --interval none
fit {mortality} --dist gumbel_min --method min_chi2 --interval wald
fit {staggered} --dist weibull --method constrained_ml
fit {marked} --method blie
fit {marked} --group 100,150,190
fit {coded} --dist gev --method lmoments --interval none
fit {project} --dataset 1
fit {project} --dataset made-up --method lmoments --interval none
fit {project} --dataset Intensities
maxima {uchinomi}
maxima {daily}
maxima {daily} --duration 7d --tail lower --season jun-sep
maxima {daily} --threshold 60
maxima {durations} --column 24h
maxima {marked}
check {uchinomi}
check {daily}
check {durations} --column 1h --dist gev
check {marked} --method blie
compare {uchinomi} --periods 100 --percentiles 50
compare {uchinomi} --by method --periods 100 --percentiles 50
compare {daily} --method lmoments --periods 100 --percentiles 50
compare {durations} --column 1h --by method --periods 100 --percentiles 50
compare {inspection} --by method --dist gumbel_min --periods 100 --percentiles 50
compare {mortality} --periods 100 --percentiles 50
compare {staggered} --periods 100 --percentiles 50
compare {marked} --periods 100 --percentiles 50
idf {durations} --unit mm
idf {daily} --periods 10,100
idf {crossing} --periods 10,100
weights --removed 0,1,0
weights --all 4 --dist normal
simulate -n 10,20 --methods ml,blie --replicates 200 --interval default
simulate -n 30 --dist weibull --inspect 0.5,1,2 --remove-fractions 0.1 --replicates 100
simulate --preset rule_0 --replicates 100
simulate --preset nam_kang --replicates 50 -n 30
""".strip().splitlines()
_RATE = r"return_levels\[\d\]\.(lower|upper) |takes that rate as known"
CORRECTED = {
    # Intervals allow for the error in the rate of peaks.
    "fit {uchinomi} --threshold 90 --record-years 18": _RATE,
    "fit {daily} --threshold 40 --separation 48": _RATE,
    "fit {project} --dataset made-up --method lmoments --interval none": _RATE,
    # A refusal points to the method that now applies.
    "compare {marked} --periods 100 --percentiles 50": r"refused\.lp3 ",
    # A window lies within its season.
    "maxima {daily} --duration 7d --tail lower --season jun-sep": r"years\[\d+\]\.(note|value) ",
    # An outlier has no say in the shape that it is tested against.
    "check {durations} --column 1h --dist gev": r"tests\[[34]\]\.(statistic|p_value) ",
}
"""The results that were wrong as released, each as a pattern for what may differ."""


def arguments(command):
    """Paths are relative to the checkout, since a batch repeats them in its result."""
    return [*shlex.split(command.format(**FILES)), "--json"]


def recorded():
    lines = RECORD.read_text(encoding="utf-8").splitlines() if RECORD.exists() else []
    return dict(map(json.loads, lines))


def record():
    os.chdir(ROOT)
    for command in (command for command in COMMANDS if command not in recorded()):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert run(arguments(command), drawing=None) == 0, command
        result = json.loads(printed.getvalue())
        result.pop("seconds", None)
        with RECORD.open("a", encoding="utf-8") as stream:
            print(json.dumps([command, result], ensure_ascii=False), file=stream)


if __name__ == "__main__":
    record()
