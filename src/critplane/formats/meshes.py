"""Checking the mesh of a file, and comparing it with another's."""

import re
from dataclasses import replace

import numpy as np

from ..errors import InputError
from .arrays import as_integers, require_size
from .cells import CELL_TYPES
from .contents import NODES, Contents, Field, Mesh, Remarks
from .damage import damaged
from .history import each_step

# Best first, in lower case and without punctuation.
_LABEL_NAMES = ("nodelabel", "nodeid", "nodenumber", "originalnodeid", "globalnodeid", "pedigreenodeid")
# Text files round coordinates to six digits.
_COORDINATE_TOLERANCE = 1e-5
_MEANING_OF_AXES = {
    "plane_stress": "Plane stress: the model lies in x and y, and z is through its thickness.",
    "plane_strain": "Plane strain: the model lies in x and y, and z is along its length.",
    "axisymmetric": "Axisymmetric: x is radial, y is axial, and z is the hoop direction.",
}


def checked_mesh(contents: Contents) -> Mesh:
    """The file's mesh, with three float64 coordinates, int64 cells and any labels among the fields."""
    mesh = contents.mesh
    labels = _labels_among_fields(contents) if mesh.node_labels is None else mesh.node_labels
    if labels is not None:
        mesh = replace(mesh, node_labels=as_integers(labels, "node labels"))
    if mesh.points is None:
        if mesh.cells:
            raise InputError("there are cells but no points. Add the points, or leave out the cells.")
        return mesh
    points = _checked_points(mesh.points)
    if labels is not None:
        require_size(len(labels), len(points), "node labels")
    cells = {
        name: _checked_block(name, block, len(points)) for name, block in mesh.cells.items() if block.size
    }
    for name, members in mesh.node_sets.items():
        if len(members) and not 0 <= members.min() <= members.max() < len(points):
            raise damaged(f"the set {name!r} names a node that is not in the mesh")
    return replace(mesh, points=points, cells=cells)


def difference(mesh: Mesh, other: Mesh) -> str:
    """The first way in which `mesh` differs from `other`, or "" if it does not."""
    if mesh.points is None or other.points is None:
        if mesh.points is not other.points:
            return "only one of them has a mesh"
    elif mesh.points.shape != other.points.shape:
        return f"{len(mesh.points)} nodes against {len(other.points)}"
    elif not np.array_equal(mesh.points, other.points):
        shift = np.abs(mesh.points - other.points).max(axis=1)
        if shift.max() > _COORDINATE_TOLERANCE * np.abs(other.points).max():
            return f"the node at index {shift.argmax()} has moved by {shift.max():.3g}"
    labels, other_labels = mesh.node_labels, other.node_labels
    if labels is not None and other_labels is not None and not np.array_equal(labels, other_labels):
        return "the node labels differ"
    instances = [each.node_instances for each in (mesh, other) if each.node_instances is not None]
    if len(instances) == 2 and not np.array_equal(instances[0], instances[1]):
        return "the instances differ"
    for name in {**mesh.cells, **other.cells}:
        if not np.array_equal(mesh.cells.get(name, ()), other.cells.get(name, ())):
            return f"the {name} cells differ"
    return ""


def require_same_mesh(mesh: Mesh, first: Mesh) -> None:
    """For the steps of one file."""
    if mesh is not first and (problem := difference(mesh, first)):
        raise InputError(
            f"the mesh is not that of the first step: {problem}. Export every step on one undeformed mesh."
        )


def mesh_remarks(mesh: Mesh, remarks: Remarks) -> None:
    remarks.warnings += mesh.warnings
    if mesh.formulation:
        remarks.notes.append(_MEANING_OF_AXES[mesh.formulation])
    if mesh.skipped:
        remarks.notes.append(
            f"Elements that are not assessed: {mesh.skipped_text}. "
            "Nodes of theirs alone are flagged NOT_ASSESSED."
        )
    if mesh.left_out:
        counts = ", ".join(f"{count} of {kind}" for kind, count in mesh.left_out.items())
        remarks.warnings.append(
            f"cells that cannot be used were left out: {counts}. Their nodes are still assessed, "
            "but the free surface and critical distances near them are wrong if they are solids."
        )
    labels = mesh.node_labels
    if (
        labels is not None
        and mesh.node_instances is None
        and (repeats := len(labels) - len(np.unique(labels)))
    ):
        remarks.warnings.append(
            f"{repeats} node labels repeat an earlier one. Tell those nodes apart by position."
        )


def _labels_among_fields(contents: Contents) -> np.ndarray | None:
    scalars = {
        re.sub(r"[^a-z]|s$", "", field.name.lower()): field
        for field in contents.fields
        if isinstance(field, Field) and field.location == NODES and field.width == 1
    }
    return next((next(each_step(scalars[name].load))[:, 0] for name in _LABEL_NAMES if name in scalars), None)


def _checked_points(stored: np.ndarray) -> np.ndarray:
    if stored.ndim != 2 or stored.shape[1] not in (2, 3):
        raise InputError(f"the points are shaped {stored.shape}. Store them as (nodes, 3).")
    if not len(stored):
        raise InputError("the mesh has no nodes. Export the result again, with the part selected.")
    points = np.require(
        stored if stored.shape[1] == 3 else np.pad(stored, [(0, 0), (0, 1)]), float, ["C", "A", "W"]
    )
    finite = np.isfinite(points).all(axis=1)
    if not finite.all():
        raise damaged(f"the node at index {finite.argmin()} has a coordinate that is not a finite number")
    return points


def _checked_block(name: str, stored: np.ndarray, nodes: int) -> np.ndarray:
    width = CELL_TYPES[name].nodes
    if stored.ndim != 2 or stored.shape[1] != width:
        raise InputError(f"the {name} cells are shaped {stored.shape}. Store them as (cells, {width}).")
    block = as_integers(stored, f"nodes of the {name} cells")
    if block.min() < 0 or block.max() >= nodes:
        raise InputError(
            f"the {name} cells use node indices {block.min()} to {block.max()}, but the nodes run from "
            f"0 to {nodes - 1}. Write the file again, counting from zero."
        )
    return block
