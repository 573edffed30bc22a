"""The loop over nodes: read a chunk at a time, and assess it in small blocks on all cores."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

import numba
import numpy as np

from ..errors import InputError
from ..model import Histories, StressArray
from .evaluation import Arrays, Block
from .gathered import Gathered
from .progress import progress_bar

if TYPE_CHECKING:
    from .checkpoint import Checkpoint
    from .cluster import Cluster

CHUNK_TENSORS = 1 << 18
"""Read at once: 12 MiB in float64."""
BLOCK_TENSORS = 1 << 16
"""Assessed at once: milliseconds of work, so that threads end together and Ctrl-C is heard."""
_BLOCK_NODES = 2048
_TABLE_BLOCK_NODES = 32  # at least, since under a long table most of a node's rows are passed over
_CHUNK_BLOCKS = 32  # keeps a chunk small enough to share out, however long the load table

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

    @property
    def by_node(self) -> list[Any]:
        return [self.stress, self.static, self.surface_normals, self.scale]


class Chunk(NamedTuple):
    """Nodes that are read together."""

    nodes: slice | np.ndarray
    blocks: list[slice]
    """Its rows that are yet to be assessed."""

    def read(self, arrays: Iterable[Any]) -> list[Any]:
        return [None if array is None else np.asarray(array[self.nodes]) for array in arrays]


def thread_count(threads: int | None) -> int:
    """By default every core that the process may use, or NUMBA_NUM_THREADS."""
    if threads is None:
        return numba.config.NUMBA_NUM_THREADS
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"threads = {threads!r}: give a whole number, 1 or more.")
    return int(threads)


def assess_in_chunks(
    loading: Loading,
    nodes: np.ndarray | None,
    criteria: Sequence[Evaluate],
    threads: int,
    progress: bool,
    checkpoint: "Checkpoint | None" = None,
    cluster: "Cluster | None" = None,
) -> list[Arrays]:
    """Each criterion's arrays over the ascending `nodes`, or over all."""
    gathered = Gathered(loading.stress.shape[0] if nodes is None else len(nodes))
    if checkpoint:
        checkpoint.begin(gathered)
    chunks = _chunks(loading, nodes, gathered.done, gathered.count, threads)
    blocks = (
        cluster.assess(loading, chunks, criteria)
        if cluster
        else _on_threads(loading, chunks, criteria, threads)
    )
    with closing(blocks), progress_bar(gathered.count, progress, gathered.done) as bar:
        for found in blocks:
            bar.update(gathered.add(found))
            if checkpoint:
                checkpoint.keep(gathered)
    return gathered.arrays


def assess_block(
    chunk: list[Any],
    rows: slice,
    loads: np.ndarray | None,
    criteria: Sequence[Evaluate],
    of_table: dict[str, Any] | None = None,
) -> list[Arrays]:
    """`chunk` is what was read of `Loading.by_node`. Blocks with the same loads may share `of_table`."""
    block = _block(chunk, rows, loads, {} if of_table is None else of_table)
    return [evaluate(block) for evaluate in criteria]


def block_of(loading: Loading, nodes: np.ndarray) -> Block:
    """A few ascending nodes, as the criteria get them."""
    return _block(Chunk(nodes, []).read(loading.by_node), slice(None), loading.loads, {})


def _block(chunk: list[Any], rows: slice, loads: np.ndarray | None, of_table: dict[str, Any]) -> Block:
    # One array type, whatever came in, so that each kernel is compiled once.
    stress, static, normals, scale = (
        None if part is None else np.require(part[rows], np.float64, ["C", "A", "W", "E"]) for part in chunk
    )
    assert stress is not None
    table = np.empty((0, 0)) if loads is None else loads
    block = Block(Histories(stress, table, normals, of_table=of_table), None, scale)
    if static is not None:
        block = Block(block.histories.transformed(np.ones(len(stress)), static[:, 0]), static[:, 0], scale)
    return block


def _chunks(
    loading: Loading, nodes: np.ndarray | None, done: int, count: int, threads: int
) -> Iterator[Chunk]:
    """Their bounds depend on neither `done` nor `threads`, so averaging always rounds alike."""
    if not count:  # the criteria still name their arrays
        yield Chunk(slice(0, 0), [slice(0, 0)])
    stored_steps = getattr(loading.stress, "stored_steps", loading.stress.shape[1])
    least_block = 1 if loading.loads is None else _TABLE_BLOCK_NODES
    full_block = max(least_block, min(BLOCK_TENSORS // loading.steps, _BLOCK_NODES))
    chunk_nodes = max(1, min(CHUNK_TENSORS // stored_steps, _CHUNK_BLOCKS * full_block))
    block_nodes = max(1, min(full_block, count // (8 * threads)))
    for start in range(done - done % chunk_nodes, count, chunk_nodes) if done < count else ():
        rows = slice(start, min(start + chunk_nodes, count))
        firsts = range(max(done - start, 0), rows.stop - start, block_nodes)
        yield Chunk(
            rows if nodes is None else nodes[rows], [slice(first, first + block_nodes) for first in firsts]
        )


def _on_threads(
    loading: Loading, chunks: Iterable[Chunk], criteria: Sequence[Evaluate], threads: int
) -> Generator[list[Arrays], None, None]:
    """The results of each block in turn. Only the calling thread reads."""
    pending: deque[Future[list[Arrays]]] = deque()
    of_table: dict[str, Any] = {}
    pool = ThreadPoolExecutor(threads)
    try:
        for chunk in chunks:
            read = chunk.read(loading.by_node)
            for rows in chunk.blocks:
                pending.append(pool.submit(assess_block, read, rows, loading.loads, criteria, of_table))
                if len(pending) > 8 * threads:  # enough to keep all busy behind one slow block
                    yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
