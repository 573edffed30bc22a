"""The cell types that a Model holds, and sorting a file's cells into them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .arrays import as_integers, require_size
from .contents import Mesh
from .damage import damaged

_CELLS_AT_ONCE = 1 << 16


class CellType(NamedTuple):
    nodes: int
    vtk_code: int


CELL_TYPES = {
    "vertex": CellType(1, 1),
    "line": CellType(2, 3),
    "line3": CellType(3, 21),
    "triangle": CellType(3, 5),
    "triangle6": CellType(6, 22),
    "quad": CellType(4, 9),
    "quad8": CellType(8, 23),
    "quad9": CellType(9, 28),
    "tetra": CellType(4, 10),
    "tetra10": CellType(10, 24),
    "pyramid": CellType(5, 14),
    "pyramid13": CellType(13, 27),
    "wedge": CellType(6, 13),
    "wedge15": CellType(15, 26),
    "hexahedron": CellType(8, 12),
    "hexahedron20": CellType(20, 25),
    "hexahedron27": CellType(27, 29),
}


class Layout(NamedTuple):
    """How a file stores one type of cell."""

    name: str
    positions: tuple[int, ...] = ()
    """Where each of VTK's nodes is stored, if the orders differ."""

    def ordered(self, stored: np.ndarray) -> np.ndarray:
        """`stored` has a cell's nodes along its second axis."""
        return stored[:, list(self.positions)] if self.positions else stored


class Block(NamedTuple):
    """Some cells of one type."""

    name: str
    nodes: np.ndarray
    rows: np.ndarray
    """Their rows in the file's arrays of cell data."""


UPRIGHTS_FIRST = {
    "hexahedron20": (*range(12), *range(16, 20), *range(12, 16)),
    "wedge15": (*range(9), *range(12, 15), *range(9, 12)),
}
"""For formats that list the mid-side nodes of the upright edges before those of the top face."""


Layouts = Mapping[int, Layout | tuple[Layout, ...]]
"""By a file's code for the type. A code that allows any number of nodes has a tuple of layouts."""

_VTK_LAYOUTS: Layouts = {
    **{kind.vtk_code: Layout(name) for name, kind in CELL_TYPES.items()},
    8: Layout("quad", (0, 1, 3, 2)),  # pixel
    11: Layout("hexahedron", (0, 1, 3, 2, 4, 5, 7, 6)),  # voxel
    # Lagrange cells, of the orders at which they are ordinary cells.
    68: (Layout("line"), Layout("line3")),
    69: (Layout("triangle"), Layout("triangle6")),
    70: (Layout("quad"), Layout("quad9")),
    71: (Layout("tetra"), Layout("tetra10")),
    72: (Layout("hexahedron"),),
    73: (Layout("wedge"),),
}


def sort_cells(
    stream: np.ndarray,
    starts: np.ndarray,
    sizes: np.ndarray,
    codes: np.ndarray,
    layouts: Layouts,
    family: str,
) -> Mesh:
    """A mesh without points, from cells whose nodes are `stream[start : start + size]`."""
    parts: list[Block] = []
    left_out: Counter[str] = Counter()
    for code in np.unique(codes).tolist():
        waiting = codes == code
        choices = layouts.get(code, ())
        for name, positions in [choices] if isinstance(choices, Layout) else choices:
            nodes = CELL_TYPES[name].nodes
            fitting = waiting & (sizes == nodes)
            waiting &= ~fitting
            if fitting.any():
                rows = np.flatnonzero(fitting)
                parts.append(Block(name, _gathered(stream, starts[rows], positions or range(nodes)), rows))
        if waiting.any():
            if isinstance(choices, Layout):
                raise damaged(f"a {choices.name} cell has {sizes[waiting][0]} nodes")
            left_out[f"{family} type {code}"] = int(waiting.sum())
    return replace(joined_blocks(parts), left_out=left_out)


def joined_blocks(parts: Sequence[Block]) -> Mesh:
    """A mesh without points, with one block for each type of cell."""
    by_name: dict[str, list[Block]] = {}
    for part in parts:
        by_name.setdefault(part.name, []).append(part)
    return Mesh(
        cells={
            name: np.concatenate([part.nodes for part in own]) if len(own) > 1 else own[0].nodes
            for name, own in by_name.items()
        },
        cell_order=np.concatenate(
            [np.empty(0, int), *(part.rows for own in by_name.values() for part in own)]
        ),
    )


def _gathered(stream: np.ndarray, starts: np.ndarray, positions: Sequence[int]) -> np.ndarray:
    """A view where the cells lie in order, since connectivity is the largest part of a mesh."""
    width = len(positions)
    is_whole = len(starts) * width == len(stream) and starts[0] == 0 and (np.diff(starts) == width).all()
    if is_whole and stream.flags.writeable and list(positions) == list(range(width)):
        return stream.reshape(-1, width)
    block = np.empty((len(starts), width), np.int64 if stream.dtype.kind in "iu" else stream.dtype)
    for first in range(0, len(starts), _CELLS_AT_ONCE):
        span = slice(first, first + _CELLS_AT_ONCE)
        block[span] = stream[starts[span, None] + np.array(positions)]
    return block


def vtk_mesh(
    points: np.ndarray, stream: np.ndarray, starts: np.ndarray, ends: np.ndarray, codes: np.ndarray
) -> Mesh:
    """A mesh from the arrays of either VTK format."""
    starts, ends = as_integers(starts, "cell offsets"), as_integers(ends, "cell offsets")
    require_size(len(codes), len(starts), "cell types")
    if (starts < 0).any() or (ends < starts).any() or (ends > len(stream)).any():
        raise damaged("the offsets of the cells do not fit their connectivity")
    return replace(sort_cells(stream, starts, ends - starts, codes, _VTK_LAYOUTS, "VTK"), points=points)


class VtkPiece(NamedTuple):
    """A partition, whose cells count its own nodes from 0."""

    points: np.ndarray
    connectivity: np.ndarray
    ends: np.ndarray
    codes: np.ndarray


def joined_pieces(pieces: Sequence[VtkPiece]) -> Mesh:
    for piece in pieces:
        nodes = piece.connectivity
        if len(nodes) and not 0 <= nodes.min() <= nodes.max() < len(piece.points):
            raise damaged(f"a cell uses a node that is not among the {len(piece.points)} of its piece")
    points, connectivity, ends, codes = pieces[0]
    if len(pieces) > 1:
        firsts = np.cumsum([0, *(len(piece.points) for piece in pieces)])
        points = np.concatenate([piece.points for piece in pieces])
        connectivity = np.concatenate(
            [each.connectivity + first for each, first in zip(pieces, firsts, strict=False)]
        )
        ends = np.cumsum(np.concatenate([np.diff(piece.ends, prepend=0) for piece in pieces]))
        codes = np.concatenate([piece.codes for piece in pieces])
    return vtk_mesh(points, connectivity, np.concatenate([[0], ends])[:-1], ends, codes)


def seam_warning(points: Sequence[np.ndarray]) -> tuple[str, ...]:
    """`points` are those of each piece."""
    if len(points) == 1:
        return ()
    distinct = np.concatenate([np.unique(piece, axis=0) for piece in points])
    if len(np.unique(distinct, axis=0)) == len(distinct):
        return ()
    return (
        f"its {len(points)} pieces each have their own nodes where they meet, so those seams count as free "
        "surface. Before using a critical distance, merge them with ParaView's Clean to Grid.",
    )
