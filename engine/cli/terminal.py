"""What shells and consoles do differently, on Windows above all."""

import codecs
import errno
import glob
import io
import os
import sys
import unicodedata
from collections.abc import Iterable

_PLAIN = {
    "−": "-",
    "–": "-",
    "—": "-",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "≤": "<=",
    "≥": ">=",
    "×": "x",
    "±": "+/-",
    "∞": "inf",
    "′": "'",
    "·": "*",
    "°": "deg",
    "²": "^2",
    "³": "^3",
    "√": "sqrt",
}
_HANDLER = "stormtail-plain"


def _plain(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and "LETTER" in name:
        return name.split()[-1].lower().replace("lamda", "lambda")
    letters = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _PLAIN.get(character) or letters or "?"


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def spell_out_what_cannot_be_printed() -> None:
    """A code page has no minus sign, and a number must not lose it."""
    codecs.register_error(_HANDLER, _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def expanded(names: Iterable[str]) -> list[str]:
    """Windows leaves * and ? to the program. A pattern that matches nothing stays as it is."""
    found = []
    for name in names:
        is_pattern = ("*" in name or "?" in name) and not os.path.lexists(name)
        matches = glob.glob(name.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        found += sorted(matches) or [name]
    return found


def is_closed_pipe(error: Exception) -> bool:
    """Windows calls it an invalid argument. An error about a file carries that file's name."""
    return (
        isinstance(error, OSError)
        and error.errno in (errno.EPIPE, errno.EINVAL)
        and not error.filename
    )


def stop_printing() -> None:
    """The reader, such as head, has had enough. This keeps Python's last flush from complaining."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
