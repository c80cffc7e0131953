"""The first promise: what a released command printed, it still prints."""

import re

import pytest

from tests.released import COMMANDS, CORRECTED, arguments, recorded
from tests.support import ROOT, strict_json

RECORDED = recorded()
OVER_ALL_FITS = ("design_range", "plausible_design_range", "plausible")
"""These keys of a comparison stay, but their values follow the set of fits and how it is judged."""


def changes(then, now, place=""):
    """Where ``now`` differs from ``then`` by more than rounding, and added keys, warnings and
    compared fits."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key in now and key in OVER_ALL_FITS:
                continue
            if key in now:
                yield from changes(value, now[key], f"{place}.{key}")
            else:
                yield f"{place}.{key} is gone"
    elif place.endswith(".warnings"):
        yield from (f"{place} lacks {text!r}" for text in then if text not in now)
    elif place == ".fits":
        named = {(fit["distribution"], fit["method"]): fit for fit in now}
        for fit in then:
            key = fit["distribution"], fit["method"]
            yield from changes(fit, named.get(key), f"{place}{list(key)}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from changes(*pair, f"{place}[{index}]")
    elif not is_same(then, now):
        yield f"{place} was {then!r}, and is {now!r}"


def is_same(then, now):
    if type(now) is not type(then):
        return False
    return now == (pytest.approx(then, rel=1e-7, abs=1e-9) if isinstance(then, float) else then)


def test_only_added_keys_pass():
    then = {"a": [1.0, {"b": "x"}], "c": None}
    assert not list(changes(then, {"a": [1.0, {"b": "x", "new": 2}], "c": None}))
    assert len(list(changes(then, {"a": [1.00001, {"b": "y"}]}))) == 3
    assert list(changes(then, {"a": [1.0], "c": None}))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_released_command_prints_what_it_did(cli, monkeypatch, command):
    monkeypatch.chdir(ROOT)
    status, out, err = cli(*arguments(command))
    assert status == 0, err
    found, corrected = changes(RECORDED[command], strict_json(out)), CORRECTED.get(command, "^$")
    assert [change for change in found if not re.search(corrected, change)] == []


@pytest.mark.parametrize("command", [c for c in COMMANDS if "warnings" in RECORDED[c]][::3])
def test_notes_stand_beside_warnings(cli, monkeypatch, command):
    monkeypatch.chdir(ROOT)
    found = strict_json(cli(*arguments(command))[1])
    assert [note["text"] for note in found["notes"]] == found["warnings"]
    assert all(note["severity"] in ("info", "caution", "grave") for note in found["notes"])
