"""From the chosen field, wherever it is stored, to stress at the nodes of the mesh."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..errors import InputError
from ..mesh.extrapolation import ELEMENTS
from ..mesh.grouping import Grouping, is_sheet
from ..mesh.nodal import to_nodes
from ..mesh.samples import CellSamples, Samples, first_numbers, rows_by_kind
from ..model import Sides, StressArray
from .components import Order
from .contents import CELLS, AnyField, Mesh, Remarks, SampledField, counted
from .stress import load_stress, stored_order


def nodal_stress(
    field: AnyField, mesh: Mesh, override: Order | None, remarks: Remarks
) -> tuple[StressArray, Sides | None]:
    remarks.notes.append(f"Stress field: {field.name}.")
    if isinstance(field, SampledField):
        remarks.notes.append(
            f"Stress is stored at the {field.location}, as {', '.join(field.component_names)}."
        )
        if override:
            remarks.warnings.append("--components is not used, since the file says what its columns hold.")
        return _from_samples(field.steps(mesh, remarks), mesh, remarks)
    order, reason, warnings = stored_order(field, override)
    remarks.notes.append(f"Component order: {', '.join(order)}, {reason}.")
    remarks.warnings += warnings
    stress = load_stress(field, order)
    if field.location == CELLS:
        return _from_samples(_at_centroids(field.name, np.asarray(stress), mesh), mesh, remarks)
    return stress, None


def skipped_nodes(stress: StressArray, mesh: Mesh) -> np.ndarray | None:
    """(nodes,) bool: without any stress, and in no cell that could bear one. None if there are none."""
    blocks = [block for kind, block in mesh.cells.items() if kind in ELEMENTS]
    if not blocks or mesh.left_out:
        return None
    skipped = np.ones(stress.shape[0], bool)
    for block in blocks:
        skipped[block] = False
    if skipped.any() and isinstance(stress, np.ndarray):
        skipped[skipped] = np.isnan(stress[skipped]).all(axis=(1, 2))
        return skipped if skipped.any() else None
    return None


def _at_centroids(name: str, stress: np.ndarray, mesh: Mesh) -> Iterator[list[Samples]]:
    if len(stress) != mesh.stored_cells:
        raise InputError(f"{name!r} has {len(stress)} rows, but there are {mesh.stored_cells} cells.")
    assert mesh.cell_order is not None
    blocks = {
        kind: first + np.arange(len(mesh.cells[kind]))
        for kind, first in first_numbers(mesh.cells).items()
        if kind in ELEMENTS
    }
    for step in range(stress.shape[1]):
        yield [
            CellSamples(
                cells=cells,
                values=stress[mesh.cell_order[cells], step, None],
                places=ELEMENTS[kind].centre[None],
            )
            for kind, cells in blocks.items()
        ]


def _from_samples(
    steps: Iterable[Iterable[Samples]], mesh: Mesh, remarks: Remarks
) -> tuple[np.ndarray, Sides | None]:
    grouping = Grouping(mesh.points, mesh.cells, mesh.regions, mesh.local_axes, mesh.formulation is not None)
    nodal = to_nodes(steps, mesh.node_count, mesh.cells, grouping)
    if np.isnan(nodal.stress).all():
        raise InputError("no solid, shell or plane element has a stress. Export S for the part itself.")
    if nodal.from_centroids:
        remarks.warnings.append(
            f"there is only one stress, at the centroid, in {counted(nodal.from_centroids, 'element')}. That "
            "understates the stress at a surface or a notch. Use quadratic or fully integrated elements "
            "there, and export their stress at the nodes or integration points."
        )
    for kind, rows in rows_by_kind(mesh.cells, np.flatnonzero(nodal.in_unknown_axes)).items():
        message = f"The stress of {counted(len(rows), f'{kind} element')} is in local axes that are not known"
        if is_sheet(kind) and mesh.formulation is None:
            remarks.notes.append(f"{message}. It is not averaged, and critical planes are in those axes.")
        else:
            remarks.warnings.append(
                f"t{message[1:]}. It is not averaged across unlike axes, "
                "and critical planes are in those axes. "
                "Critical distances and McDiarmid's cases need global stress: export that, or the axes."
            )
    if nodal.sides:
        remarks.notes.append(
            f"There is more than one stress at {counted(len(np.unique(nodal.sides.nodes)), 'node')}: for "
            "each "
            "material, axis system or shell surface. All are assessed, and the worst is reported."
        )
    return nodal.stress, nodal.sides
