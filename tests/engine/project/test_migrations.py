"""Files of format 1 open with everything that they held."""

import json

import msgspec
import pytest

from engine.core.errors import InputError
from engine.core.notes import Note
from engine.project import file as project_file
from engine.project.recovery import RecoveryFile
from tests.support import COMMAND_LINE_WORDS, DATA, contains, texts

FORMAT_1 = (DATA / "project-1.stormtail").read_bytes()


def as_format_1(project):
    """The way back, written apart from the migration."""

    def worded(holder):
        notes = msgspec.convert(holder["notes"], list[Note])
        return holder | {"notes": texts(notes)}

    now, datasets, studies = json.loads(project_file.encode(project))["project"], [], []
    for dataset in now["datasets"]:
        del dataset["id"]
        if origin := dataset["origin"]:
            origin["record"]["is_state"] = origin["record"]["quantity"] is not None
            origin["notes"] = [n for n in origin["notes"] if n["code"] != "derived_differently"]
            origin["derivation"]["separation_hours"] = (
                origin["derivation"]["separation_hours"] or 24
            )
        question = dataset.pop("analyses").get("fit", {"storm": None, "design_life": 50})
        datasets.append(
            worded(dataset) | question | {"origin": dataset["origin"] and worded(dataset["origin"])}
        )
    for item in now["items"]:
        assert (item.pop("analysis"), item.pop("datasets")) == ("study", [])
        result = item["result"] and worded(item["result"])
        studies.append(item | {"about": item["settings"]["about"], "result": result})
    return {"datasets": datasets, "studies": studies}


def test_every_value_of_the_fixture_survives():
    found = as_format_1(project_file.decode(FORMAT_1))
    assert contains(found, json.loads(FORMAT_1)["project"])


def test_a_stored_study_is_still_that_of_its_settings():
    study = project_file.decode(FORMAT_1).items[0]
    assert study.result.settings == study.settings


@pytest.mark.parametrize(
    ("text", "code", "severity"),
    [
        (
            "The values seldom fall, as in a running total. If that is what they are, these maxima "
            "are wrong: give the rain of each step instead.",
            "running_total",
            "grave",
        ),
        (
            "Less than 90% complete, and so dropped when derived: 1981, 1994.",
            "years_dropped",
            "info",
        ),
        (
            "blie is not run on “Grouped (5 classes)”. It needs {exact} values.",
            "method_skipped",
            "info",
        ),
        ("Of the columns a, b, “a” is analysed (--column).", "saved_as_text", "info"),
        (
            "Times that appear more than once: 3, the first on line 9.",
            "caution_saved_as_text",
            "caution",
        ),
    ],
)
def test_a_note_keeps_its_words_and_gains_a_severity(text, code, severity):
    old = FORMAT_1.replace(b'"A note."', json.dumps(text).encode())
    (note,) = project_file.decode(old).datasets[1].notes
    assert (note.text("command"), note.code, note.severity) == (text, code, severity)
    assert not COMMAND_LINE_WORDS.search(note.text("window"))


def test_the_smallest_file_opens():
    table = {"kind": "series", "columns": [{"name": "value", "cells": ["5"]}]}
    project = {
        "datasets": [{"name": "a", "table": table}],
        "studies": [{"name": "b", "settings": {}}],
    }
    envelope = {"format": "stormtail-project", "version": 1, "project": project}
    assert project_file.decode(json.dumps(envelope).encode()).names == ["a", "b"]


@pytest.mark.parametrize(
    ("old", "new"),
    [(b'"A note."', b"7"), (b'"datasets": [', b'"datasets": [3,'), (b"300.0", b"[]")],
)
def test_damage_in_an_old_file_is_called_damage(old, new):
    with pytest.raises(InputError, match="damaged"):
        project_file.decode(FORMAT_1.replace(old, new))


def test_a_recovery_file_of_format_1_opens(tmp_path):
    (tmp_path / "old.recovery").write_bytes(
        b'{"path": "p", "fingerprint": "f", "file": %s}' % FORMAT_1
    )
    project, path, fingerprint = RecoveryFile(tmp_path / "old.recovery").read()
    assert (project, path.name, fingerprint) == (project_file.decode(FORMAT_1), "p", "f")


def test_a_table_that_would_now_be_derived_differently_stays_and_says_so(cli_json):
    """Saved by format 1, which summed these flows. By hand, their 2-day means are 3.5 and 7.5."""
    path = DATA / "project-1-summed-flows.stormtail"
    found = cli_json("maxima", path)
    assert [year["value"] for year in found["years"]] == [7, 15]
    assert {note["code"] for note in found["notes"] if note["severity"] != "info"} == {
        "derived_differently"
    }
    again = cli_json("maxima", path, "--derive-again", "--quantity", "flow")
    assert [year["value"] for year in again["years"]] == [3.5, 7.5]
