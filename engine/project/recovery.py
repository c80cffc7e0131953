"""The file from which unsaved work is recovered after a crash."""

import threading
from contextlib import suppress
from pathlib import Path

import msgspec

from engine.core.atomic import write_atomically
from engine.core.errors import InputError
from engine.data.files.text import read_bytes
from engine.project import file as project_file
from engine.project.model import Project

SUFFIX = ".recovery"


class _Stored(msgspec.Struct):
    path: str | None
    fingerprint: str | None
    file: msgspec.Raw


class RecoveryFile:
    """Writes may come from any thread, in any order; the newest request wins."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.Lock()
        self._issued = self._done = 0

    def ticket(self) -> int:
        self._issued += 1
        return self._issued

    def write(
        self, ticket: int, project: Project, path: Path | None, fingerprint: str | None
    ) -> None:
        name = None if path is None else str(path).encode(errors="replace").decode()
        data = msgspec.json.encode(
            _Stored(name, fingerprint, msgspec.Raw(project_file.encode(project)))
        )
        with self._lock:
            if ticket > self._done:
                write_atomically(self.path, data)
                self._done = ticket

    def discard(self) -> None:
        """Remove the file, and void any write that is still on its way."""
        with self._lock, suppress(OSError):
            self._done = self.ticket()
            self.path.unlink()

    def read(self) -> tuple[Project, Path | None, str | None]:
        """The project, its file, and that file's fingerprint when it was opened."""
        try:
            stored = msgspec.json.decode(read_bytes(self.path), type=_Stored)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise InputError(f"The recovery file is damaged: {error}.") from None
        return (
            project_file.decode(bytes(stored.file)),
            Path(stored.path) if stored.path else None,
            stored.fingerprint,
        )
