"""The project file: one versioned JSON object, documented in docs/project-format.md."""

import hashlib
from pathlib import Path

import msgspec

from engine.core.atomic import write_atomically
from engine.core.errors import InputError
from engine.data.files.text import read_bytes
from engine.project.migrations import MIGRATIONS
from engine.project.model import Project
from engine.stats.distributions import distribution_named
from engine.stats.empirical import PLOTTING_POSITIONS
from engine.stats.estimators import estimator_named
from engine.stats.intervals import INTERVALS

FORMAT = "stormtail-project"
VERSION = 2
SUFFIX = ".stormtail"


class ChangedOnDiskError(InputError):
    """The file is no longer the one that was opened or last saved."""


class _Envelope(msgspec.Struct):
    format: str
    version: int
    project: msgspec.Raw = msgspec.Raw(b"null")


def encode(project: Project) -> bytes:
    envelope = {"format": FORMAT, "version": VERSION, "project": project}
    return msgspec.json.format(msgspec.json.encode(envelope), indent=1) + b"\n"


def decode(data: bytes) -> Project:
    try:
        envelope = msgspec.json.decode(data.removeprefix(b"\xef\xbb\xbf"), type=_Envelope)
        if envelope.format != FORMAT or envelope.version < 1:
            raise InputError("This is not a Stormtail project file.")
        if envelope.version > VERSION:
            raise InputError(
                f"This project was saved by a newer Stormtail, in format {envelope.version}; this "
                f"one reads up to format {VERSION}. Install the newer version to open it."
            )
        body = bytes(envelope.project)
        for version in range(envelope.version, VERSION):
            body = msgspec.json.encode(MIGRATIONS[version](msgspec.json.decode(body)))
        project = msgspec.json.decode(body, type=Project)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"The project file is damaged: {error}.") from None
    try:
        _check(project)
    except InputError as error:
        raise InputError(f"The project file is damaged. {error}") from None
    return project


def _check(project: Project) -> None:
    """What the schema cannot say. Bad cells are fine: they are the user's work in progress."""
    for dataset in project.datasets:
        dataset.table.checked()
        if not dataset.fits or dataset.plotting_position not in PLOTTING_POSITIONS:
            raise InputError(f"The settings of “{dataset.name}” are incomplete.")
        if dataset.table.peaks and not dataset.table.peaks.years > 0:
            raise InputError(f"The peaks of “{dataset.name}” have no length of record.")
        if dataset.origin:
            dataset.origin.derivation.checked_durations(dataset.origin.record.unpacked())
        for fit in dataset.fits:
            distribution_named(fit.distribution)
            estimator_named(fit.method)
            fit.validate()
            if fit.interval not in (None, *INTERVALS):
                raise InputError(f"“{fit.interval}” is not an interval.")
    for study in project.studies:
        distribution_named(study.settings.distribution)
        for summary in study.result.summaries if study.result else ():
            estimator_named(summary.method)


def looks_like_project(path: Path) -> bool:
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return path.suffix.lower() == ".json" or f'"{FORMAT}"'.encode() in stream.read(200)
    except OSError:
        return False


def _fingerprint(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def load(path: Path) -> tuple[Project, str]:
    """The project, and a fingerprint by which a later save can tell if the file was changed."""
    data = read_bytes(path)
    return decode(data), _fingerprint(data)


def save(project: Project, path: Path, expected: str | None = None) -> str:
    """Returns the new fingerprint. With ``expected``, refuses to replace any other content."""
    if expected is not None and path.is_file() and _fingerprint(read_bytes(path)) != expected:
        raise ChangedOnDiskError(f"{path.name} was changed by someone else since you opened it.")
    data = encode(project)
    write_atomically(path, data)
    return _fingerprint(data)
