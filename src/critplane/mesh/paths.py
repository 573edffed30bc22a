"""Nodal weights for a field along straight paths."""

import numpy as np
from scipy import sparse

from critplane_kernels.mesh.mapping import MOST_NODES, Mesh
from critplane_kernels.mesh.tracing import MOST_PIECES, Pieces, Rays, trace_paths

from .blocks import in_blocks
from .solid import Solid

_NEGLIGIBLE = 1e-7  # above what the tracing's own tolerances leave on nodes that a path only passes by


def path_weights(
    solid: Solid,
    nodes: np.ndarray,
    directions: np.ndarray,
    length: float | np.ndarray,
    *,
    mean: bool,
    slacks: np.ndarray,
    origins: np.ndarray | None = None,
    threads: int = 1,
) -> sparse.csr_array:
    """(paths, nodes) weights for the mean along each path, or else for the value at its end.

    A row sums to 1, or is empty if its path strays outside the body by more than rounding, which
    is a small share of an element or that path's slack. With `origins`, a node may be -1.
    """
    lengths = np.full(len(nodes), length, float)
    every = Rays(nodes, solid.points[nodes] if origins is None else origins, directions, lengths, slacks)

    def trace(block: slice) -> list[sparse.csr_array]:
        room = 2 * MOST_PIECES
        pieces = Pieces(np.empty(room, np.int64), np.empty(room, np.int64), np.empty((room, MOST_NODES)))
        rays, rows = Rays(*(np.ascontiguousarray(array[block]) for array in every)), []
        while True:
            done, filled = trace_paths(solid.mesh, rays, mean, pieces)
            rows.append(
                _assemble(solid.mesh, Pieces(*(array[:filled] for array in pieces)), rays.lengths[:done])
            )
            rays = Rays(*(array[done:] for array in rays))
            if not len(rays.nodes):
                return rows

    return sparse.vstack(
        [rows for block in in_blocks(trace, len(nodes), 1024, threads) for rows in block], "csr"
    )


def _assemble(mesh: Mesh, pieces: Pieces, lengths: np.ndarray) -> sparse.csr_array:
    starts, ends = mesh.starts[pieces.elements], mesh.starts[pieces.elements + 1]
    piece, place = np.nonzero(np.arange(MOST_NODES) < (ends - starts)[:, None])
    paths = pieces.paths[piece]
    rows = sparse.csr_array(
        (pieces.weights[piece, place] / lengths[paths], (paths, mesh.nodes[starts[piece] + place])),
        shape=(len(lengths), len(mesh.points)),
    )
    rows.data[np.abs(rows.data) < _NEGLIGIBLE] = 0
    rows.eliminate_zeros()
    rows.data /= rows.sum(axis=1).repeat(np.diff(rows.indptr))
    return rows
