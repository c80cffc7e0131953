"""What identifies a file that data were read from."""

import hashlib
from pathlib import Path

from engine.core.value import Value


class SourceFile(Value, frozen=True):
    name: str
    sha256: str

    @classmethod
    def of(cls, path: Path, data: bytes) -> "SourceFile":
        """A name with bytes that are not text could not be written to a project file."""
        return cls(path.name.encode(errors="replace").decode(), hashlib.sha256(data).hexdigest())
