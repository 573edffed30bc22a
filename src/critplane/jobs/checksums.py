"""What identifies an input, and finding it again by that."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Future
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ..engine.background import in_background
from ..errors import InputError
from ..files import require_file

Identity = dict[str, Any]


def identify(paths: Iterable[Path]) -> Future[list[Identity]]:
    """In the background: the run does not wait, and the files are hashed about when they are read."""
    files = dict.fromkeys(path.resolve() for path in paths if path.is_file())
    return in_background(lambda: [_identity(path) for path in files])


def _identity(path: Path) -> Identity:
    try:
        status = path.stat()
        modified = datetime.fromtimestamp(status.st_mtime, UTC).isoformat(timespec="seconds")
        return {"path": str(path), "bytes": status.st_size, "modified": modified, "sha256": _checksum(path)}
    except OSError:  # gone since it was read, which is no reason to lose the run
        return {"path": str(path), "bytes": None, "modified": None, "sha256": None}


def _checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def is_same(path: Path, identity: Mapping[str, Any]) -> bool:
    require_file(path)
    return path.stat().st_size == identity["bytes"] and _checksum(path) == identity["sha256"]


def found_again(identity: Mapping[str, Any], folder_then: Path, folder_now: Path) -> Path:
    """The unchanged file: where it was as seen from the result's folder, or at its old path, or in there."""
    path = Path(identity["path"])
    places = dict.fromkeys([moved(path, folder_then, folder_now), path, folder_now / path.name])
    present = [place for place in places if place.is_file()]
    for place in present:
        if is_same(place, identity):
            return place
    if present:
        raise InputError(
            f"its input {present[0]} has changed since the run: the checksum differs. "
            f"Restore the file of {identity['modified']}, or run the job again."
        )
    raise InputError(f"its input {path} is gone. Put it back, or beside the result, or run the job again.")


def moved(path: Path, folder_then: Path, folder_now: Path) -> Path:
    try:
        return (folder_now / os.path.relpath(path, folder_then)).resolve()
    except ValueError:  # on another drive
        return path
