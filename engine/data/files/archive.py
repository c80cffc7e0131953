"""A file within a zip or gzip archive, unpacked in memory and within the limit of size."""

import gzip
import io
import re
import zipfile
import zlib

from engine.core import limits
from engine.core.errors import InputError
from engine.data.files.options import AmbiguityError

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_WORKBOOK_PARTS = frozenset(("[Content_Types].xml", "mimetype", "content.xml", "xl/workbook.xml"))
_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX|\.|read.?me|metadat|licen[cs]e|beschreibung|description|(sources|stations|elements)\.txt)"
    r"|note\.txt$|\.(pdf|html?|docx?|png|jpe?g|xml|json)$",
    re.IGNORECASE,
)
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


def _too_large() -> InputError:
    return InputError(
        f"The archive unpacks to more than the limit of {limits.FILE_BYTES // 10**6} MB."
    )


def _member(archive: zipfile.ZipFile, wanted: str | None) -> zipfile.ZipInfo:
    files = {part.filename: part for part in archive.infolist() if not part.is_dir()}
    if not files:
        raise InputError("The archive is empty.")
    names = [name for name in files if not _NOT_DATA.search(name)] or list(files)
    if wanted and wanted not in files:
        raise AmbiguityError(f"The archive has no file “{wanted}”.", "member", names)
    if not wanted and len(names) > 1:
        raise AmbiguityError("The archive holds several files.", "member", names)
    return files[wanted or names[0]]


def _from_zip(data: bytes, wanted: str | None) -> tuple[bytes, str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
            return data, ""
        if (part := _member(archive, wanted)).file_size > limits.FILE_BYTES:
            raise _too_large()
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # The other methods cannot be made to stop at a stated size.
            raise InputError("The archive is packed in an unusual way. Unpack it first.")
        with archive.open(part) as stream:
            return stream.read(part.file_size + 1), part.filename


def _from_gzip(data: bytes) -> tuple[bytes, str]:
    if int.from_bytes(data[-4:], "little") > limits.FILE_BYTES:
        gzip.GzipFile(fileobj=io.BytesIO(data)).read(1_000_000)  # A short file may be just cut off.
        raise _too_large()
    inner = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.FILE_BYTES + 1)
    if len(inner) > limits.FILE_BYTES:
        raise _too_large()
    return inner, "a gzip archive"


def unpacked(data: bytes, wanted: str | None) -> tuple[bytes, str]:
    """The file and its name; anything but an archive comes back as it is, with no name."""
    try:
        if data.startswith(_ZIP):
            return _from_zip(data, wanted)
        return _from_gzip(data) if data.startswith(_GZIP) else (data, "")
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"This is not a workbook or an archive that can be read: {error}."
        ) from None
