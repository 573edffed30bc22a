"""What is lost where CalculiX averages stress at the nodes."""

from collections.abc import Iterable

import numpy as np

from ...mesh.catalogue import SOLIDS
from ...mesh.flat import is_flat
from ...mesh.grouping import is_sheet
from ...model import Caveat, StressArray
from ..contents import Mesh, Remarks, counted
from ..lazy import blocks
from ..nodal import mid_plane_caveats, one_point_caveats

_ROUNDING = 1e-6  # of the greatest stress


def remark_on_averaging(
    materials: dict[str, np.ndarray], mesh: Mesh, stress: StressArray, remarks: Remarks
) -> None:
    if len(nodes := _between_materials(materials, mesh)):
        message = (
            f"CalculiX has averaged the stress of unlike materials at {counted(len(nodes), 'node')}. To keep "
            "them apart, print it with *EL PRINT and read the .dat file."
        )
        remarks.caveats.append(Caveat("mixed_materials", message, nodes=nodes))
    if mesh.one_point is not None:
        return  # a deck has told the types of the elements
    remarks.caveats += one_point_caveats(np.unique(mesh.cells.get("tetra", [])))
    sheets = [kind for kind in mesh.cells if is_sheet(kind)]
    if sheets and _is_section(mesh, stress):
        remarks.warnings.append(
            f"there are {', '.join(sheets)} elements. If they are shells, their bending stress has been "
            "averaged away: solve again with OUTPUT=3D. --mesh tells them from plane elements."
        )
    else:
        remarks.caveats += mid_plane_caveats(np.union1d(_nodes_of(mesh, sheets), _beam_nodes(mesh, stress)))


def _nodes_of(mesh: Mesh, kinds: Iterable[str]) -> np.ndarray:
    parts = [mesh.cells[kind].ravel() for kind in kinds if kind in mesh.cells]
    return np.unique(np.concatenate([np.empty(0, int), *parts]))


def _beam_nodes(mesh: Mesh, stress: StressArray) -> np.ndarray:
    """Springs and gaps are lines too. They have no stress, but for that of the solids that they join."""
    nodes = _nodes_of(mesh, ["line", "line3"])
    if len(nodes) and len(nodes := np.setdiff1d(nodes, _nodes_of(mesh, SOLIDS))):
        return nodes[np.concatenate([np.nan_to_num(each).any(axis=(1, 2)) for each in blocks(stress, nodes)])]
    return nodes


def _between_materials(materials: dict[str, np.ndarray], mesh: Mesh) -> np.ndarray:
    kinds = [kind for kind in materials if kind in SOLIDS or is_sheet(kind)]
    if len({number for kind in kinds for number in np.unique(materials[kind])}) < 2:
        return np.empty(0, int)
    any_one = np.zeros(mesh.node_count, int)
    for kind in kinds:
        any_one[mesh.cells[kind]] = materials[kind][:, None]
    others = [mesh.cells[kind][any_one[mesh.cells[kind]] != materials[kind][:, None]] for kind in kinds]
    return np.unique(np.concatenate(others))


def _is_section(mesh: Mesh, stress: StressArray) -> bool:
    """Whether it may be a plane model. A flat shell that bends nearly always has shear across it."""
    if mesh.points is None or not is_flat(mesh.points, mesh.cells):
        return False
    peaks = np.max([np.nan_to_num(np.abs(block)).max(axis=(0, 1)) for block in blocks(stress)], axis=0)
    return bool(peaks[4:].max() <= _ROUNDING * peaks.max())
