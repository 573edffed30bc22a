"""The loop over nodes: read a chunk at a time, and assess it in small blocks on all cores."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from numbers import Integral

import numba
import numpy as np

from ..errors import InputError
from ..model import Histories, StressArray
from ..result import Result, arrays_of
from .progress import progress_bar

CHUNK_TENSORS = 1 << 18
"""Read at once: 12 MiB in float64."""
BLOCK_TENSORS = 1 << 15
"""Assessed at once: milliseconds of work, so that threads end together and Ctrl-C is heard."""
_BLOCK_NODES = 1024

Evaluate = Callable[[Histories], Result]


def thread_count(threads: int | None) -> int:
    """By default every core that the process may use, or NUMBA_NUM_THREADS."""
    if threads is None:
        return numba.config.NUMBA_NUM_THREADS
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"threads = {threads!r}: give a whole number, 1 or more.")
    return int(threads)


def _blocks(stress: StressArray, steps: int, threads: int) -> Iterator[np.ndarray]:
    nodes = stress.shape[0]
    chunk_nodes = max(1, CHUNK_TENSORS // getattr(stress, "stored_steps", stress.shape[1]))
    block_nodes = max(1, min(BLOCK_TENSORS // steps, _BLOCK_NODES, nodes // (8 * threads)))
    for start in range(0, max(nodes, 1), chunk_nodes):
        chunk = np.asarray(stress[start : min(start + chunk_nodes, nodes)])
        for first in range(0, max(len(chunk), 1), block_nodes):
            yield chunk[first : first + block_nodes]


def _assess_block(block: np.ndarray, loads: np.ndarray, criteria: Sequence[Evaluate]) -> list[Result]:
    # One array type, whatever came in, so that each kernel is compiled once.
    histories = Histories(np.require(block, np.float64, ["C", "A", "W", "E"]), loads)
    return [evaluate(histories) for evaluate in criteria]


def assess_in_chunks(
    stress: StressArray, loads: np.ndarray | None, criteria: Sequence[Evaluate], threads: int, progress: bool
) -> list[dict[str, np.ndarray]]:
    """Each criterion's arrays over all nodes. Only the calling thread reads `stress`."""
    nodes = stress.shape[0]
    loads = np.empty((0, 0)) if loads is None else loads
    gathered: list[dict[str, np.ndarray]] = [{} for _ in criteria]
    pending: deque[tuple[slice, Future[list[Result]]]] = deque()

    def gather() -> None:
        rows, future = pending.popleft()
        for arrays, result in zip(gathered, future.result(), strict=True):
            for name, values in arrays_of(result).items():
                if name not in arrays:
                    arrays[name] = np.empty((nodes, *values.shape[1:]), values.dtype)
                arrays[name][rows] = values
        bar.update(rows.stop - rows.start)

    pool, start = ThreadPoolExecutor(threads), 0
    try:
        with progress_bar(nodes, progress) as bar:
            for block in _blocks(stress, len(loads) or stress.shape[1], threads):
                rows = slice(start, start := start + len(block))
                pending.append((rows, pool.submit(_assess_block, block, loads, criteria)))
                if len(pending) > 8 * threads:  # enough to keep all busy behind one slow block
                    gather()
            while pending:
                gather()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return gathered
