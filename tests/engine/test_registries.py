"""Outside the registries, code asks what an entry can do, and never which entry it is."""

import ast

from engine.stats.distributions import DISTRIBUTIONS
from engine.stats.estimators import ESTIMATORS
from engine.stats.intervals import INTERVALS
from tests.support import ROOT

NAMES = {*DISTRIBUTIONS, *ESTIMATORS, *INTERVALS}
# “none” is also a separator and a missing value, so the readers of files may compare with it.
SOURCES = [
    path
    for package in ("engine", "gui")
    for path in (ROOT / package).rglob("*.py")
    if "files" not in path.parts[len(ROOT.parts) :]
]


def names_an_entry(node):
    """By its name in the registry, or by its constant."""
    if isinstance(node, ast.Tuple | ast.List | ast.Set):
        return any(map(names_an_entry, node.elts))
    if isinstance(node, ast.Constant):
        return node.value in NAMES
    name = getattr(node, "id", None) or getattr(node, "attr", "")
    return name.isupper() and name.lower() in NAMES - {"none"}


def lines_that_test_identity(source):
    return [
        node.lineno
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Compare)
        and any(map(names_an_entry, (node.left, *node.comparators)))
    ]


def test_no_code_compares_with_an_entry():
    sample = 'a.name == "gev"\nb is ml.ML\nc in ("x", "wald")\nd.has_shape == e'
    assert lines_that_test_identity(sample) == [1, 2, 3]
    found = {path: lines_that_test_identity(path.read_text(encoding="utf-8")) for path in SOURCES}
    assert not {path: lines for path, lines in found.items() if lines}
