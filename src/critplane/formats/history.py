"""Turning steps that come one at a time into histories of nodes, on disk if they are large."""

import os
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from threading import Lock
from typing import IO, NamedTuple

import numpy as np

from ..errors import InputError
from ..model import StressArray
from .lazy import LazyArray, joined, slabs

MOST_IN_MEMORY = 1 << 22
"""Nodes times steps: 192 MiB of stress in double precision."""
_ROWS_AT_ONCE = 1 << 16


class Spilled(LazyArray):
    """A history in a temporary file, which goes when this does."""


@dataclass(frozen=True)
class Stepwise:
    """The `load` of a field that its file stores one step after another."""

    steps: Callable[[], Iterable[np.ndarray]]
    """Each is shaped (rows, width)."""

    def __call__(self) -> StressArray:
        return stacked(self.steps())


class _Run(NamedTuple):
    """Some consecutive steps in the file, node by node, so that a block of nodes is one read."""

    start: int
    shape: tuple[int, int, int]
    dtype: np.dtype


class History:
    """Collects steps. Rows that only later steps have are NaN in the earlier ones."""

    def __init__(self) -> None:
        self._waiting: list[np.ndarray] = []
        self._waiting_size = 0
        self._runs: list[_Run] = []
        self._file: IO[bytes] | None = None
        self._lock = Lock()

    def add(self, steps: np.ndarray) -> None:
        """`steps` is shaped (rows, steps, width)."""
        self._waiting.append(steps)
        self._waiting_size += steps.shape[0] * steps.shape[1]
        if self._waiting_size > (MOST_IN_MEMORY // 4 if self._runs else MOST_IN_MEMORY):
            self._spill()

    def array(self) -> StressArray:
        if not self._runs:
            is_alone = len(self._waiting) == 1
            return self._waiting[0] if is_alone else _side_by_side(self._waiting, 0, self._waiting_rows)
        if self._waiting:
            self._spill()
        rows, steps, widths = zip(*(run.shape for run in self._runs), strict=True)
        shape, dtype = (max(rows), sum(steps), widths[0]), np.result_type(*{run.dtype for run in self._runs})
        return Spilled(shape, dtype, lambda rows: self._read(rows, np.empty((len(rows), *shape[1:]), dtype)))

    @property
    def _waiting_rows(self) -> int:
        return max(map(len, self._waiting))

    def _spill(self) -> None:
        rows = self._waiting_rows
        try:
            if self._file is None:
                # It has no name, so not even a killed process leaves it behind.
                self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            start = self._file.seek(0, os.SEEK_END)
            for first in range(0, rows, _ROWS_AT_ONCE):
                block = _side_by_side(self._waiting, first, min(first + _ROWS_AT_ONCE, rows))
                content = block.data.cast("B")
                while content:
                    content = content[self._file.write(content) :]
        except OSError as error:
            raise InputError(
                f"the history is too large for memory, and cannot be kept in {tempfile.gettempdir()}: "
                f"{error.strerror}. Set TMPDIR to a folder with more room."
            ) from None
        self._runs.append(_Run(start, (rows, block.shape[1], block.shape[2]), block.dtype))
        self._waiting, self._waiting_size = [], 0

    def _read(self, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
        step = 0
        for run in self._runs:
            count, steps, width = run.shape
            held, row_bytes = np.searchsorted(rows, count), steps * width * run.dtype.itemsize
            target = values[:, step : step + steps]
            if held < len(rows):
                target[held:] = np.nan
            for places, first, end in slabs(rows[:held], row_bytes):
                content = self._bytes(run.start + first * row_bytes, (end - first) * row_bytes)
                slab, wanted = np.frombuffer(content, run.dtype).reshape(-1, steps, width), rows[places]
                target[places] = slab if len(slab) == len(wanted) else slab[wanted - first]
            step += steps
        return values

    def _bytes(self, start: int, size: int) -> bytes:
        assert self._file is not None
        if hasattr(os, "pread"):  # forked processes share the file's position
            return os.pread(self._file.fileno(), size, start)
        with self._lock:
            self._file.seek(start)
            return self._file.read(size)


class Series:
    """Joins the steps of several files. Those that are on disk stay where they are."""

    def __init__(self) -> None:
        self._parts: list[History | StressArray] = []

    def add(self, steps: StressArray) -> None:
        if not isinstance(steps, np.ndarray):
            self._parts.append(steps)
            return
        history = self._parts[-1] if self._parts else None
        if not isinstance(history, History):
            self._parts.append(history := History())
        history.add(steps)

    def array(self) -> StressArray:
        return joined([part.array() if isinstance(part, History) else part for part in self._parts], axis=1)


def stacked(steps: Iterable[np.ndarray]) -> StressArray:
    """(rows, steps, width), from steps shaped (rows, width)."""
    history = History()
    for values in steps:
        history.add(values[:, None])
        del values  # before the next is read
    return history.array()


def each_step(load: Callable[[], StressArray]) -> Iterator[np.ndarray]:
    """(rows, width) for each step of a field."""
    if isinstance(load, Stepwise):
        return iter(load.steps())
    return iter(np.asarray(load()[:]).swapaxes(0, 1))


def _side_by_side(parts: list[np.ndarray], first: int, end: int) -> np.ndarray:
    dtype = np.result_type(*{part.dtype for part in parts}).newbyteorder("=")
    joined = np.empty((end - first, sum(part.shape[1] for part in parts), parts[0].shape[2]), dtype)
    step = 0
    for part in parts:
        values, target = part[first:end], joined[:, step : step + part.shape[1]]
        target[: len(values)] = values
        if len(values) < len(target):
            target[len(values) :] = np.nan
        step += part.shape[1]
    return joined
