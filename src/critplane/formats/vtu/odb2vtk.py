"""The stress in a .vtu file from ODB2VTK.

`S_IntegrationPoints` holds each element's points side by side, padded with zeros to the longest.
A point takes only as many columns as its element has components, whatever the columns are called.
Shells have such an array for each section point. The values are in the elements' local axes.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...mesh.grouping import is_sheet
from ...mesh.samples import CellSamples, Samples, bearing_cells
from ..abaqus.element_types import integration_rules
from ..arrays import require_size
from ..components import SHEET_ZEROS, Order, order_from_names
from ..contents import CELLS, AnyField, Field, Mesh, Remarks, SampledField
from ..stress import as_tensors, require_components

_AT_POINTS, _AT_CENTROIDS = "S_IntegrationPoints", "S_Centroid"


def with_abaqus_stress(fields: list[Field]) -> list[AnyField]:
    """The fields, and `S` if ODB2VTK's arrays are among them."""
    cellular = {field.name: field for field in fields if field.location == CELLS}
    arrays = [field for name, field in cellular.items() if name.startswith(_AT_POINTS)]
    if not arrays or not arrays[0].component_names or any(field.name == "S" for field in fields):
        return list(fields)
    names = tuple(dict.fromkeys(arrays[0].component_names))
    stress = SampledField(
        name="S",
        location="integration points",
        width=len(names),
        component_names=names,
        step_names=arrays[0].step_names,
        is_stress=True,
        notes=("ODB2VTK keeps no labels and no materials, so stress is averaged across materials.",),
        steps=lambda mesh, remarks: [
            _samples(arrays, names, cellular.get("Material_Orientation"), mesh, remarks)
        ],
    )
    return [
        stress,
        *(
            replace(each, is_stress=False) if each.name.startswith((_AT_POINTS, _AT_CENTROIDS)) else each
            for each in fields
        ),
    ]


def _samples(
    arrays: list[Field], names: tuple[str, ...], orientation: Field | None, mesh: Mesh, remarks: Remarks
) -> Iterator[Samples]:
    assert mesh.cell_order is not None and mesh.points is not None
    order = order_from_names(names)
    if order is None or any(each.component_names != names * (each.width // len(names)) for each in arrays):
        raise InputError(
            f"the components of {_AT_POINTS} are not S11, S22 and so on. Choose another --field."
        )
    is_local = _in_local_axes(orientation, mesh)
    layers = [array for array in arrays if array.name != _AT_POINTS]
    if len(layers) == 1:
        remarks.warnings.append("the shells have stress at only one section point. Export both surfaces.")
    has_solids = not all(map(is_sheet, bearing_cells(mesh.cells)))
    if len(layers) == len(arrays) and has_solids:
        remarks.warnings.append(
            "ODB2VTK wrote stress only for section points, so the solids have none. "
            "Read the .odb file itself."
        )
    for array in arrays:
        stored = np.asarray(array.load()).reshape(mesh.stored_cells, -1, len(names))
        for kind, cells in bearing_cells(mesh.cells).items():
            is_layer = array.name != _AT_POINTS
            if layers and is_sheet(kind) != is_layer:
                continue
            zeros = SHEET_ZEROS if is_sheet(kind) else ()
            remarks.notes += require_components("S", names, order, zeros)
            if is_sheet(kind) and has_solids:
                values = _beside_solids(kind, stored[mesh.cell_order[cells]], order)
            else:
                values = as_tensors(stored[mesh.cell_order[cells]], order)
            # Membranes, like shells, always have axes of their own.
            is_thin = is_layer or (is_sheet(kind) and bool(np.ptp(mesh.points[:, 2])))
            for chosen, places in _by_rule(kind, values):
                for unknown in (False, True):
                    rows = chosen & ((is_local[cells] | is_thin) == unknown)
                    yield CellSamples(
                        cells=cells[rows],
                        values=values[rows, : len(places)],
                        places=places,
                        in_unknown_axes=unknown,
                        surface=layers.index(array) if is_layer else 0,
                    )


def _beside_solids(kind: str, stored: np.ndarray, order: Order) -> np.ndarray:
    """(cells, points, 6) for a skin or a shell. Only its zeros tell how many columns one point takes."""
    columns = stored.reshape(len(stored), -1)
    counts = [len(rule) for rule in integration_rules(kind)]
    for own in (order, ("xx", "yy", "zz", "xy"), ("xx", "yy", "xy")):
        points = columns.shape[1] // len(own)
        values = as_tensors(columns[:, : points * len(own)].reshape(len(stored), points, -1), own)
        used = np.flatnonzero(values.any(axis=(0, 2)))
        if not values[..., [2, 4, 5]].any() and (not len(used) or used[-1] + 1 in counts):
            return values
    raise InputError(f"the stress of its {kind} elements fits no layout that is known. Read the .odb itself.")


def _by_rule(kind: str, values: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The cells of each rule of integration, which only the padding tells."""
    rules = [rule for rule in integration_rules(kind) if len(rule) <= values.shape[1]]
    is_used = (values != 0).any(axis=2)
    used = np.where(is_used.any(axis=1), values.shape[1] - is_used[:, ::-1].argmax(axis=1), 0)
    if not rules or used.max() > len(rules[-1]):
        raise InputError(
            f"{kind} elements have stress at {used.max()} points, which fits no rule that is known. "
            "Read the .odb file itself, or give --field S_Centroid."
        )
    which = np.searchsorted([len(rule) for rule in rules], used)
    which[used == 0] = len(rules) - 1  # without stress, any rule is right
    for number, rule in enumerate(rules):
        yield which == number, rule


def _in_local_axes(orientation: Field | None, mesh: Mesh) -> np.ndarray:
    """(cells,) bool. The file has only the first axis, and zeros or x where there is none."""
    assert mesh.cell_order is not None
    if orientation is None:
        return np.zeros(len(mesh.cell_order), bool)
    require_size(orientation.width, 3, "components of Material_Orientation")
    first = np.asarray(orientation.load())[mesh.cell_order, 0]
    is_given = first.any(axis=1)
    return is_given & bool((np.abs(first[is_given] - [1, 0, 0]) > 1e-6).any())
