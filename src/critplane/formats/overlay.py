"""Adding an input deck to a result: its sets to the result's own mesh, or its mesh to bare stress."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..mesh.extrapolation import ELEMENTS
from ..mesh.grouping import is_sheet
from ..mesh.samples import cell_count, first_numbers, rows_by_kind
from ..model import Caveat, StressArray
from .contents import Mesh, Remarks, counted
from .labels import Numbering
from .lazy import LazyArray

_TOLERANCE = 2e-5  # of the largest coordinate: text files round each of three to six digits


def with_deck(mesh: Mesh, deck: Mesh, remarks: Remarks) -> Mesh:
    """`mesh` with the sets, materials and instances of the deck.

    The two are matched by position, since solvers renumber an assembly.
    """
    assert mesh.points is not None and deck.points is not None
    reach = rounding(deck.points)
    nodes = _nodes_by_label(mesh, deck, reach)
    points = mesh.points if nodes is None else np.where(nodes[:, None] < 0, mesh.points, deck.points[nodes])
    cells = _matching_cells(mesh.cells, points, deck, reach)
    if not (cells >= 0).any():
        raise InputError(
            "none of its elements lies where the deck given with --mesh has one. "
            "Give the deck that was solved, and results on the undeformed mesh."
        )
    bearing = sum(len(block) for kind, block in mesh.cells.items() if kind in ELEMENTS)
    remark_on_strays(bearing - int((cells >= 0).sum()), remarks)
    if nodes is None:
        nodes = _nodes_by_position(mesh, deck, cells, reach)
    merged = replace(
        mesh,
        node_sets=mesh.node_sets | _node_sets(deck, nodes),
        element_sets=mesh.element_sets | _element_sets(mesh, deck, cells),
        regions=mesh.regions if deck.regions is None else np.where(cells < 0, -1, deck.regions[cells]),
        knows_materials=deck.knows_materials,
        local_axes=None if deck.local_axes is None else np.where(cells < 0, 0, deck.local_axes[cells]),
        formulation=section_formulation(mesh, deck),
        one_point=mesh.one_point if deck.one_point is None else (cells >= 0) & deck.one_point[cells],
        can_bend=mesh.can_bend if deck.can_bend is None else (cells >= 0) & deck.can_bend[cells],
        solver_steps=mesh.solver_steps or deck.solver_steps,
    )
    if deck.node_labels is None or (deck.node_instances is None and mesh.node_labels is not None):
        return merged
    if (nodes < 0).any():
        remarks.notes.append("The deck lacks some nodes of the result, so the result's own labels are kept.")
        return merged
    instances = None if deck.node_instances is None else deck.node_instances[nodes]
    return replace(merged, node_labels=deck.node_labels[nodes], node_instances=instances)


def rounding(points: np.ndarray) -> float:
    """How far apart two files may put one node."""
    return _TOLERANCE * np.abs(points).max()


def remark_on_strays(count: int, remarks: Remarks) -> None:
    if count:
        message = (
            f"the deck given with --mesh lacks {counted(count, 'element')} of the result, which are in none "
            "of its sets. Give the deck that was solved."
        )
        remarks.caveats.append(Caveat("other_deck", message))


def on_deck(stress: StressArray, labels: np.ndarray | None, deck: Mesh) -> StressArray:
    """Nodal stress that has labels but no cells, in the deck's node order."""
    if deck.node_labels is None:
        if labels is not None or stress.shape[0] != deck.node_count:
            raise InputError(
                "the file given with --mesh has no node labels, so it fits only stress without labels that "
                f"has a row for each of its {deck.node_count} nodes. Give a mesh with labels."
            )
        return stress
    numbering = Numbering(deck.node_labels)
    if labels is None:
        raise InputError("it has no node labels by which to match it to the mesh. Store them as node_label.")
    rows = numbering.find(labels)
    if (rows < 0).any():
        raise InputError(f"node {labels[rows < 0][0]} is not in the mesh. Give the deck that was solved.")
    if len(repeated := np.intersect1d(labels, np.append(numbering.repeated(), Numbering(labels).repeated()))):
        raise InputError(
            f"the label {repeated[0]} belongs to several nodes, and the file does not say which is meant. "
            "Export the stress with the names of its instances and regions."
        )
    row_of = np.full(len(deck.node_labels), -1)
    row_of[rows] = np.arange(len(rows))

    def placed(nodes: np.ndarray) -> np.ndarray:
        values = stress[row_of[nodes]]
        values[row_of[nodes] < 0] = np.nan
        return values

    if isinstance(stress, np.ndarray):
        return placed(np.arange(len(row_of)))
    return LazyArray((len(row_of), *stress.shape[1:]), stress[:0].dtype, placed)


def caveat_on_deck(caveat: Caveat, labels: np.ndarray | None, deck: Mesh) -> Caveat:
    """A caveat about stress that `on_deck` has put in the deck's node order."""
    if caveat.nodes is None or labels is None or deck.node_labels is None:
        return caveat
    return replace(caveat, nodes=Numbering(deck.node_labels).find(labels[caveat.nodes]))


def _nodes_by_label(mesh: Mesh, deck: Mesh, reach: float) -> np.ndarray | None:
    """The deck's index of each node, or -1. None unless the labels name the same points in both."""
    assert mesh.points is not None and deck.points is not None
    if mesh.node_labels is None or deck.node_labels is None or deck.node_instances is not None:
        return None
    nodes = Numbering(deck.node_labels).find(mesh.node_labels)
    shifts = np.abs(deck.points[nodes] - mesh.points)[nodes >= 0]
    return nodes if len(shifts) and shifts.max() <= reach else None


def _matching_cells(cells: dict[str, np.ndarray], points: np.ndarray, deck: Mesh, reach: float) -> np.ndarray:
    """The deck's number for each cell, or -1."""
    from scipy.spatial import KDTree

    assert deck.points is not None
    numbers, deck_first = np.full(cell_count(cells), -1), first_numbers(deck.cells)
    for kind, first in first_numbers(cells).items():
        if kind in deck.cells:
            tree = KDTree(centres(deck.points, deck.cells[kind]))
            distances, rows = tree.query(centres(points, cells[kind]), 2)
            if (distances[:, 1] - distances[:, 0] < 1e-6 * reach).any():
                raise InputError(
                    f"the deck has {kind} elements that lie on top of each other, so it cannot be matched to "
                    "the result. Leave out --mesh."
                )
            is_found, nearest = distances[:, 0] <= reach, rows[:, 0]
            moved = np.flatnonzero(~is_found & ~np.isin(nearest, nearest[is_found]))
            is_found[moved] = _is_adjusted(
                points[cells[kind][moved]], deck.points[deck.cells[kind][nearest[moved]]], reach
            )
            numbers[first : first + len(nearest)] = np.where(is_found, deck_first[kind] + nearest, -1)
    return numbers


def _is_adjusted(ours: np.ndarray, theirs: np.ndarray, reach: float) -> np.ndarray:
    """Ties and contact move some of a cell's nodes a little, and leave the others where they are."""
    shifts = np.abs(ours - theirs).max(axis=2)
    return (shifts.min(axis=1) <= reach) & (shifts.max(axis=1) <= np.ptp(theirs, axis=1).max(axis=1) / 4)


def centres(points: np.ndarray, block: np.ndarray) -> np.ndarray:
    return np.column_stack([coordinate[block].mean(axis=1) for coordinate in points.T])


def _nodes_by_position(mesh: Mesh, deck: Mesh, cells: np.ndarray, reach: float) -> np.ndarray:
    from scipy.spatial import KDTree

    assert mesh.points is not None and deck.points is not None
    distances, nodes = KDTree(deck.points).query(mesh.points)
    nodes[distances > reach] = -1
    # Where two instances touch, only the cells tell their nodes apart.
    first, deck_first = first_numbers(mesh.cells), first_numbers(deck.cells)
    for kind, rows in rows_by_kind(mesh.cells, np.flatnonzero(cells >= 0)).items():
        theirs = deck.cells[kind][cells[first[kind] + rows] - deck_first[kind]]
        for own, other in zip(mesh.cells[kind][rows].T, theirs.T, strict=True):
            nodes[own] = other
            differs = np.abs(mesh.points[own] - deck.points[other]).max(axis=1) > reach
            nodes[own[differs]] = nearest_of(theirs[differs], deck.points, mesh.points[own[differs]])
    return nodes


def nearest_of(candidates: np.ndarray, points: np.ndarray, places: np.ndarray) -> np.ndarray:
    """For each place, the nearest node in its row of `candidates`."""
    distances = np.linalg.norm(points[candidates] - places[:, None], axis=2)
    return candidates[np.arange(len(places)), distances.argmin(axis=1)]


def _node_sets(deck: Mesh, nodes: np.ndarray) -> dict[str, np.ndarray]:
    sets = {name: np.flatnonzero(np.isin(nodes, members)) for name, members in deck.node_sets.items()}
    return {name: members for name, members in sets.items() if len(members)}


def _element_sets(mesh: Mesh, deck: Mesh, cells: np.ndarray) -> dict[str, dict[str, np.ndarray]]:
    first, sets = first_numbers(deck.cells), {}
    for name, blocks in deck.element_sets.items():
        members = np.concatenate([first[kind] + rows for kind, rows in blocks.items()])
        sets[name] = rows_by_kind(mesh.cells, np.flatnonzero(np.isin(cells, members)))
    return {name: blocks for name, blocks in sets.items() if blocks}


def section_formulation(mesh: Mesh, deck: Mesh) -> str | None:
    """The deck's, unless the solver has expanded its flat elements to solids."""
    is_flat = all(is_sheet(kind) for kind in mesh.cells if kind in ELEMENTS)
    return mesh.formulation or (deck.formulation if is_flat else None)
