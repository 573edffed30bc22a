"""The distinct peaks of a map, so that one notch is listed once.

Every node climbs to a peak through the cells that it belongs to. A peak is distinct if each way
from it to a higher one dips well below it, which no ripple along a notch root does.
"""

from collections.abc import Iterator

import numpy as np

from ..model import Model

DIP = 0.15
_NEIGHBOURS = 12  # stand in for cells in a cloud of points
_ROWS_AT_ONCE = 1 << 16  # so that no temporary array is as large as the mesh


def distinct_peaks(model: Model, height: np.ndarray, holds_own_result: np.ndarray) -> np.ndarray:
    """Their nodes, highest first. Without positions, simply all nodes above 0."""
    height, nodes = np.nan_to_num(height, nan=0.0), np.arange(len(height))
    # From here on a node is known by its rank, which settles ties: in favour of the surface.
    order = np.lexsort((-nodes, holds_own_result, height))
    rank = np.empty(len(order), np.int32 if len(order) < 2**31 else np.int64)
    rank[order] = nodes
    height = height[order]

    patches = [rank[block] for block in _patches(model)]
    peak_of = _climb(patches, len(height))
    peaks = np.flatnonzero((peak_of == nodes) & (height > 0))
    minor = _minor_peaks(patches, peak_of, height)
    return order[peaks[~np.isin(peaks, minor)][::-1]]


def _patches(model: Model) -> Iterator[np.ndarray]:
    """Rows of nodes that count as neighbours of each other."""
    if blocks := [block for block in model.cells.values() if block.shape[1] > 1]:
        yield from (part for block in blocks for part in _in_parts(block))
    elif model.points is not None and len(model.points) > _NEIGHBOURS:
        from scipy.spatial import KDTree

        tree = KDTree(model.points)
        yield from (tree.query(part, _NEIGHBOURS)[1] for part in _in_parts(model.points))


def _in_parts(rows: np.ndarray) -> Iterator[np.ndarray]:
    return (rows[start : start + _ROWS_AT_ONCE] for start in range(0, len(rows), _ROWS_AT_ONCE))


def _climb(patches: list[np.ndarray], nodes: int) -> np.ndarray:
    """The peak that each rank reaches by always stepping to its highest neighbour."""
    above = np.arange(nodes, dtype=patches[0].dtype if patches else None)
    for block in patches:
        top = block.max(axis=1)
        for column in block.T:
            np.maximum.at(above, column, top)
    while not np.array_equal(farther := above[above], above):
        above = farther
    return above


def _minor_peaks(patches: list[np.ndarray], peak_of: np.ndarray, height: np.ndarray) -> list[int]:
    """The peaks that join a higher one over a pass less than DIP below them."""
    passes = [np.empty((0, 3), np.int64)]
    for block in patches:
        top = peak_of[block.max(axis=1)]
        in_block = []
        for column in block.T:
            lower = np.minimum(peak_of[column], top)
            close = (peak_of[column] != top) & (height[column] >= (1 - DIP) * height[lower])
            in_block.append(np.column_stack([column[close], peak_of[column[close]], top[close]]))
        passes.append(_highest_passes(in_block, len(height)))

    joined: dict[int, int] = {}
    minor = []

    def summit(peak: int) -> int:
        while peak in joined:
            joined[peak] = joined.get(joined[peak], joined[peak])  # keeps the chains short
            peak = joined[peak]
        return peak

    for level, one, other in _highest_passes(passes, len(height)).tolist():
        lower, higher = sorted((summit(one), summit(other)))
        if lower != higher:
            joined[lower] = higher
            if height[level] >= (1 - DIP) * height[lower]:
                minor.append(lower)
    return minor


def _highest_passes(passes: list[np.ndarray], nodes: int) -> np.ndarray:
    """Of rows of a level and two peaks, the highest for each pair of peaks, highest first."""
    found = np.concatenate(passes, dtype=np.int64)
    found = found[np.argsort(-found[:, 0])]
    _, highest = np.unique(found[:, 1] * nodes + found[:, 2], return_index=True)
    return found[np.sort(highest)]
