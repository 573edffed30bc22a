"""A checkpoint's file: a first line, a line of JSON that says whose it is, and then records.

Records are only ever appended. Each has a checksum that also covers the two lines, so neither a torn
record nor one that another run has written can pass. A record is a line of JSON and raw numbers.
"""

import json
import math
import os
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ..assessments.assessment import Arrays

_MARK = b"critplane checkpoint "
_FIRST_LINE = _MARK + b"1\n"
_SIZE_BYTES, _CHECKSUM_BYTES = 8, 32


class Record(NamedTuple):
    place: list[int]
    found: list[Arrays]


def is_journal(path: Path) -> bool:
    """Also if it was cut short within its first line."""
    with path.open("rb") as stream:
        return _MARK.startswith(stream.read(len(_MARK)))


def owner_of(path: Path) -> dict[str, Any] | None:
    """None if the file is damaged there, and empty if it is in another version's format."""
    with path.open("rb") as stream:
        if (line := stream.readline(100)) != _FIRST_LINE:
            return {} if line.endswith(b"\n") else None
        try:
            owner = json.loads(line := stream.readline())
        except ValueError:
            return None
    return owner if isinstance(owner, dict) and line.endswith(b"\n") else None


class Journal:
    def __init__(self, path: Path, owner: dict[str, Any]) -> None:
        self._path, self._head = path, _FIRST_LINE + json.dumps(owner).encode() + b"\n"
        self._end = 0

    def index(self) -> list[tuple[list[int], int]]:
        """The place and offset of each record before the first bad one. Appending goes on from there."""
        found, self._end = [], len(self._head)
        with self._path.open("rb") as stream:
            stream.seek(self._end)
            while record := self._next(stream):
                found.append((record.place, self._end))
                self._end = stream.tell()
        return found

    def read(self, offsets: list[int]) -> Iterator[Record]:
        with self._path.open("rb") as stream:
            for offset in offsets:
                stream.seek(offset)
                if not (record := self._next(stream)):
                    return
                yield record

    def append(self, record: Record) -> None:
        layout = [
            {name: (values.dtype.str, values.shape) for name, values in arrays.items()}
            for arrays in record.found
        ]
        numbers = (values.tobytes() for arrays in record.found for values in arrays.values())
        content = b"".join([json.dumps([record.place, layout]).encode(), b"\n", *numbers])
        if not self._end:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.unlink(missing_ok=True)
            self._path.write_bytes(self._head)
            self._end = len(self._head)
        with self._path.open("r+b") as stream:
            stream.truncate(stream.seek(self._end))
            stream.writelines([len(content).to_bytes(_SIZE_BYTES), self._checksum(content), content])
            self._end = stream.tell()

    def _checksum(self, content: bytes) -> bytes:
        digest = sha256(self._head)
        digest.update(content)
        return digest.digest()

    def _next(self, stream: BinaryIO) -> Record | None:
        size, checksum = int.from_bytes(stream.read(_SIZE_BYTES)), stream.read(_CHECKSUM_BYTES)
        if (
            size > os.fstat(stream.fileno()).st_size
            or self._checksum(content := stream.read(size)) != checksum
        ):
            return None
        offset = content.index(b"\n") + 1
        place, layout = json.loads(content[:offset])
        found: list[Arrays] = [{} for _ in layout]
        for arrays, described in zip(found, layout, strict=True):
            for name, (dtype, shape) in described.items():
                arrays[name] = np.frombuffer(content, dtype, math.prod(shape), offset).reshape(shape)
                offset += arrays[name].nbytes
        return Record(place, found)
