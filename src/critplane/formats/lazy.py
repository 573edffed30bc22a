"""Stress that stays on disk until some of its nodes are asked for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ..model import StressArray

SLAB_BYTES = 1 << 25
_GAP_BYTES = 1 << 17  # reading through a gap this small takes less time than one more call
_VALUES_PER_BLOCK = 1 << 21


@dataclass(frozen=True)
class LazyArray:
    """Indexes like a NumPy array, but reads only the nodes that the first index names."""

    shape: tuple[int, ...]
    dtype: np.dtype
    read_rows: Callable[[np.ndarray], np.ndarray]
    """Reads rows that are in range, ascending and distinct."""

    @property
    def ndim(self) -> int:
        return len(self.shape)

    def __len__(self) -> int:
        return self.shape[0]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self[:], dtype)

    def __getitem__(self, index: Any, /) -> np.ndarray:
        nodes, *rest = (index or (...,)) if isinstance(index, tuple) else (index,)
        if isinstance(nodes, slice):
            rows = np.arange(*nodes.indices(len(self)))
            direction = slice(None, None, -1 if nodes.step and nodes.step < 0 else 1)
            return self.read_rows(rows[direction])[direction, *rest]
        if nodes is Ellipsis or nodes is None:
            return self[:][index]
        rows, places = np.unique(self._rows(np.asarray(nodes)), return_inverse=True)
        return self.read_rows(rows)[places, *rest]

    def _rows(self, nodes: np.ndarray) -> np.ndarray:
        if nodes.dtype == bool and nodes.shape == self.shape[:1]:
            return np.flatnonzero(nodes)
        if nodes.size and (
            nodes.dtype.kind not in "iu" or nodes.min() < -len(self) or nodes.max() >= len(self)
        ):
            raise IndexError(f"index the {len(self)} nodes by integers in range, a slice or a mask")
        return nodes.astype(np.intp) % len(self)


def derived(function: Callable[..., np.ndarray], sources: Sequence[StressArray]) -> StressArray:
    """`function(*sources)`, for a function that works node by node. It is lazy if any source is."""
    if all(isinstance(source, np.ndarray) for source in sources):
        return function(*sources)

    def read_rows(rows: np.ndarray) -> np.ndarray:
        return function(*(source[rows] for source in sources))

    sample = read_rows(np.arange(0))
    return LazyArray((sources[0].shape[0], *sample.shape[1:]), sample.dtype, read_rows)


def slabs(rows: np.ndarray, row_bytes: int) -> Iterator[tuple[slice, int, int]]:
    """Spans in which to read ascending `rows`: which of them each serves, its first row and its end."""
    if not len(rows):
        return
    numbers = (rows - rows[0]) * row_bytes // SLAB_BYTES
    breaks = np.flatnonzero((np.diff(numbers) > 0) | ((np.diff(rows) - 1) * row_bytes > _GAP_BYTES)) + 1
    for start, end in pairwise([0, *breaks.tolist(), len(rows)]):
        yield slice(start, end), int(rows[start]), int(rows[end - 1]) + 1


def blocks(array: StressArray, rows: np.ndarray | None = None) -> Iterator[np.ndarray]:
    """All rows, or those given, a few megabytes at a time."""
    count, steps, width = array.shape
    size = max(_VALUES_PER_BLOCK // (steps * width), 1)
    for start in range(0, count if rows is None else len(rows), size):
        yield array[slice(start, start + size) if rows is None else rows[start : start + size]]


def joined(sources: Sequence[StressArray], axis: int) -> StressArray:
    return sources[0] if len(sources) == 1 else derived(lambda *parts: np.concatenate(parts, axis), sources)
