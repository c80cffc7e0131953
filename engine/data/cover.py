"""What the engineer adds to a report: its title block, and the choice of appendices."""

from collections.abc import Callable

from msgspec import field

from engine.core import limits
from engine.core.errors import InputError
from engine.core.options import Option
from engine.core.value import Value


class Cover(Value, frozen=True, omit_defaults=True):
    """``appendices`` says, by key, which the user has ticked or unticked."""

    project: str = ""
    site: str = ""
    author: str = ""
    date: str = ""
    remarks: str = ""
    appendices: dict[str, bool] = field(default_factory=dict)


def _text_of(most: int) -> Callable[[str, str], str]:
    def read(text: str, what: str) -> str:
        if len(text) > most:
            raise InputError(f"{what} may be {most:,} characters long at most.")
        return text.strip().encode(errors="replace").decode()

    return read


_line = _text_of(limits.TITLE_CHARACTERS)
TITLE_OPTIONS = (
    Option("project", "Project", "the project that the report is for", _line, "name"),
    Option(
        "site", "Site", "by default, the name of the data", _line, "name", own_flag="--site-name"
    ),
    Option("author", "Author", "who signs the report", _line, "name"),
    Option("date", "Date", "by default, today", _line, "today"),
)
REMARKS = Option(
    "remarks",
    "Remarks",
    "your own words, under the title",
    _text_of(limits.REMARK_CHARACTERS),
    "text",
)
COVER_OPTIONS = (*TITLE_OPTIONS, REMARKS)
