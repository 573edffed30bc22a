"""Adding its input deck to an .frd file. CalculiX keeps the elements' labels, though it moves tied nodes
and expands shells and beams into solids with new nodes.
"""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...mesh.catalogue import SOLIDS
from ...mesh.samples import first_numbers, rows_by_kind
from ..abaqus.assembly import AbaqusMesh, Assembly
from ..abaqus.deck_steps import solver_steps
from ..abaqus.keywords import read_keywords
from ..analyses import SolverStep
from ..contents import Mesh, Remarks
from ..overlay import centres, nearest_of, remark_on_strays, rounding, section_formulation, with_deck

# These become bricks with one integration point, which lies in their middle.
_WITHOUT_BENDING = "(S4R|B31R)$"
_SHELL_OR_BEAM = r"(B|S|US?)\d"


def steps_beside(results: Path) -> dict[int, SolverStep]:
    """The steps of the deck with the same name. It may have changed since it was solved."""
    stem = results.name[: results.name.lower().rindex(".frd")]
    with suppress(InputError, OSError):
        return solver_steps(read_keywords(results.with_name(f"{stem}.inp"))[0])
    return {}


def with_own_deck(labels: np.ndarray, mesh: Mesh, deck: Mesh, remarks: Remarks) -> Mesh:
    """`labels` are those of the cells. A deck that numbers its elements otherwise is matched by position."""
    if not isinstance(deck, AbaqusMesh) or deck.node_instances is not None:
        return with_deck(mesh, deck, remarks)
    assembly = deck.assembly
    elements = _elements(labels, assembly)
    nodes = _nodes(mesh, deck, elements)
    if 2 * (elements >= 0).sum() <= len(elements):
        return with_deck(mesh, deck, remarks)
    remark_on_strays(int((elements < 0).sum()), remarks)

    def of_types(pattern: str) -> np.ndarray:
        return np.array([bool(re.match(pattern, name)) for name in assembly.type_names])[assembly.type_of]

    one_point = assembly.are_of(lambda each: each.has_one_point and each.theory != "shell")
    is_thin = np.repeat([kind not in SOLIDS for kind in mesh.cells], list(map(len, mesh.cells.values())))
    node_sets = {name: np.flatnonzero(np.isin(nodes, members)) for name, members in deck.node_sets.items()}
    element_sets = {
        name: rows_by_kind(mesh.cells, np.flatnonzero(np.isin(elements, members)))
        for name, members in assembly.all_element_sets().items()
    }
    # The layers of a composite each have their own material, which only the result knows.
    own_sets = mesh.element_sets if assembly.layers.any() else {}
    return replace(
        mesh,
        node_sets={name: members for name, members in node_sets.items() if len(members)},
        element_sets=mesh.element_sets
        | {name: rows for name, rows in element_sets.items() if rows}
        | own_sets,
        formulation=section_formulation(mesh, deck),
        one_point=(elements >= 0) & (one_point | of_types(_WITHOUT_BENDING))[elements],
        can_bend=is_thin & ((elements < 0) | of_types(_SHELL_OR_BEAM)[elements]),
        solver_steps=deck.solver_steps,
    )


def _elements(labels: np.ndarray, assembly: Assembly) -> np.ndarray:
    """The deck's element for each cell, or -1. The layers of composites are numbered after all elements."""
    elements = assembly.elements.find("", labels)
    by_label = np.argsort(assembly.elements.labels)
    of_layer = np.repeat(by_label, assembly.layers[by_label])
    layer = labels - assembly.elements.labels.max() - 1
    is_layer = (layer >= 0) & (layer < len(of_layer))
    elements[is_layer] = of_layer[layer[is_layer]]
    return elements


def _nodes(mesh: Mesh, deck: AbaqusMesh, elements: np.ndarray) -> np.ndarray:
    """The deck's node for each of the result's, or -1. A cell far from its element gets -1 in `elements`."""
    assert mesh.points is not None and mesh.node_labels is not None and deck.points is not None
    assembly = deck.assembly
    nodes = assembly.nodes.find("", mesh.node_labels)
    shifts = np.abs(deck.points[nodes] - mesh.points)[nodes >= 0].max(axis=1)
    if len(shifts) and np.median(shifts) > rounding(deck.points):
        elements[:] = -1
    is_new = nodes < 0
    for kind, first in first_numbers(mesh.cells).items():
        of_cells = elements[first : first + len(mesh.cells[kind])]
        for rows, theirs in assembly.nodes_of(of_cells):
            ours = mesh.cells[kind][rows]
            sizes = np.linalg.norm([np.ptp(axis[ours], axis=1) for axis in mesh.points.T], axis=0)
            apart = np.linalg.norm(centres(mesh.points, ours) - centres(deck.points, theirs), axis=1)
            is_near = apart <= sizes / 2 * np.maximum(assembly.layers[of_cells[rows]], 1)
            of_cells[rows[~is_near]] = -1
            for column in ours.T:
                new = is_new[column] & is_near
                nodes[column[new]] = nearest_of(theirs[new], deck.points, mesh.points[column[new]])
    return nodes
