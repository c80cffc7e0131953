"""Files that invite a wrong series. The expected values were worked out apart from Stormtail."""

import json

import pytest

from tests.support import DATA, shared, strict_json

FOLDER = DATA / "faults"
CASES = [json.loads(line) for line in (FOLDER / "cases.jsonl").read_text().splitlines()]


def kept(found):
    return [year for year in found["years"] if year["status"] != "excluded"]


def largest(found):
    return max(kept(found), key=lambda year: year["value"])


READINGS = {
    "years": lambda found: len(kept(found)),
    "largest": lambda found: largest(found)["value"],
    "smallest": lambda found: min(year["value"] for year in kept(found)),
    "status": lambda found: largest(found)["status"],
    "unit": lambda found: found["unit"],
    "column": lambda found: found["column"],
    "minutes": lambda found: [own["minutes"] for own in found["durations"]],
    "n": lambda found: found["n"],
    "alpha": lambda found: found["alpha"]["estimate"],
    "location": lambda found: found["parameters"]["location"],
    "durations": lambda found: [own["minutes"] for own in found["durations"] if own["years"]],
    "depths_100_year": lambda found: {
        str(own["minutes"]): own["return_levels"][0]["level"] for own in found["durations"]
    },
}
CHECKS = {
    "level": lambda found, span: span[0] <= found["return_levels"][0]["level"] <= span[1],
    "warning_has": lambda found, text: text in " ".join(found["warnings"]),
    "warning_absent": lambda found, text: text not in " ".join(found["warnings"]),
    "says": lambda found, text: text in " ".join(found["warnings"]),
    "flagged": lambda found, name: any(t["flagged"] for t in found["tests"] if t["test"] == name),
    "plausible": lambda found, name: any(
        fit["plausible"] for fit in found["fits"] if fit["distribution"] == name
    ),
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['args'][0]}")
def test_a_fault_case_gives_its_right_value(cli, case):
    path = FOLDER / case["file"]
    command, *flags = case["args"]
    status, out, err = cli(
        command, path if path.exists() else shared(f"faults/{path.name}"), *flags, "--json"
    )
    assert status == 0, err
    found = strict_json(out)
    for key, expected in case["expect"].items():
        if key in CHECKS:
            assert CHECKS[key](found, expected), key
        elif isinstance(expected, str):
            assert READINGS[key](found) == expected
        else:
            assert READINGS[key](found) == pytest.approx(expected, rel=1e-4), key
