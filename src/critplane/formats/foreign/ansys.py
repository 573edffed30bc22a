"""Ansys Mechanical APDL results (.rst)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ...mesh.samples import Samples, rows_by_kind
from ...model import COMPONENTS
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
_SURFACES = ("S", "S@top")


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
    field = SampledField(
        name="S",
        location="corner nodes of the elements",
        width=6,
        component_names=COMPONENTS,
        step_names=tuple(names[index - 1] for index in held),
        steps=partial(_steps, records, held, np.isin(routines, _SHELLS)),
        origins=(Origin(_ANALYSES.get(about["analysis"], Analysis.INSTANT)),) * len(held),
        caveats=missing_steps("S", len(held), len(names)),
        warnings=tuple(_model_warnings(about)),
    )
    return Contents(mesh=mesh, fields=[field] if held else [])


def _model_warnings(about: dict) -> Iterator[str]:
    if about["sectors"] > 1:
        yield f"the model has {about['sectors']} cyclic sectors, and only the base sector is read."
    if about["is_layered"]:
        yield "its shells have KEYOPT(8) set. Only the bottom and top of their first layer are read."
    if about["left_out"]:
        yield f"{about['left_out']} elements are of types that cannot be read, and are not assessed."


def _steps(
    records: Records, held: list[int], is_shell: np.ndarray, mesh: Mesh, remarks: Remarks
) -> Iterator[list[Samples]]:
    for index in held:
        stored = records[index].group("cell_data")
        surfaces = [
            stored[name][mesh.cell_order].reshape(len(is_shell), -1, 6)
            for name in _SURFACES
            if name in stored
        ]
        if (is_shell & (np.isnan(surfaces[1][:, 0, 0]) if len(surfaces) > 1 else True)).any():
            remarks.warnings.append(
                "some shells have stress on one surface only, so the worse may be missed."
            )
        yield [
            each
            for surface, values in enumerate(surfaces)
            for each in corner_samples(mesh, values, np.zeros(len(values), bool), surface)
        ]
