"""From the chosen field, wherever it is stored, to stress at the nodes of the mesh."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..mesh.axes import to_global
from ..mesh.constant_cells import constant_cells
from ..mesh.extrapolation import ELEMENTS
from ..mesh.grouping import Grouping, is_sheet
from ..mesh.nodal import Selection, to_nodes
from ..mesh.samples import CellSamples, Samples, bearing_cells, nodes_of_cells, rows_by_kind
from ..model import COMPONENTS, Caveat, Sides, StressArray
from .components import Order
from .contents import CELLS, Field, Mesh, Remarks, SampledField, counted
from .history import Spilled, stacked
from .lazy import blocks
from .stress import as_tensors, load_stress, require_components, stored_order, stress_steps


def nodal_stress(
    field: Field | SampledField,
    mesh: Mesh,
    override: Order | None,
    rotations: Iterator[np.ndarray] | None,
    remarks: Remarks,
) -> tuple[StressArray, Sides | None]:
    """`rotations` are those of the material, for each step, if the part turns."""
    remarks.notes.append(f"Stress field: {field.name}.")
    if isinstance(field, SampledField):
        remarks.notes.append(
            f"Stress is stored at the {field.location}, as {', '.join(field.component_names)}."
        )
        steps = _in_order(field, field.steps(mesh, remarks), override, remarks)
        return _from_samples(steps, mesh, rotations, remarks)
    order, reason, warnings = stored_order(field, override)
    remarks.notes.append(f"Component order: {', '.join(order)}, {reason}.")
    remarks.notes += require_components(field.name, field.component_names, order, field.zeros)
    remarks.warnings += warnings
    if not override and field.convention and field.convention.caveat:
        remarks.caveats.append(field.convention.caveat)
    if field.location == CELLS:
        return _from_samples(_at_centroids(field, stress_steps(field, order), mesh), mesh, rotations, remarks)
    if rotations is None:
        stress = load_stress(field, order)
    else:
        stress = stacked(map(_turned_back, stress_steps(field, order), rotations))
    is_single = mesh.one_point
    # Other stress is not read before it is needed, or does not fit and is about to be refused.
    if is_single is None and isinstance(stress, np.ndarray | Spilled) and stress.shape[0] == mesh.node_count:
        is_single = constant_cells(mesh.cells, stress)
    if is_single is not None:
        remarks.caveats += one_point_caveats(nodes_of_cells(mesh.cells, is_single))
    if mesh.can_bend is not None:
        remarks.caveats += mid_plane_caveats(nodes_of_cells(mesh.cells, mesh.can_bend))
    return stress, None


def mid_plane_caveats(nodes: np.ndarray) -> list[Caveat]:
    if not len(nodes):
        return []
    message = (
        "shells or beams have one stress at each node, so their bending is averaged away or seen from one "
        "side. Export both surfaces. In CalculiX, solve again with OUTPUT=3D on *EL FILE."
    )
    return [Caveat("one_surface", message, nodes=nodes)]


def one_point_caveats(nodes: np.ndarray) -> list[Caveat]:
    if not len(nodes):
        return []
    message = (
        f"the elements at {counted(len(nodes), 'node')} have only one stress each, as at a centroid or a "
        "single integration point. That understates the stress at a surface, and holds no bending. Use "
        "quadratic or fully integrated elements, and export their stress at the nodes or integration points."
    )
    return [Caveat("one_point", message, nodes=nodes)]


def skipped_nodes(stress: StressArray, mesh: Mesh) -> np.ndarray | None:
    """(nodes,) bool: without any stress, and in no cell that could bear one. None if there are none."""
    bearing = [block for kind, block in mesh.cells.items() if kind in ELEMENTS]
    if not bearing or mesh.left_out:
        return None
    skipped = np.ones(stress.shape[0], bool)
    for block in bearing:
        skipped[block] = False
    if len(rows := np.flatnonzero(skipped)):
        skipped[rows] = np.concatenate([np.isnan(block).all(axis=(1, 2)) for block in blocks(stress, rows)])
    return skipped if skipped.any() else None


def _in_order(
    field: SampledField, steps: Iterable[Iterable[Samples]], override: Order | None, remarks: Remarks
) -> Iterable[Iterable[Samples]]:
    if override and field.doubt:
        remarks.notes.append(f"Component order: {', '.join(override)}, given by the user.")
        return ((replace(each, values=as_tensors(each.values, override)) for each in step) for step in steps)
    if override:
        remarks.warnings.append("--components is not used, since the file says what its columns hold.")
    if field.doubt:
        remarks.warnings.append(
            f"{field.name!r} was read as {', '.join(COMPONENTS)}, but {field.doubt}. "
            "Give the order with --components."
        )
    return steps


def _at_centroids(field: Field, steps: Iterable[np.ndarray], mesh: Mesh) -> Iterator[Iterator[Samples]]:
    def samples(stress: np.ndarray) -> Iterator[Samples]:
        if len(stress) != mesh.stored_cells:
            raise InputError(
                f"{field.name!r} has {len(stress)} rows, but there are {mesh.stored_cells} cells."
            )
        for kind, cells in bearing_cells(mesh.cells).items():
            values = stress[cells if mesh.cell_order is None else mesh.cell_order[cells], None]
            if field.is_sparse and (is_blank := np.isnan(values).all(axis=(1, 2))).any():
                cells, values = cells[~is_blank], values[~is_blank]
            yield CellSamples(cells=cells, values=values, places=ELEMENTS[kind].centre[None])

    return map(samples, steps)


def _from_samples(
    steps: Iterable[Iterable[Samples]], mesh: Mesh, rotations: Iterator[np.ndarray] | None, remarks: Remarks
) -> tuple[StressArray, Sides | None]:
    if rotations is not None:
        steps = map(_with_rotation, steps, rotations)
    is_flat = mesh.is_planar or mesh.formulation is not None
    grouping = Grouping(mesh.points, mesh.cells, mesh.regions, mesh.local_axes, is_flat)
    nodal = to_nodes(steps, mesh.node_count, mesh.cells, grouping, stacked)
    if all(np.isnan(block).all() for block in blocks(nodal.stress)):
        raise InputError("no solid, shell or plane element has a stress. Export S for the part itself.")
    is_single = nodal.from_centroids if mesh.one_point is None else nodal.from_centroids | mesh.one_point
    remarks.caveats += one_point_caveats(nodes_of_cells(mesh.cells, is_single & ~nodal.has_surfaces))
    if shells := int((is_single & nodal.has_surfaces).sum()):
        remarks.warnings.append(
            f"each surface of {counted(shells, 'shell element')} has only one stress, at the centroid. That "
            "understates the stress at an edge or a notch, unless the mesh is fine there."
        )
    for kind, rows in rows_by_kind(mesh.cells, np.flatnonzero(nodal.in_unknown_axes)).items():
        message = f"The stress of {counted(len(rows), f'{kind} element')} is in local axes that are not known"
        if is_sheet(kind) and not is_flat:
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
            "each material, axis system or shell surface. All are assessed, and the worst is reported."
        )
    stress, sides = nodal.stress, nodal.sides
    return _finished(stress), sides and sides._replace(stress=_finished(sides.stress))


def _turned_back(stress: np.ndarray, rotations: np.ndarray) -> np.ndarray:
    if len(stress) != len(rotations):
        raise InputError(f"the stress has {len(stress)} rows, but there are {len(rotations)} nodes.")
    return to_global(stress, rotations).astype(stress.dtype)


def _with_rotation(samples: Iterable[Samples], rotations: np.ndarray) -> Iterator[Samples]:
    for each in samples:
        if isinstance(each, CellSamples):
            yield replace(each, rotations=rotations)
        elif each.surface:  # a shell's axes turn with it
            yield each
        else:
            yield replace(each, values=_turned_back(each.values, rotations[each.nodes]))


def _finished(stress: StressArray) -> StressArray:
    if isinstance(stress, Selection):
        return Spilled(stress.shape, stress.dtype, stress.__getitem__)
    return stress
