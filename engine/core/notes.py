"""Notes: what Stormtail has to say about data and results, as values.

Each kind of note is declared beside the code that raises it. A note holds only its code and its
arguments, and becomes text at the edge, in the voice of the command line or of the window.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from msgspec import field
from msgspec.structs import replace

from engine.core.remedies import Remedy
from engine.core.value import Value
from engine.core.words import Voice, Words, filled_in, listed

Severity = Literal["info", "caution", "grave"]
SEVERITIES: tuple[Severity, ...] = ("grave", "caution", "info")
"""Grave: the design value may be wrong. Caution: look before signing. Info: what was done."""

Argument = str | int | float | Words
SubjectKind = Literal["year", "row", "line", "column", "duration", "cohort", "fit", "dataset"]

_MOST_NAMES = 1_000


class Subject(Value, frozen=True):
    """What a note is about."""

    kind: SubjectKind
    names: tuple[str, ...]

    @classmethod
    def of(cls, kind: SubjectKind, names: Iterable[object]) -> "Subject":
        return cls(kind, tuple(map(str, islice(names, _MOST_NAMES))))


class Note(Value, frozen=True, omit_defaults=True):
    """``scope`` is the part of a larger result that it came from, such as some of the durations."""

    code: str
    arguments: dict[str, Argument] = field(default_factory=dict)
    subject: Subject | None = None
    remedy: Remedy | None = None
    scope: Subject | None = None

    @property
    def kind(self) -> "NoteKind":
        return NOTE_KINDS[self.code]

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    @property
    def is_grave(self) -> bool:
        return self.severity == "grave"

    @property
    def calls_for_a_look(self) -> bool:
        """At the answer. A note on another fit does not judge it."""
        return self.severity != "info" and not (self.scope and self.scope.kind == "fit")

    @property
    def flag(self) -> str:
        return self.remedy.flag if self.remedy else ""

    def within(self, scope: Subject) -> "Note":
        return replace(self, scope=scope)

    def with_remedy(self, remedy: Remedy | None) -> "Note":
        return replace(self, remedy=remedy)

    def text(self, voice: Voice) -> str:
        flag = Words(f" ({self.flag})" if self.flag else "", "")
        parts = {**self.kind.terms, **self.arguments, "flag": flag}
        text = filled_in(self.kind.template, parts, voice)
        return f"{listed(self.scope.names, 12)}: {text}" if self.scope else text

    def to_json(self) -> dict[str, Any]:
        result: dict[str, Any] = {
            "code": self.code,
            "severity": self.severity,
            "text": self.text("command"),
        }
        for name, subject in (("subject", self.subject), ("scope", self.scope)):
            if subject:
                result[name] = {"kind": subject.kind, "names": list(subject.names)}
        if self.flag:
            result["flag"] = self.flag
        return result


@dataclass(frozen=True, eq=False)
class NoteKind:
    """Called with its arguments, it makes a note.

    The template takes the arguments, the fixed ``terms``, and ``{flag}`` for its remedy's flag.
    Projects store notes by code, so a kind that is stored keeps its code and its arguments.
    """

    code: str
    severity: Severity
    template: str
    terms: Mapping[str, Words]

    def __call__(
        self, subject: Subject | None = None, remedy: Remedy | None = None, **arguments: Argument
    ) -> Note:
        # NumPy's scalars are not JSON.
        plain = {k: v.item() if hasattr(v, "item") else v for k, v in arguments.items()}
        return Note(self.code, plain, subject, remedy)

    @property
    def places_flag(self) -> bool:
        return "{flag}" in self.template


NOTE_KINDS: dict[str, NoteKind] = {}


def note_kind(code: str, severity: Severity, template: str, **terms: Words) -> NoteKind:
    if code in NOTE_KINDS:
        raise ValueError(f"Two kinds of note have the code {code}")
    NOTE_KINDS[code] = NoteKind(code, severity, template, terms)
    return NOTE_KINDS[code]


def gravest_first(notes: Iterable[Note]) -> list[Note]:
    return sorted(notes, key=lambda note: SEVERITIES.index(note.severity))


def without_repeats(notes: Iterable[Note]) -> tuple[Note, ...]:
    kept: list[Note] = []
    for note in notes:
        if note not in kept:
            kept.append(note)
    return tuple(kept)


def merged(kind: SubjectKind, parts: Sequence[tuple[str, Iterable[Note]]]) -> tuple[Note, ...]:
    """Each note once, with the names of the parts that it holds for unless that is all of them."""
    said: dict[object, tuple[Note, list[str]]] = {}
    for name, notes in parts:
        for note in notes:
            said.setdefault((note.code, *note.arguments.items()), (note, []))[1].append(name)
    return tuple(
        n if len(at) == len(parts) else n.within(Subject.of(kind, at)) for n, at in said.values()
    )


def notes_json(notes: Iterable[Note]) -> dict[str, Any]:
    """The two keys that every result has: ``warnings`` is the text of each of ``notes``."""
    listed = [note.to_json() for note in notes]
    return {"warnings": [note["text"] for note in listed], "notes": listed}
