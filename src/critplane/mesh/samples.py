"""Stress as a solver stores it, before it is brought to the nodes. Components are xx, yy, zz, xy, yz, xz."""

from dataclasses import dataclass

import numpy as np

from .extrapolation import ELEMENTS

MOST_SURFACES = 4096


@dataclass(frozen=True, eq=False, kw_only=True)
class CellSamples:
    """One step's stress at the same points of some cells, all of one kind."""

    cells: np.ndarray
    """(cells,) their numbers, which count from 0 through the mesh's blocks in turn."""
    values: np.ndarray
    """(cells, points, 6)."""
    places: np.ndarray | None = None
    """(points, 3) reference coordinates, or None if the points are the cell's nodes."""
    axes: np.ndarray | None = None
    """(cells, points, 3, 3) the axes of the values, as rows, if they are local and known."""
    in_unknown_axes: bool = False
    surface: int = 0
    """Tells apart the points through a shell's thickness. Below MOST_SURFACES."""
    from_centroids: bool = False
    """Whether the solver has spread one value over these points."""
    rotations: np.ndarray | None = None
    """(nodes, 3, 3) how the material has turned at each node of the mesh. The stress is turned back."""


@dataclass(frozen=True, eq=False, kw_only=True)
class NodeSamples:
    """One step's stress at some nodes, where it is not known from which cells it came."""

    nodes: np.ndarray
    """(rows,) indices."""
    values: np.ndarray
    """(rows, 6)."""
    regions: np.ndarray | int = 0
    """Small numbers, the same in every step. A node keeps one stress for each."""
    surface: int = 0


Samples = CellSamples | NodeSamples


def first_numbers(cells: dict[str, np.ndarray]) -> dict[str, int]:
    """The number of each block's first cell."""
    return dict(zip(cells, np.cumsum([0, *map(len, cells.values())]).tolist(), strict=False))


def bearing_cells(cells: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The numbers of the cells in each block that can bear a stress tensor."""
    firsts = first_numbers(cells)
    return {kind: firsts[kind] + np.arange(len(block)) for kind, block in cells.items() if kind in ELEMENTS}


def cell_count(cells: dict[str, np.ndarray]) -> int:
    return sum(map(len, cells.values()))


def nodes_of_cells(cells: dict[str, np.ndarray], is_chosen: np.ndarray) -> np.ndarray:
    """The nodes of the cells that a mask (cells,) marks, ascending."""
    blocks = rows_by_kind(cells, np.flatnonzero(is_chosen))
    return np.unique(
        np.concatenate([np.empty(0, int), *(cells[kind][rows].ravel() for kind, rows in blocks.items())])
    )


def rows_by_kind(cells: dict[str, np.ndarray], numbers: np.ndarray) -> dict[str, np.ndarray]:
    """The rows of each block that hold the cells with these numbers, in the order given."""
    rows = {kind: numbers - first for kind, first in first_numbers(cells).items()}
    rows = {kind: found[(found >= 0) & (found < len(cells[kind]))] for kind, found in rows.items()}
    return {kind: found for kind, found in rows.items() if len(found)}
