"""Bringing stress to the nodes: turn it to global axes, extrapolate it in each cell, average it by group.

A node holds one stress for each group and surface that meets it. The first is the node's own, and
the others are its `Sides`.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..model import Sides
from .axes import to_global
from .extrapolation import ELEMENTS, extrapolation
from .grouping import Grouping
from .samples import MOST_SURFACES, CellSamples, NodeSamples, Samples, cell_count, rows_by_kind


class Nodal(NamedTuple):
    stress: np.ndarray
    """(nodes, steps, 6). NaN where no sample reaches a node, or where a step lacks some that others have."""
    sides: Sides | None
    from_centroids: int
    """How many cells have only one value."""
    in_unknown_axes: np.ndarray
    """(cells,) bool."""


class _Step(NamedTuple):
    keys: np.ndarray
    """Ascending. Each stands for a group, a node and a surface."""
    counts: np.ndarray
    means: np.ndarray


def to_nodes(
    steps: Iterable[Iterable[Samples]], nodes: int, cells: dict[str, np.ndarray], grouping: Grouping
) -> Nodal:
    """Only one step's samples are held at a time."""
    averager = _Averager(nodes, cells, grouping)
    return averager.joined([averager.average(samples) for samples in steps])


class _Averager:
    def __init__(self, nodes: int, cells: dict[str, np.ndarray], grouping: Grouping) -> None:
        self.nodes, self.cells, self.grouping = nodes, cells, grouping
        self.group_at = {kind: np.full(block.shape, -1) for kind, block in cells.items()}
        self.from_centroids, self.in_unknown_axes = np.zeros((2, cell_count(cells)), bool)
        self._sorted: tuple[np.ndarray, ...] = ()

    def average(self, samples: Iterable[Samples]) -> _Step:
        parts = [
            self._of_cells(each) if isinstance(each, CellSamples) else self._of_nodes(each)
            for each in samples
            if len(each.values)
        ] or [(np.empty(0, np.int64), np.empty((0, 6), np.float32))]
        keys, values = map(np.concatenate, zip(*parts, strict=True))
        if not (self._sorted and np.array_equal(keys, self._sorted[0])):  # steps nearly always share them
            self._sorted = keys, *np.unique(keys, return_inverse=True, return_counts=True)
        _, distinct, places, counts = self._sorted
        sums = np.column_stack([np.bincount(places, column, len(distinct)) for column in values.T])
        return _Step(distinct, counts, (sums / counts[:, None]).astype(values.dtype))

    def joined(self, steps: list[_Step]) -> Nodal:
        layouts = {id(step.keys): step for step in steps}.values()
        keys = np.unique(np.concatenate([step.keys for step in layouts]))
        full_counts = np.zeros(len(keys), int)
        for step in layouts:
            np.maximum.at(full_counts, np.searchsorted(keys, step.keys), step.counts)

        node_of = keys // MOST_SURFACES % self.nodes
        is_side = np.ones(len(keys), bool)
        is_side[np.unique(node_of, return_index=True)[1]] = False
        rows = np.where(is_side, self.nodes + np.cumsum(is_side) - 1, node_of)
        dtype = np.result_type(*{step.means.dtype for step in steps})
        stress = np.full((self.nodes + is_side.sum(), len(steps), 6), np.nan, dtype)
        for index, step in enumerate(steps):
            places = np.searchsorted(keys, step.keys)
            # A mean over fewer cells than in other steps would pass for a change of stress.
            is_whole = step.counts == full_counts[places]
            stress[rows[places[is_whole]], index] = step.means[is_whole]

        sides = None
        if is_side.any():
            cells, twins = self._cells_and_twins(keys // MOST_SURFACES, rows)
            sides = Sides(node_of[is_side], stress[self.nodes :], cells, twins[is_side])
        return Nodal(stress[: self.nodes], sides, int(self.from_centroids.sum()), self.in_unknown_axes)

    def _of_cells(self, samples: CellSamples) -> tuple[np.ndarray, np.ndarray]:
        ((kind, rows),) = rows_by_kind(self.cells, samples.cells).items()
        values = samples.values
        with np.errstate(invalid="ignore", over="ignore"):
            if samples.axes is not None:
                values = to_global(values, samples.axes)
            if samples.places is not None:
                values = extrapolation(ELEMENTS[kind], samples.places) @ values
        groups = self.group_at[kind][rows] = self.grouping.of(kind, rows, samples.in_unknown_axes)
        self.from_centroids[samples.cells] |= samples.from_centroids or samples.values.shape[1] == 1
        self.in_unknown_axes[samples.cells] |= samples.in_unknown_axes
        keys = self._keys(groups, self.cells[kind][rows], samples.surface)
        return keys.ravel(), values.reshape(-1, 6).astype(samples.values.dtype, copy=False)

    def _of_nodes(self, samples: NodeSamples) -> tuple[np.ndarray, np.ndarray]:
        groups = self.grouping.count + np.asarray(samples.regions, np.int64)
        return self._keys(groups, samples.nodes, samples.surface), samples.values

    def _keys(self, groups: np.ndarray, nodes: np.ndarray, surface: int) -> np.ndarray:
        if not 0 <= surface < MOST_SURFACES:
            raise ValueError(f"section point {surface} is not between 0 and {MOST_SURFACES - 1}")
        return (groups.astype(np.int64) * self.nodes + nodes) * MOST_SURFACES + surface

    def _cells_and_twins(
        self, pairs: np.ndarray, rows: np.ndarray
    ) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """`pairs` stand for a group and a node, and repeat for each surface."""
        self._place_cells_in_regions(pairs)
        cells, is_used = {}, np.zeros(self.nodes + len(rows), bool)
        for kind, block in self.cells.items():
            groups = self.group_at[kind]
            found = rows[np.searchsorted(pairs, groups * self.nodes + block)]
            cells[kind] = np.where(groups < 0, block, found)
            is_used[cells[kind]] = True
        first_surface = rows[np.searchsorted(pairs, pairs)]
        return cells, np.where(is_used[first_surface], first_surface, pairs % self.nodes)

    def _place_cells_in_regions(self, pairs: np.ndarray) -> None:
        """A cell without samples of its own belongs to the first region that has all its nodes."""
        groups, nodes = np.divmod(pairs, self.nodes)
        for group in np.unique(groups[groups >= self.grouping.count]) if self.cells else ():
            is_held = np.zeros(self.nodes, bool)
            is_held[nodes[groups == group]] = True
            for kind, block in self.cells.items():
                self.group_at[kind][(self.group_at[kind][:, 0] < 0) & is_held[block].all(axis=1)] = group
