"""Columns that say of each lifetime whether it had ended."""

from dataclasses import dataclass
from typing import Literal

from engine.core.errors import InputError
from engine.data.files.headers import key_of
from engine.data.files.layout import Layout
from engine.data.files.options import AmbiguityError
from engine.data.tables.series import status_named

Fate = Literal["ended", "right", "left"]
NO_FLAG = "none"


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


CENSORED_NAMES = _words(
    "censored iscensored rightcensored suspended suspension suspensions survived survivors alive "
    "running runout censurado censure zensiert"
)
ENDED_NAMES = _words(
    "event events eventobserved observed failed failure failures fail isfailed dead death deaths "
    "died delta"
)
_UNCLEAR_NAMES = _words("status state cens censor censoring flag indicator fustat outcome")
_FATES: dict[Fate, frozenset[str]] = {
    "ended": _words("f failed failure fail dead died death event uncensored i ic interval"),
    "right": _words(
        "s c rc r suspended suspension censored rightcensored right survived alive running runout "
        "ok"
    ),
    "left": _words("l lc left leftcensored"),
}
_FATE_OF = {word: fate for fate, words in _FATES.items() for word in words}
_TRUE, _FALSE = _words("1 true t yes y x"), _words("0 false f no n")
_MOST_CODES = 4


@dataclass(frozen=True)
class Flags:
    column: int
    fates: list[Fate]


def _code(cell: str) -> str:
    return key_of(cell) if cell[:1].isalpha() else cell.removesuffix(".0")


def _by_name(key: str, codes: set[str]) -> dict[str, Fate] | None:
    """Yes and no, under a name that says what they answer. A blank may stand for no."""
    is_yes_or_no = codes <= _TRUE | _FALSE or (codes - {""} <= _TRUE and codes != {""})
    if not is_yes_or_no or key not in CENSORED_NAMES | ENDED_NAMES:
        return None
    censored = {code for code in codes if (code in _TRUE) == (key in CENSORED_NAMES)}
    return {code: "right" if code in censored else "ended" for code in codes}


def _by_words(codes: set[str]) -> dict[str, Fate] | None:
    fates = {code: _FATE_OF[code] for code in codes if code in _FATE_OF}
    return fates if len(fates) == len(codes) and "ended" in fates.values() else None


def _could_be_flags(key: str, cells: set[str]) -> bool:
    if len(cells) > _MOST_CODES or all(status_named(cell) is not None for cell in cells):
        return False
    is_true_or_false = {_code(cell) for cell in cells} == {"true", "false"}
    return is_true_or_false or key in _UNCLEAR_NAMES | CENSORED_NAMES


def find_flags(layout: Layout, columns: list[int], censored: str | None) -> Flags | None:
    """``censored`` is the flag that the user says means censored."""
    if censored == NO_FLAG:
        return None
    unclear = None
    for column in columns:
        key, cells = key_of(layout.names[column]), layout.cells(column)
        if len(distinct := set(cells)) > 2 * _MOST_CODES:
            continue
        codes = set(map(_code, distinct))
        fates = _by_name(key, codes) or _by_words(codes)
        if not (fates or _could_be_flags(key, distinct)):
            continue
        if censored is not None and _code(censored) in codes:
            fates = {code: "right" if code == _code(censored) else "ended" for code in codes}
        if fates and (censored is None or _code(censored) in codes):
            by_cell = {cell: fates[_code(cell)] for cell in distinct}
            return Flags(column, [by_cell[cell] for cell in cells])
        unclear = unclear or (
            layout.names[column] or f"column {column + 1}",
            sorted(distinct - {""}),
        )
    if unclear:
        name, values = unclear
        cause = f"“{name}” looks like a flag, but does not show which value means censored."
        raise AmbiguityError(cause, "censored", [*values, NO_FLAG])
    if censored is not None:
        raise InputError(f"No column of flags holds “{censored}”.")
    return None
