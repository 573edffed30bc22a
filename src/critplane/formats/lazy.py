"""Stress that stays on disk until some of its nodes are asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ..model import StressArray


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


def joined(sources: Sequence[StressArray], axis: int) -> StressArray:
    return sources[0] if len(sources) == 1 else derived(lambda *parts: np.concatenate(parts, axis), sources)
