"""A result file, read back: its record and its fields."""

import csv
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import formats
from ..errors import InputError, located
from ..files import require_file
from ..formats.datasets import open_hdf5
from ..formats.registry import reader_for, writer_for
from ..formats.vtu.document import Document
from .record import FORMAT_VERSION

_RECORD = "critplane_record"
_NO_RESULT = "this is no result of `critplane run`, since it has no record. Name the output of a run."


class Stored(NamedTuple):
    path: Path
    record: dict[str, Any]
    field: Callable[[str], np.ndarray | None]
    """A scalar field by its name, if there is one."""


def read_stored(path: Path) -> Stored:
    require_file(path)
    try:
        is_table = writer_for(path).has_sidecar
    except InputError:
        raise InputError(f"{path}: name the map that a run wrote, such as its .vtu, .h5 or .csv.") from None
    # The record is in the last of an output's files.
    require_file(holder := formats.output_files(path)[-1])
    with located(path):
        try:
            record = json.loads(holder.read_bytes() if is_table else _embedded_record(holder))
            version, _, _ = record["format_version"], record["job"], record["criteria"]
        except (KeyError, TypeError, ValueError, OSError) as error:
            raise InputError(str(error) if isinstance(error, InputError) else _NO_RESULT) from None
        if version != FORMAT_VERSION:
            raise InputError(f"its format_version is {version!r}. Upgrade critplane.")
        return Stored(path, record, cache(_columns(path) if is_table else _fields(path)))


def _embedded_record(path: Path) -> bytes | str:
    if path.suffix.lower() != ".vtu":
        with open_hdf5(path) as file:
            return file.attrs[_RECORD]
    document = Document(path)
    array = document.root.find(f"UnstructuredGrid/FieldData/DataArray[@Name='{_RECORD}']")
    if array is None:
        raise InputError(_NO_RESULT)
    return document.values(array, int(array.attrib["NumberOfTuples"])).tobytes()


def _fields(path: Path) -> Callable[[str], np.ndarray | None]:
    fields: dict[str, Any] = {field.name: field for field in reader_for(path)(path).fields}
    return lambda name: np.asarray(fields[name].load()[:])[:, 0, 0] if name in fields else None


def _columns(path: Path) -> Callable[[str], np.ndarray | None]:
    def column(name: str) -> np.ndarray | None:
        with path.open(encoding="utf-8", errors="replace", newline="") as stream:
            rows = csv.reader(stream)
            if name not in (header := next(rows)):
                return None
            place = header.index(name)
            try:
                return np.array([float(row[place]) for row in rows])
            except (IndexError, ValueError):
                raise InputError(
                    f"line {rows.line_num} has no number for {name}. Run the job again."
                ) from None

    return column
