"""Notes as a reader of the window or the report gets them."""

import re
from collections.abc import Sequence

_GRAVE = re.compile(r"^Excluded, but|Do not design|looks like a code|these maxima are wrong")
_FLAG = re.compile(r" \(--[a-z][^()]*\)")


def is_grave(note: str) -> bool:
    """Whether the note says that the design value may be wrong."""
    return bool(_GRAVE.search(note))


def for_reading(notes: Sequence[str]) -> list[str]:
    """Grave notes first, and no hints about the command line's flags."""
    return [_FLAG.sub("", note) for note in sorted(notes, key=lambda note: not is_grave(note))]
