"""Which module reads or writes a file, by the ending of its name."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..model import Model
from .contents import Contents

Read = Callable[[Path], Contents]
Write = Callable[[Path, Model, dict[str, np.ndarray], dict[str, Any]], None]
Index = Callable[[str, Model, dict[str, np.ndarray], dict[str, Any]], str]
Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Writer:
    write: Write
    needs_mesh: bool
    has_sidecar: bool
    """Whether the format has no room for the record, which then goes into a JSON file beside it."""
    index: Index | None
    """If the output only points to an HDF5 file beside it: its text, given the name of that file."""


_READERS: dict[str, Read] = {}
_WRITERS: dict[str, Writer] = {}


def reads(*suffixes: str) -> Callable[[Read], Read]:
    def register(read: Read) -> Read:
        _READERS.update(dict.fromkeys(suffixes, read))
        return read

    return register


def writes(
    *suffixes: str, needs_mesh: bool = False, has_sidecar: bool = False, index: Index | None = None
) -> Callable[[Write], Write]:
    def register(write: Write) -> Write:
        _WRITERS.update(dict.fromkeys(suffixes, Writer(write, needs_mesh, has_sidecar, index)))
        return write

    return register


def has_reader(path: Path) -> bool:
    return path.name.lower().endswith(tuple(_READERS))


def reader_for(path: Path) -> Read:
    return _look_up(path, _READERS, "read")


def writer_for(path: Path) -> Writer:
    return _look_up(path, _WRITERS, "write")


def _look_up(path: Path, entries: dict[str, Entry], verb: str) -> Entry:
    for suffix, entry in entries.items():
        if path.name.lower().endswith(suffix):
            return entry
    kind = f"{path.suffix} files" if path.suffix else "a file without a suffix"
    raise InputError(f"{path}: cannot {verb} {kind}. Use one of: {', '.join(sorted(entries))}.")
