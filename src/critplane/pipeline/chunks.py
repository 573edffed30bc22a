"""The loop over nodes: read a chunk at a time, and assess it in small blocks on all cores."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numba
import numpy as np

from ..errors import InputError
from ..model import Histories, StressArray
from .evaluation import Arrays, Block
from .progress import progress_bar

CHUNK_TENSORS = 1 << 18
"""Read at once: 12 MiB in float64."""
BLOCK_TENSORS = 1 << 16
"""Assessed at once: milliseconds of work, so that threads end together and Ctrl-C is heard."""
_BLOCK_NODES = 2048

Evaluate = Callable[[Block], Arrays]


@dataclass(frozen=True)
class Loading:
    """All that makes up each node's history. The arrays may be on disk."""

    stress: StressArray
    loads: np.ndarray | None = None
    static: StressArray | None = None
    """(nodes, 1, 6)."""
    surface_normals: np.ndarray | None = None
    scale: np.ndarray | None = None
    """(nodes,) the factor on the fatigue limits."""

    @property
    def steps(self) -> int:
        return self.stress.shape[1] if self.loads is None else len(self.loads)


def thread_count(threads: int | None) -> int:
    """By default every core that the process may use, or NUMBA_NUM_THREADS."""
    if threads is None:
        return numba.config.NUMBA_NUM_THREADS
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"threads = {threads!r}: give a whole number, 1 or more.")
    return int(threads)


def _blocks(loading: Loading, nodes: np.ndarray | None, count: int, threads: int) -> Iterator[list[Any]]:
    """The stress, static stress, surface normals and scale of each block."""
    stress = loading.stress
    chunk_nodes = max(1, CHUNK_TENSORS // getattr(stress, "stored_steps", stress.shape[1]))
    block_nodes = max(1, min(BLOCK_TENSORS // loading.steps, _BLOCK_NODES, count // (8 * threads)))
    for start in range(0, max(count, 1), chunk_nodes):
        rows = slice(start, min(start + chunk_nodes, count))
        chunks = [
            None if array is None else np.asarray(array[rows if nodes is None else nodes[rows]])
            for array in (stress, loading.static, loading.surface_normals, loading.scale)
        ]
        for first in range(0, max(rows.stop - rows.start, 1), block_nodes):
            yield [None if chunk is None else chunk[first : first + block_nodes] for chunk in chunks]


def _assess_block(parts: list[Any], loads: np.ndarray | None, criteria: Sequence[Evaluate]) -> list[Arrays]:
    # One array type, whatever came in, so that each kernel is compiled once.
    stress, static, normals, scale = (
        None if part is None else np.require(part, np.float64, ["C", "A", "W", "E"]) for part in parts
    )
    assert stress is not None
    block = Block(Histories(stress, np.empty((0, 0)) if loads is None else loads, normals), None, scale)
    if static is not None:
        block = Block(block.histories.transformed(np.ones(len(stress)), static[:, 0]), static[:, 0], scale)
    return [evaluate(block) for evaluate in criteria]


def assess_in_chunks(
    loading: Loading, nodes: np.ndarray | None, criteria: Sequence[Evaluate], threads: int, progress: bool
) -> list[Arrays]:
    """Each criterion's arrays over the ascending `nodes`, or over all. Only the calling thread reads."""
    count = loading.stress.shape[0] if nodes is None else len(nodes)
    gathered: list[Arrays] = [{} for _ in criteria]
    pending: deque[tuple[slice, Future[list[Arrays]]]] = deque()

    def gather() -> None:
        rows, future = pending.popleft()
        for arrays, found in zip(gathered, future.result(), strict=True):
            for name, values in found.items():
                if name not in arrays:
                    arrays[name] = np.empty((count, *values.shape[1:]), values.dtype)
                arrays[name][rows] = values
        bar.update(rows.stop - rows.start)

    pool, start = ThreadPoolExecutor(threads), 0
    try:
        with progress_bar(count, progress) as bar:
            for parts in _blocks(loading, nodes, count, threads):
                rows = slice(start, start := start + len(parts[0]))
                pending.append((rows, pool.submit(_assess_block, parts, loading.loads, criteria)))
                if len(pending) > 8 * threads:  # enough to keep all busy behind one slow block
                    gather()
            while pending:
                gather()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return gathered
