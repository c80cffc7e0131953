"""Notes are values, and each voice has its own wording for them."""

import re
import string

import msgspec
import numpy as np
import pytest

import engine.project.file  # noqa: F401  It loads every module that declares a note.
from engine.core.notes import NOTE_KINDS, Note, Subject
from engine.core.remedies import Remedy
from engine.data.tables import read_record
from engine.data.tables.series_notes import EXCLUDED_EXTREME
from tests.support import COMMAND_LINE_WORDS, series


def example_of(kind):
    fields = string.Formatter().parse(kind.template)
    arguments = {name: 3 if spec else "x" for _, name, spec, _ in fields if name}
    for name in (*kind.terms, "flag"):
        arguments.pop(name, None)
    return kind(remedy=Remedy(flag="--some-flag"), **arguments)


@pytest.mark.parametrize("code", NOTE_KINDS)
def test_every_kind_has_text_and_the_windows_has_no_names_or_flags(code):
    note = example_of(NOTE_KINDS[code])
    assert re.fullmatch(r"[a-z0-9_]+", code)
    assert "{" not in note.text("command")
    assert not COMMAND_LINE_WORDS.search(note.text("window"))
    assert msgspec.json.decode(msgspec.json.encode(note), type=Note) == note


def test_a_note_knows_its_subject_and_its_remedy_does_what_it_says():
    table = series([50, 60, 70, 300], year=["2000", "2001", "2002", "2003"])
    (note,) = (n for n in read_record(table.with_status([3], "excluded")).notes if n.is_grave)
    assert (note.kind, note.subject) == (EXCLUDED_EXTREME, Subject("year", ("2003",)))
    assert "(--keep-years" in note.text("command")
    assert table.with_status([3], "excluded").with_cells(note.remedy.action.edits) == table


def test_a_scope_changes_the_text_and_not_the_severity():
    note = example_of(EXCLUDED_EXTREME).within(Subject("duration", ("1 h", "2 h")))
    assert note.text("window").startswith("1 h, 2 h: Excluded, but")
    assert note.to_json()["severity"] == "grave"


def test_arguments_are_plain_values_and_never_templates():
    note = NOTE_KINDS["spurious"](row="{status}", status="a", limit=np.float64(2), why="{0.x}")
    assert type(note.arguments["limit"]) is float
    assert note.text("window").startswith("The value of {status} is marked")
