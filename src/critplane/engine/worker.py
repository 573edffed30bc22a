"""What a cluster's workers need for a sweep over nodes, and what they do with it."""

import io
import pickle
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from socket import gethostname
from typing import Any

import cloudpickle
import numba
import numpy as np
from numba.core.ccallback import CFunc

from critplane_kernels.planes.custom import SIGNATURE

from ..assessments.assessment import Arrays, Evaluation
from ..errors import InputError
from ..formats.history import Spilled
from ..study.loading import Loading, read_rows
from .build import build
from .chunks import NodeChunk, evaluate_block


class WorkOrder:
    """Sent to each worker once. It holds the evaluations, and the way to any stress that is in a file."""

    def __init__(self, loading: Loading, evaluations: Sequence[Evaluation]) -> None:
        files = [_files_behind(array) for array in loading.by_node]
        self.read_by_workers = [bool(paths) for paths in files]
        arrays = [array if paths else None for array, paths in zip(loading.by_node, files, strict=True)]
        self._stamps = {path: _stamp(path) for paths in files for path in paths}
        self._build = build()
        _Packer(stream := io.BytesIO()).dump((arrays, loading.loads, evaluations))
        self._packed = stream.getvalue()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "contents"}

    @cached_property
    def contents(self) -> Any:
        """Each worker checks for itself, since one may join at any time."""
        require_build(f"the worker on {gethostname()}", build(), self._build)
        for path, stamp in self._stamps.items():
            if (seen := _stamp(path)) != stamp:
                problem = "cannot see this file" if seen is None else "sees another file of this name"
                raise InputError(
                    f"{path}: the worker on {gethostname()} {problem}. "
                    "Put it where every machine finds it under the same path."
                )
        return pickle.loads(self._packed)


def evaluate_chunk(order: WorkOrder, chunk: NodeChunk, sent: list[Any]) -> list[list[Arrays]]:
    """A worker's task. `sent` holds the chunk of each array that the worker cannot read itself."""
    arrays, loads, evaluations = order.contents
    read = [
        own if given is None else given
        for own, given in zip(read_rows(arrays, chunk.nodes), sent, strict=True)
    ]
    of_table: dict[str, Any] = {}
    return [evaluate_block(read, rows, loads, of_table, evaluations) for rows in chunk.blocks]


def require_build(who: str, found: str, wanted: str) -> None:
    if found != wanted:
        raise InputError(f"{who} has {found}, but this run has {wanted}. Use one environment for all.")


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


class _Packer(cloudpickle.Pickler):
    def reducer_override(self, item: Any) -> Any:
        # A user's criterion is machine code, which each worker compiles for itself.
        return (_compiled, (item.__wrapped__,)) if isinstance(item, CFunc) else super().reducer_override(item)


def _compiled(function: Callable[..., float]) -> Any:
    return numba.cfunc(SIGNATURE, error_model="numpy")(function)


class _OnlyHere(Exception):
    """Stress in this process's memory or temporary file."""


class _Survey(cloudpickle.Pickler):
    """Finds the files behind an array through any wrapping, by following all that it refers to."""

    def __init__(self) -> None:
        super().__init__(io.BytesIO(), protocol=5, buffer_callback=lambda _: None)
        self.files: set[Path] = set()

    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, Spilled) or (isinstance(item, np.ndarray) and item.ndim == 3 and item.size):
            raise _OnlyHere
        if isinstance(item, Path) and item.is_absolute():
            self.files.add(item)
        return super().reducer_override(item)


def _files_behind(array: Any) -> set[Path]:
    """Empty unless another machine could read the whole of it from files."""
    survey = _Survey()
    try:
        survey.dump(array)
    except (_OnlyHere, TypeError, pickle.PicklingError):  # the others are for open files and locks
        return set()
    return survey.files
