"""The codes for missing values and traces that a user has named."""

from engine.data.files.marking import codes_in
from engine.data.files.options import ImportOptions


def _plain(cell: str) -> str | float:
    """So that −1 and −1.0 are one code."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return cell.casefold()


class Codes:
    def __init__(self, options: ImportOptions) -> None:
        self._meanings = {
            _plain(code): meaning
            for meaning, text in (("NA", options.missing), ("T", options.trace))
            for code in codes_in(text)
        }

    def __bool__(self) -> bool:
        return bool(self._meanings)

    def read(self, cells: list[str]) -> list[str]:
        """With the usual words in place of the codes."""
        return [self._meanings.get(_plain(cell), cell) for cell in cells] if self else cells

    def read_words(self, cells: list[str]) -> list[str]:
        """For a whole row, in which a number could be a day or an hour."""
        return [self._meanings.get(cell.casefold(), cell) for cell in cells]
