"""Bringing stress to the nodes: turn it to global axes, extrapolate it in each cell, average it by group.

A node holds one stress for each group and surface that meets it. The first is the node's own, and
the others are its `Sides`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..model import Sides, StressArray
from .axes import to_global
from .extrapolation import ELEMENTS, extrapolation
from .grouping import Grouping
from .samples import MOST_SURFACES, CellSamples, NodeSamples, Samples, cell_count, rows_by_kind

_CELLS_AT_ONCE = 1 << 15


class Nodal(NamedTuple):
    stress: StressArray
    """(nodes, steps, 6). NaN where no sample reaches a node, or where a step lacks some that others have."""
    sides: Sides | None
    from_centroids: np.ndarray
    """(cells,) bool: those that have only one value, or one on each surface."""
    has_surfaces: np.ndarray
    """(cells,) bool: those with a value at some point through a shell's thickness."""
    in_unknown_axes: np.ndarray
    """(cells,) bool."""


@dataclass(frozen=True, eq=False)
class Selection:
    """Some rows of the means, which may be on disk."""

    means: StressArray
    slots: np.ndarray
    gaps: list[tuple[list[int], np.ndarray]]
    """Steps, and for each slot whether they lack some of its samples."""

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.slots), *self.means.shape[1:]

    @property
    def dtype(self) -> np.dtype:
        return self.means[:0].dtype

    def __getitem__(self, rows: np.ndarray | slice) -> np.ndarray:
        slots = self.slots[rows]
        values = self.means[slots]
        for steps, is_short in self.gaps:
            values[np.ix_(is_short[slots], steps)] = np.nan
        return values


def to_nodes(
    steps: Iterable[Iterable[Samples]],
    nodes: int,
    cells: dict[str, np.ndarray],
    grouping: Grouping,
    stack: Callable[[Iterable[np.ndarray]], StressArray],
) -> Nodal:
    """Only one step's samples are held at a time. `stack` joins steps whose number of rows may grow."""
    averager = _Averager(nodes, cells, grouping)
    return averager.joined(stack(map(averager.average, steps)))


class _Slots:
    """A row for each key, which stands for a group, a node and a surface. Row n is the first of node n."""

    def __init__(self, nodes: int) -> None:
        self.nodes = nodes
        self.keys = np.full(nodes, -1)
        self._ascending = self._further = np.empty(0, np.int64)

    def of(self, keys: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        if not (is_other := self.keys[nodes] != keys).any():
            return nodes
        is_free = self.keys[nodes] < 0
        self.keys[nodes[is_free]] = keys[is_free]
        slots = nodes.copy()
        if (is_other := self.keys[nodes] != keys).any():
            slots[is_other] = self._further_slots(keys[is_other])
        return slots

    def _further_slots(self, keys: np.ndarray) -> np.ndarray:
        places = np.searchsorted(self._ascending, keys)
        is_new = places == len(self._ascending)
        is_new[~is_new] = self._ascending[places[~is_new]] != keys[~is_new]
        if not is_new.any():
            return self._further[places]
        new = np.unique(keys[is_new])
        before = np.searchsorted(self._ascending, new)
        self._ascending = np.insert(self._ascending, before, new)
        self._further = np.insert(self._further, before, len(self.keys) + np.arange(len(new)))
        self.keys = np.concatenate([self.keys, new])
        return self._further[np.searchsorted(self._ascending, keys)]


class _Averager:
    def __init__(self, nodes: int, cells: dict[str, np.ndarray], grouping: Grouping) -> None:
        self.nodes, self.cells, self.grouping = nodes, cells, grouping
        self.group_at = {kind: np.full(block.shape, -1, np.int32) for kind, block in cells.items()}
        self.from_centroids, self.has_surfaces, self.in_unknown_axes = np.zeros((3, cell_count(cells)), bool)
        self.slots = _Slots(nodes)
        self.coverages: list[tuple[list[int], np.ndarray]] = []
        """Steps, and how many samples each slot has in them. Steps nearly always agree."""

    def average(self, samples: Iterable[Samples]) -> np.ndarray:
        """(slots, 6)."""
        sums, counts = np.zeros((6, len(self.slots.keys))), np.zeros(len(self.slots.keys), np.int32)
        dtype = np.dtype(np.float32)
        for each in _in_blocks(samples):
            groups, nodes, values = (
                self._of_cells(each) if isinstance(each, CellSamples) else self._of_nodes(each)
            )
            slots = self.slots.of(
                self._keys(groups, nodes, each.surface).ravel(), nodes.ravel().astype(np.int64)
            )
            if len(self.slots.keys) > len(counts):
                room = len(self.slots.keys) * 5 // 4 - len(counts)
                sums, counts = np.pad(sums, [(0, 0), (0, room)]), np.pad(counts, (0, room))
            with np.errstate(invalid="ignore", over="ignore"):
                for total, column in zip(sums, values.reshape(-1, 6).T, strict=True):
                    np.add.at(total, slots, column.astype(np.float64))
            np.add.at(counts, slots, np.int32(1))
            dtype = np.promote_types(dtype, each.values.dtype)
        counts = counts[: len(self.slots.keys)]
        self._keep_coverage(counts)
        with np.errstate(invalid="ignore", over="ignore"):
            return np.divide(sums.T[: len(counts)], counts[:, None], out=np.empty((len(counts), 6), dtype))

    def joined(self, means: StressArray) -> Nodal:
        slots = np.flatnonzero(self.slots.keys >= 0)
        slots = slots[np.argsort(self.slots.keys[slots], kind="stable")]
        pairs = self.slots.keys[slots] // MOST_SURFACES
        node_of = pairs % self.nodes
        is_side = np.ones(len(slots), bool)
        is_side[np.unique(node_of, return_index=True)[1]] = False
        rows = np.where(is_side, self.nodes + np.cumsum(is_side) - 1, node_of)
        slot_of = np.arange(len(self.slots.keys))
        slot_of[rows] = slots
        gaps = self._gaps()

        def selected(span: slice) -> StressArray:
            if not gaps and not is_side.any():
                return means
            selection = Selection(means, slot_of[span], gaps)
            return selection[:] if isinstance(means, np.ndarray) else selection

        sides = None
        if is_side.any():
            cells, twins = self._cells_and_twins(pairs, rows)
            sides = Sides(node_of[is_side], selected(slice(self.nodes, None)), cells, twins[is_side])
        return Nodal(
            selected(slice(self.nodes)), sides, self.from_centroids, self.has_surfaces, self.in_unknown_axes
        )

    def _keep_coverage(self, counts: np.ndarray) -> None:
        step = sum(len(steps) for steps, _ in self.coverages)
        alike = (steps for steps, known in self.coverages if np.array_equal(known, counts))
        if steps := next(alike, None):
            steps.append(step)
        else:
            self.coverages.append(([step], counts))

    def _gaps(self) -> list[tuple[list[int], np.ndarray]]:
        """A mean over fewer cells than in other steps would pass for a change of stress."""
        counts = [np.pad(known, (0, len(self.slots.keys) - len(known))) for _, known in self.coverages]
        full = np.max(counts, axis=0)
        gaps = [(steps, known < full) for (steps, _), known in zip(self.coverages, counts, strict=True)]
        return [(steps, is_short) for steps, is_short in gaps if is_short.any()]

    def _of_cells(self, samples: CellSamples) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        ((kind, rows),) = rows_by_kind(self.cells, samples.cells).items()
        values = samples.values
        with np.errstate(invalid="ignore", over="ignore"):
            if samples.axes is not None:
                values = to_global(values, samples.axes)
            if samples.places is not None:
                values = extrapolation(ELEMENTS[kind], samples.places) @ values
            # Local axes that are not known turn with the material already.
            if samples.rotations is not None and not samples.in_unknown_axes:
                values = to_global(values, samples.rotations[self.cells[kind][rows]])
        groups = self.group_at[kind][rows] = self.grouping.of(kind, rows, samples.in_unknown_axes)
        self.from_centroids[samples.cells] |= samples.from_centroids or _is_constant(samples.values, groups)
        self.has_surfaces[samples.cells] |= samples.surface > 0
        self.in_unknown_axes[samples.cells] |= samples.in_unknown_axes
        return groups, self.cells[kind][rows], values

    def _of_nodes(self, samples: NodeSamples) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.grouping.count + np.asarray(samples.regions, np.int64), samples.nodes, samples.values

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
            cells[kind] = block.copy()
            for start in range(0, len(block), _CELLS_AT_ONCE):
                span = slice(start, start + _CELLS_AT_ONCE)
                groups = self.group_at[kind][span].astype(np.int64)
                found = rows[np.searchsorted(pairs, groups * self.nodes + block[span])]
                cells[kind][span] = np.where(groups < 0, block[span], found)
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


def _is_constant(values: np.ndarray, groups: np.ndarray) -> bool:
    """Whether each cell has one value. If it is repeated at its points, only unlike cells show that."""
    if values.shape[1] == 1:
        return True
    if not (values[:, 1:] == values[:, :1]).all():
        return False
    _, first, group = np.unique(groups[:, 0], return_index=True, return_inverse=True)
    return bool((values[:, 0] != values[first[group], 0]).any())


def _in_blocks(samples: Iterable[Samples]) -> Iterator[Samples]:
    """Values at the nodes of all cells at once would outweigh the nodal stress many times."""
    for each in samples:
        if isinstance(each, NodeSamples):
            yield from [each] if len(each.values) else []
            continue
        for start in range(0, len(each.cells), _CELLS_AT_ONCE):
            span = slice(start, start + _CELLS_AT_ONCE)
            axes = None if each.axes is None else each.axes[span]
            yield replace(each, cells=each.cells[span], values=each.values[span], axes=axes)
