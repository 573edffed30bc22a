"""Telling from nodal stress alone that each element had one value, as under reduced integration.

A node's stress, times the number of its cells, is then the sum of their values. Along a row of nodes from
one surface to another, each cell touches two neighbours. So these sums cancel if their signs alternate,
which those of a true stress field do only by chance.
"""

from collections.abc import Iterator

import numpy as np

from ..model import StressArray
from .catalogue import SOLIDS
from .extrapolation import ELEMENTS
from .samples import cell_count, first_numbers

_STARTS = 12
_LONGEST_ROW = 100
_DIGITS = 1e-5  # text files hold six
_ROUNDING = 1e-14  # of the greatest stress, in the solver's own sums
_CLEARLY = 20


def constant_cells(cells: dict[str, np.ndarray], stress: StressArray) -> np.ndarray:
    """(cells,) bool: the linear bricks, or else quadrilaterals, of each body whose stress gives them away."""
    is_constant = np.zeros(cell_count(cells), bool)
    kinds = cells.keys() & SOLIDS.keys() or cells.keys() & ELEMENTS.keys()
    kind = "hexahedron" if "hexahedron" in kinds else "quad"
    if kind not in kinds:
        return is_constant
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    block, nodes = cells[kind], stress.shape[0]
    starts = np.arange(0, block.size + 1, block.shape[1], dtype=np.int32)
    touching = csr_array(
        (np.ones(block.size, bool), block.ravel().astype(np.int32), starts), (len(block), nodes)
    )
    at_node = touching.T.tocsr()
    at_node.sum_duplicates()  # a collapsed cell has a node twice
    counts = np.diff(at_node.indptr)
    is_usable = counts > 0
    for other in kinds - {kind}:
        is_usable[cells[other]] = False
    # Corners, edges and faces each get their turn, since rows start from them in other directions.
    surface = [np.flatnonzero(is_usable & (counts == count)) for count in range(1, block.shape[1] // 2 + 1)]
    cancelling: list[int] = []
    refuting: list[int] = []
    curved: list[int] = []
    for start in np.concatenate([some[:: len(some) // _STARTS + 1] for some in surface]).tolist():
        for row, is_whole in _rows_from(start, block, at_node.indptr, at_node.indices):
            if is_usable[row].all():
                cancels, is_curved = _evidence(np.asarray(stress[np.array(row)], float), counts[row])
                if is_whole:
                    (cancelling if cancels else refuting).append(start)
                if is_curved:
                    curved.append(start)
    if cancelling and curved:
        bodies = connected_components(at_node @ touching, directed=False)[1]
        suspects = np.setdiff1d(np.intersect1d(bodies[cancelling], bodies[curved]), bodies[refuting])
        found = np.isin(bodies[block[:, 0]], suspects)
        is_constant[first_numbers(cells)[kind] + np.flatnonzero(found)] = True
    return is_constant


def _rows_from(
    start: int, block: np.ndarray, offsets: np.ndarray, members: np.ndarray
) -> Iterator[tuple[list[int], bool]]:
    """The rows of nodes that lead from `start` into the body, and whether each reaches another surface."""

    def cells_at(node: int) -> set[int]:
        return set(members[offsets[node] : offsets[node + 1]].tolist())

    def nodes_of(some: set[int]) -> list[set[int]]:
        return [set(block[cell].tolist()) for cell in some]

    for second in sorted(set.intersection(*nodes_of(cells_at(start))) - {start}):
        row, behind = [start, second], cells_at(start)
        while (ahead := cells_at(row[-1]) - behind) and len(row) < _LONGEST_ROW:
            onward = set.intersection(*nodes_of(ahead)).difference(*nodes_of(behind))
            if not onward:
                break
            row.append(min(onward, key=lambda node: len(cells_at(node))))
            behind = ahead
        yield row, not ahead


def _evidence(stress: np.ndarray, counts: np.ndarray) -> tuple[bool, bool]:
    """Whether the sums along a row cancel, and whether the stress is curved. A linear one may cancel too."""
    stress = stress[:, np.isfinite(stress).all(axis=(0, 2))]
    sums = stress * counts[:, None, None]
    noise = _ROUNDING * np.abs(stress).max(axis=(0, 2))[:, None]
    remainder = sums[::2].sum(axis=0) - sums[1::2].sum(axis=0)
    cancels = np.abs(remainder) <= _DIGITS * np.abs(sums).sum(axis=0) + noise * counts.sum()
    off_chord = np.abs(stress - np.linspace(stress[0], stress[-1], len(stress)))
    is_curved = off_chord > _CLEARLY * (_DIGITS * np.abs(stress).max(axis=0) + noise)
    return bool(cancels.all()), bool(is_curved.any())
