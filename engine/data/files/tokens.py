"""What a cell of a file looks like, and numbers in any national style."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from engine.data.files.dates import is_date, minute_of_day
from engine.data.files.options import AmbiguityError, Decimal
from engine.data.tables.cells import MISSING_WORDS
from engine.data.tables.units import duration_in, known_unit

Token = Literal["blank", "missing", "datum", "text"]

TRACE_WORDS = frozenset(
    ("t", "tr", "tr.", "trace", "traces", "traza", "trazas", "ip", "spur", "ttu", "微量")
)
_PLAIN = re.compile(r"-?\d+(\.\d+)?")
_NUMBER = re.compile(
    r"([<>]=?|[≤≥])?\s*([+-]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*([^\d\s.,+-].{0,11})?"
)
_MARKED = re.compile(r"(.*\d)\s*([*†‡#]{1,3}|\([^\W\d]\)|\(\*+\)|(?<=\s)[Ee])")
_EDGE = r"([+-]?\d+(?:[.,]\d+)*)"
_RANGE = re.compile(rf"[\[(]?\s*{_EDGE}\s*(?:-|–|—|~|〜|to|/|;|,\s)\s*<?\s*{_EDGE}\s*[\])]?")
_OVER = re.compile(
    rf"{_EDGE}\s*(?:\+|以上|(?:and|or|&)\s*(?:over|above|more|older|up))"
    rf"|(?:>=?|≥|over|above|more than)\s*{_EDGE}"
)
_UNDER = re.compile(
    rf"{_EDGE}\s*(?:未満|以下|(?:and|or|&)\s*(?:under|below|less))"
    rf"|(?:<=?|≤|under|below|less than|up to)\s*{_EDGE}"
)
_MARKS: dict[Decimal, tuple[str, str]] = {"point": (".", ","), "comma": (",", ".")}
_STYLES = {
    style: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{group}' ]\d{{3}})+|[1-9]\d?([{group}]\d\d)+[{group}]\d{{3}})"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for style, (mark, group) in _MARKS.items()
}


class Computed(str):
    """A workbook's numeric cell: already a plain number, whatever the style of its text cells."""


def tidy(cell: str) -> str:
    """Without padding, and with full-width forms and special spaces made plain."""
    if cell.isascii():
        return cell if isinstance(cell, Computed) else cell.strip()
    return unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'").strip()


def class_edges(cell: str) -> tuple[str, str] | None:
    """The edges in a label such as ``10-15`` or ``85 and over``; a blank one is open."""
    cell = cell.lower()
    if match := _RANGE.fullmatch(cell):
        return match[1], match[2]
    if match := _OVER.fullmatch(cell):
        return match[1] or match[2], ""
    if match := _UNDER.fullmatch(cell):
        return "", match[1] or match[2]
    return None


def split_mark(cell: str) -> tuple[str, str]:
    """A value, and the star or letter that was put beside it."""
    match = _MARKED.fullmatch(cell) if len(cell) < 40 and not cell[-1:].isdecimal() else None
    if match is None or known_unit(match[2]) or not _NUMBER.fullmatch(match[1]):
        return cell, ""
    return match[1], match[2]


def _number_parts(cell: str) -> tuple[str, str, str] | None:
    """A censoring sign, the digits, and a unit."""
    match = _NUMBER.fullmatch(split_mark(cell)[0]) if len(cell) < 80 else None
    if match is None or (match[3] and not known_unit(match[3])):
        return None
    if not any(style.fullmatch(match[2].strip()) for style in _STYLES.values()):
        return None
    return match[1] or "", match[2].strip(), known_unit(match[3] or "")


def token(cell: str) -> Token:
    return "datum" if _PLAIN.fullmatch(cell) else _token(cell)


@lru_cache(maxsize=4096)
def _token(cell: str) -> Token:
    if not cell:
        return "blank"
    if cell.lower() in MISSING_WORDS:
        return "missing"
    if len(cell) > 80:
        return "text"
    if parts := _number_parts(cell):
        is_duration = parts[2] and duration_in(cell) and parts[1].isdecimal()
        return "text" if is_duration else "datum"
    if cell.lower() in ("-inf", "inf") or re.fullmatch(r"\d{4}年度?|WY ?\d{4}", cell):
        return "datum"
    return (
        "datum" if class_edges(cell) or is_date(cell) or minute_of_day(cell) is not None else "text"
    )


def decimal_style(cells: Iterable[str], separator: str) -> Decimal | None:
    """The decimal mark that the numbers show; None if none of them has a point or a comma.

    1,234 alone could be either. Beside a plain 987 it is a thousand and more; 1.234 is taken as a
    decimal except where such neighbours, or semicolons between fields, say that it may not be.
    """
    votes = {"point": 0, "comma": 0}
    either, hundreds = "", False
    for cell in cells:
        if isinstance(cell, Computed) or not (parts := _number_parts(cell)):
            continue
        digits = parts[1]
        fits = [style for style, pattern in _STYLES.items() if pattern.fullmatch(digits)]
        if len(fits) == 1:
            votes[fits[0]] += 1
            if votes[fits[0]] > 1000:
                break
        elif fits and ("," in digits or "." in digits):
            either = either or digits
        hundreds |= len(digits) == 3 and digits.isdecimal()
    if any(votes.values()):
        return "point" if votes["point"] >= votes["comma"] else "comma"
    if not either:
        return None
    if "," in either and hundreds:
        return "point"
    if "." in either and (separator == "," or not (hundreds or separator == ";")):
        return "point"
    whole, part = either.replace(".", "").replace(",", ""), either.replace(",", ".")
    cause = f"“{either}” could be {whole} or {part}, depending on the decimal mark."
    raise AmbiguityError(cause, "decimal", ("point", "comma"))


def plain_number(cell: str, style: Decimal | None) -> tuple[str, str]:
    """The cell with a decimal point and no grouping, and the unit that was typed beside it.

    Anything else comes back as it is, to be marked where it stands.
    """
    if isinstance(cell, Computed) or (style != "comma" and _PLAIN.fullmatch(cell)):
        return str(cell), ""
    mark, group = _MARKS[style or "point"]
    parts = _number_parts(cell)
    if parts is None or not _STYLES[style or "point"].fullmatch(parts[1]):
        return cell, ""
    digits = re.sub(f"[{group}' ]", "", parts[1]).replace(mark, ".")
    return parts[0] + digits, parts[2]
