"""All that makes up each node's history, and the blocks of it that are assessed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model import Block, Histories, StressArray

CHUNK_TENSORS = 1 << 18
"""Read at once: 12 MiB in float64."""


@dataclass(frozen=True)
class Loading:
    """The arrays are over the sides of nodes, and may be on disk."""

    stress: StressArray
    """The steps of the history, or unit load cases if there are loads."""
    loads: np.ndarray | None = None
    static: StressArray | None = None
    """(sides, 1, 6)."""
    surface_normals: np.ndarray | None = None
    limit_scale: np.ndarray | None = None
    """(sides,) the factor on the card's fatigue limits."""

    @property
    def steps(self) -> int:
        return self.stress.shape[1] if self.loads is None else len(self.loads)

    @property
    def by_node(self) -> list[StressArray | None]:
        return [self.stress, self.static, self.surface_normals, self.limit_scale]

    def block(self, nodes: np.ndarray) -> Block:
        """For ascending nodes."""
        return block_from(read_rows(self.by_node, nodes), self.loads, {})


def read_rows(arrays: list[StressArray | None], rows: slice | np.ndarray) -> list[StressArray | None]:
    return [None if array is None else np.asarray(array[rows]) for array in arrays]


def block_from(rows: list[StressArray | None], loads: np.ndarray | None, of_table: dict[str, Any]) -> Block:
    """`rows` is what was read of `Loading.by_node`. Blocks with the same loads share `of_table`."""
    # One array type, whatever came in, so that each kernel is compiled once.
    stress, static, normals, scale = (
        None if part is None else np.require(part, np.float64, ["C", "A", "W", "E"]) for part in rows
    )
    assert stress is not None
    histories = Histories(stress, np.empty((0, 0)) if loads is None else loads, normals, of_table=of_table)
    if static is None:
        return Block(histories, None, scale)
    return Block(histories.transformed(np.ones(len(stress)), static[:, 0]), static[:, 0], scale)
