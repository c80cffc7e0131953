"""The wording of messages, which differs between the command line and the window."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

Voice = Literal["command", "window"]
"""The command line names methods and flags as they are typed. The window and the report do not."""


@dataclass(frozen=True)
class Words:
    """One thing, as each voice says it."""

    command: str
    window: str


def spoken(part: object, voice: Voice) -> str:
    if isinstance(part, Words):
        return part.command if voice == "command" else part.window
    return str(part)


def filled_in(template: str, parts: Mapping[str, object], voice: Voice) -> str:
    """As `str.format`, where a part may be `Words`."""
    return template.format_map(
        {
            name: spoken(part, voice) if isinstance(part, Words) else part
            for name, part in parts.items()
        }
    )


def phrase(template: str, **parts: object) -> Words:
    return Words(filled_in(template, parts, "command"), filled_in(template, parts, "window"))


def joined(terms: Sequence[Words]) -> Words:
    return Words(", ".join(t.command for t in terms), ", ".join(t.window for t in terms))


def shortened(text: str, length: int = 40) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


def listed(items: Sequence[str], most: int = 8) -> str:
    """A list for a message, cut short if it is long."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
