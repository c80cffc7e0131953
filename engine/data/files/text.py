"""From a file to text: size limits, encodings and line ends."""

import codecs
import re
from pathlib import Path

from engine.core import limits
from engine.core.errors import InputError

_HEAD = 65_536
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_JAPANESE = re.compile("[\u3041-\u30ff年月日雨]|[\u4e00-\u9fff]{2}")
_OTHER_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "gb18030", "cp949", "big5", "euc_jp"]
ENCODING_NAMES = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows-1252",
    "cp932": "Shift-JIS",
}


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("This is a folder, not a file.")
        too_large = path.stat().st_size > limits.FILE_BYTES
        with path.open("rb") as stream:
            # A pipe has no size to ask for.
            data = (
                b"" if too_large else stream.read(-1 if path.is_file() else limits.FILE_BYTES + 1)
            )
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"The file could not be read. {getattr(error, 'strerror', error)}."
        ) from None
    if too_large or len(data) > limits.FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {limits.FILE_BYTES // 10**6} MB.")
    return data


def _decodes(data: bytes, encoding: str) -> str | None:
    try:
        return codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeError:
        return None


def _detect(data: bytes) -> str:
    head = data[:_HEAD]
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > 0.3 * len(head):
            return encoding
    if _decodes(head, "utf-8") is not None:
        return "utf-8"
    # An accented Latin letter and the plain one after it can pass for a kanji, but Japanese also
    # has high bytes side by side, or the character for "year".
    japanese = re.search(rb"[\x80-\xff]{2}|\x94N", head) and _decodes(head, "cp932")
    if japanese and _JAPANESE.search(japanese) and not re.search("[\uff61-\uff9f]{3}", japanese):
        return "cp932"
    if not re.search(rb"[\x80-\xff]{3}", head):
        return "cp1252"
    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    best = from_bytes(head, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, with every line end a newline, and the name of its encoding.

    A byte that does not decode becomes U+FFFD, so it can spoil a name but never pass for a digit.
    """
    encoding = encoding or _detect(data)
    try:
        text = data.decode(encoding, errors="replace").removeprefix("\ufeff")
    except (LookupError, ValueError):
        raise InputError(f"“{encoding}” is not a text encoding. Try utf-8 or cp1252.") from None
    if len(re.findall("[\x00-\x08\x0e-\x19\x1c-\x1f]", text[:_HEAD])) > 2 + 0.02 * len(
        text[:_HEAD]
    ):
        raise InputError("This is not a text file or a workbook that Stormtail can read.")
    name = encoding.removesuffix("-sig").removesuffix("-le").removesuffix("-be")
    return with_plain_line_ends(text), ENCODING_NAMES.get(name, name)


def with_plain_line_ends(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\x00", "").rstrip("\x1a")
