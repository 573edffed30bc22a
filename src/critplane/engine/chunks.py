"""Nodes are read a chunk at a time, and evaluated in small blocks on all cores."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ..assessments.assessment import Arrays, Evaluation
from ..model import StressArray
from ..study.loading import CHUNK_TENSORS, Loading, block_from, read_rows

BLOCK_TENSORS = 1 << 16
"""Evaluated at once: milliseconds of work, so that threads end together and Ctrl-C is heard."""
_BLOCK_NODES = 2048
_TABLE_BLOCK_NODES = 32  # at least, since under a long table most of a node's rows are passed over
_CHUNK_BLOCKS = 32  # keeps a chunk small enough to share out, however long the load table


class NodeChunk(NamedTuple):
    """Nodes that are read together."""

    nodes: slice | np.ndarray
    blocks: list[slice]
    """Its rows that are yet to be evaluated."""


class SweepArrays:
    """The results of one sweep, which arrive a block at a time and in order."""

    def __init__(self, count: int) -> None:
        self.count, self.done = count, 0
        self.arrays: list[Arrays] = []
        """For each evaluation. Only the first `done` rows are filled."""

    def add(self, found: list[Arrays]) -> int:
        """Take the next rows, and return how many they are."""
        if not self.arrays:
            self.arrays = [
                {name: np.empty((self.count, *rows.shape[1:]), rows.dtype) for name, rows in block.items()}
                for block in found
            ]
        added = len(found[0]["severity"])
        for arrays, block in zip(self.arrays, found, strict=True):
            for name, values in arrays.items():
                values[self.done : self.done + added] = block[name]
        self.done += added
        return added

    def rows(self, start: int, end: int) -> list[Arrays]:
        return [{name: values[start:end] for name, values in arrays.items()} for arrays in self.arrays]


def node_chunks(
    loading: Loading, nodes: np.ndarray, evaluations: Sequence[Evaluation], done: int, threads: int
) -> Iterator[NodeChunk]:
    """Their bounds depend on neither `done` nor `threads`, so averaging always rounds alike."""
    count = len(nodes)
    if not count:  # the evaluations still name their arrays
        yield NodeChunk(slice(0, 0), [slice(0, 0)])
    if done == count:
        return
    wishes = [each.block_nodes for each in evaluations if each.block_nodes]
    usual = max(BLOCK_TENSORS // loading.steps, 1 if loading.loads is None else _TABLE_BLOCK_NODES)
    full_block = min(min(wishes, default=usual), _BLOCK_NODES)
    stored_steps = getattr(loading.stress, "stored_steps", loading.stress.shape[1])
    chunk_nodes = max(1, min(CHUNK_TENSORS // stored_steps, _CHUNK_BLOCKS * full_block))
    blocks_each = (
        1 if wishes else 8
    )  # for a thread, in a small job. A wish means that a block has a fixed cost.
    block_nodes = max(1, min(full_block, -(-count // (blocks_each * threads))))
    for start in range(done - done % chunk_nodes, count, chunk_nodes):
        rows = slice(start, min(start + chunk_nodes, count))
        firsts = range(max(done - start, 0), rows.stop - start, block_nodes)
        blocks = [slice(first, first + block_nodes) for first in firsts]
        yield NodeChunk(rows if count == loading.stress.shape[0] else nodes[rows], blocks)


def evaluate_block(
    chunk: list[StressArray | None],
    rows: slice,
    loads: np.ndarray | None,
    of_table: dict[str, Any],
    evaluations: Sequence[Evaluation],
) -> list[Arrays]:
    """`chunk` is what was read of `Loading.by_node`."""
    block = block_from(read_rows(chunk, rows), loads, of_table)
    return [evaluate(block) for evaluate in evaluations]


def on_threads(
    loading: Loading, chunks: Iterable[NodeChunk], evaluations: Sequence[Evaluation], threads: int
) -> Generator[list[Arrays], None, None]:
    """The results of each block in turn. Only the calling thread reads."""
    pending: deque[Future[list[Arrays]]] = deque()
    of_table: dict[str, Any] = {}
    pool = ThreadPoolExecutor(threads)
    try:
        for chunk in chunks:
            read = read_rows(loading.by_node, chunk.nodes)
            for rows in chunk.blocks:
                pending.append(pool.submit(evaluate_block, read, rows, loading.loads, of_table, evaluations))
                if len(pending) > 8 * threads:  # enough to keep all busy behind one slow block
                    yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
