"""Ansys Mechanical APDL results (.rst)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ...mesh.extrapolation import ELEMENTS
from ...mesh.samples import Samples, bearing_cells, rows_by_kind
from ...model import COMPONENTS, Caveat
from ..analyses import Analysis, Origin
from ..contents import Contents, Mesh, Remarks, SampledField, missing_steps
from ..registry import reads
from .corners import corner_samples, of_sheets, solver_records
from .records import Records

# By ANTYPE.
_ANALYSES = {1: Analysis.BUCKLING, 2: Analysis.MODE, 3: Analysis.HARMONIC, 8: Analysis.SPECTRUM}
_QUANTITIES = {1: "buckling factor", 2: "frequency", 3: "frequency"}
_PLANE_ELEMENTS = (2, 42, 82, 182, 183, 222, 223)
_SHELLS = (43, 63, 93, 181, 281)


@reads(".rst")
def read(path: Path) -> Contents:
    records = solver_records(path, "ansys")
    head = records[0]
    mesh, about = head.mesh(), head.about
    numbers = {name: values[mesh.cell_order] for name, values in head.group("cell_data").items()}
    routines, materials = numbers["ansys:element"], numbers["ansys:mat"]
    sets = {
        f"material.{n}": rows_by_kind(mesh.cells, np.flatnonzero(materials == n))
        for n in np.unique(materials)
    }
    sections = np.where(of_sheets(mesh), numbers["ansys:secnum"], 0)  # a shell's gives its thickness
    mesh = replace(
        mesh,
        element_sets=sets | mesh.element_sets,
        regions=materials.astype(np.int64) * (sections.max() + 1) + sections,
        is_planar=bool(np.isin(routines, _PLANE_ELEMENTS).any()),
    )
    held = [index for index in range(1, len(records)) if records[index].about["cell_data"]]
    quantity = _QUANTITIES.get(about["analysis"], "time")
    names = [
        f"load step {step}, substep {substep}, {quantity} {time:.9g}"
        for time, step, substep, _ in about["steps"]
    ]
    bends = np.isin(routines, _SHELLS) & ~np.isin(numbers["ansys:type"], about["membranes"])
    notes = []
    if about["added_nodes"]:
        notes.append(f"Dropped mid-side nodes are put back, with the last {about['added_nodes']} labels.")
    field = SampledField(
        name="S",
        location="corner nodes of the elements",
        width=6,
        component_names=COMPONENTS,
        step_names=tuple(names[index - 1] for index in held),
        steps=partial(_steps, records, held, bends),
        notes=tuple(notes),
        origins=(Origin(_ANALYSES.get(about["analysis"], Analysis.INSTANT)),) * len(held),
        caveats=missing_steps("S", len(held), len(names)),
        warnings=tuple(_model_warnings(about)),
    )
    return Contents(mesh=mesh, fields=[field] if held else [])


def _model_warnings(about: dict) -> Iterator[str]:
    if about["sectors"] > 1:
        yield f"the model has {about['sectors']} cyclic sectors, and only the base sector is read."
    if about["left_out"]:
        yield f"{about['left_out']} elements are of types that cannot be read, and are not assessed."


def _steps(
    records: Records, held: list[int], bends: np.ndarray, mesh: Mesh, remarks: Remarks
) -> Iterator[list[Samples]]:
    for index in held:
        record = records[index]
        stored = record.group("cell_data").values()
        surfaces = [values[mesh.cell_order].reshape(len(bends), -1, 6) for values in stored]
        counts = sum(~np.isnan(values[:, 0, 0]) for values in surfaces)
        if (one_sided := bends & (counts == 1)).any():
            problem = "have stress on one surface only, so the worse may be missed. Store both"
            remarks.caveats.append(_caveat("one_surface", problem, mesh, one_sided))
        if (layered := ~of_sheets(mesh) & (counts > 1)).any():
            _keep_outer_faces(surfaces, layered, mesh)
            problem = "are layered solids, whose inner layers are not assessed. Mesh each layer on its own"
            remarks.caveats.append(_caveat("inner_layers", problem, mesh, layered))
        if record.about["has_turned_layers"]:
            remarks.warnings.append(
                "some layers lie at an angle, by which their stress and planes are turned about the normal."
            )
        yield [
            each
            for surface, values in enumerate(surfaces)
            for each in corner_samples(mesh, values, np.zeros(len(values), bool), surface)
        ]


def _keep_outer_faces(layers: list[np.ndarray], layered: np.ndarray, mesh: Mesh) -> None:
    """A solid's lower corners take the bottom of its first layer, and its upper ones the top of its last."""
    for kind, cells in bearing_cells(mesh.cells).items():
        upper = slice(len(ELEMENTS[kind].linear.nodes) // 2, None)
        for layer in layers[1:]:
            rows = cells[layered[cells] & ~np.isnan(layer[cells, 0, 0])]
            layers[0][rows, upper] = layer[rows, upper]
            layer[rows] = np.nan


def _caveat(kind: str, problem: str, mesh: Mesh, chosen: np.ndarray) -> Caveat:
    blocks = rows_by_kind(mesh.cells, np.flatnonzero(chosen))
    nodes = np.unique(np.concatenate([mesh.cells[name][rows].ravel() for name, rows in blocks.items()]))
    return Caveat(kind, f"{chosen.sum()} of its elements {problem}.", nodes=nodes)
