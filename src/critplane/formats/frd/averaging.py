"""What is lost where CalculiX averages stress at the nodes."""

import numpy as np

from ...mesh.catalogue import SOLIDS
from ...mesh.flat import is_flat
from ...mesh.grouping import is_sheet
from ...mesh.samples import nodes_of_cells
from ...model import Caveat, StressArray
from ..contents import Mesh, Remarks, counted
from ..lazy import blocks
from ..nodal import one_point_caveats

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
    if mesh.one_point is None:
        remarks.caveats += one_point_caveats(np.unique(mesh.cells.get("tetra", [])))
    thin = mesh.cells.keys() - SOLIDS.keys()
    if not thin:
        return
    if mesh.can_bend is None and _is_section(mesh, stress):
        if mesh.formulation is None:
            remarks.warnings.append(
                f"there are {', '.join(sorted(thin))} elements. If they are shells, their bending stress has "
                "been averaged away: solve again with OUTPUT=3D. --mesh tells them from plane elements."
            )
        return
    is_flattened = np.repeat([kind in thin for kind in mesh.cells], list(map(len, mesh.cells.values())))
    if mesh.can_bend is not None:
        is_flattened &= mesh.can_bend
    nodes = nodes_of_cells(mesh.cells, is_flattened)
    if mesh.can_bend is None and not any(map(is_sheet, thin)):
        nodes = nodes[_has_own_stress(nodes, mesh, stress)]
    if len(nodes):
        message = (
            "shells or beams are not expanded to solids, so their bending stress has been averaged away. "
            "Solve again with OUTPUT=3D on *EL FILE. If they are of another type, give the deck with --mesh."
        )
        remarks.caveats.append(Caveat("mid_plane", message, nodes=nodes))


def _has_own_stress(nodes: np.ndarray, mesh: Mesh, stress: StressArray) -> np.ndarray:
    """Springs and gaps are lines too. They have no stress, but for that of the solids that they join."""
    of_solids = [np.isin(nodes, block) for kind, block in mesh.cells.items() if kind in SOLIDS]
    is_stressed = np.concatenate([np.nan_to_num(block).any(axis=(1, 2)) for block in blocks(stress, nodes)])
    return is_stressed & ~np.any(of_solids, axis=0)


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
    return mesh.formulation is not None or bool(peaks[4:].max() <= _ROUNDING * peaks.max())
