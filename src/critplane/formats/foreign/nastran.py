"""Nastran results (.op2), from MSC or NX, and the mesh of a deck (.bdf)."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...mesh.samples import Samples, rows_by_kind
from ...model import COMPONENTS
from ..analyses import Analysis, Origin
from ..byte_file import ByteFile
from ..contents import Contents, Mesh, Remarks, SampledField, time_name
from ..damage import damaged
from ..registry import reads
from .corners import corner_samples, of_sheets, solver_records
from .records import Record, Records

# By the approach code of a table.
_ANALYSES = {2: Analysis.MODE, 5: Analysis.HARMONIC, 8: Analysis.BUCKLING, 9: Analysis.MODE}
# The members that hold xx, yy, zz, xy, yz and xz. Those without one are zero by the theory of shells.
_SOLID = ("X", "Y", "Z", "TXY", "TYZ", "TZX")
_FIBRES = (("X1", "Y1", "", "TXY1", "", ""), ("X2", "Y2", "", "TXY2", "", ""))
_PLY = ("X1", "Y1", "", "T1", "L2", "L1")


@reads(".op2")
def read(path: Path) -> Contents:
    _require_end(path)
    records = solver_records(path, "nastran")
    mesh = _mesh(head := records[0])
    held = {index: about for index in range(1, len(records)) if (about := records[index].about)["cell_data"]}
    if not held:
        raise InputError(
            "it has no real stress of solids or shells. Ask for STRESS(CORNER) = ALL in a static, transient "
            "or modal solution. Complex and random results are not read."
        )
    unread = ", ".join(head.about["unread"])
    field = SampledField(
        name="STRESS",
        location="corners or centres of the elements",
        width=6,
        component_names=COMPONENTS,
        step_names=tuple(map(_step_name, held.values())),
        steps=partial(_steps, records, list(held), _in_local_axes(head, mesh)),
        notes=(f"Stress tables that are not read: {unread}.",) * bool(unread),
        origins=tuple(Origin(_ANALYSES.get(about["analysis"], Analysis.INSTANT)) for about in held.values()),
    )
    deck = head.about["deck"]
    if deck is None:
        return Contents(mesh=mesh, fields=[field])
    field = replace(field, notes=(*field.notes, f"The file has no geometry, so the mesh is that of {deck}."))
    return Contents(mesh=mesh, fields=[field], other_files=(path.with_name(deck),))


@reads(".bdf", ".nas")
def read_deck(path: Path) -> Contents:
    return Contents(mesh=solver_records(path, "nastran_deck")[0].mesh(), fields=[])


def _require_end(path: Path) -> None:
    """The last table ends with a record that holds a zero, and the file with one more."""
    file = ByteFile(path)
    markers = [size.to_bytes(4, order) for size in (4, 8) for order in ("little", "big")]
    ends = tuple(2 * (marker + bytes(max(marker)) + marker) for marker in markers)
    if not file.read(max(file.size - 32, 0), 32).endswith(ends):
        raise damaged("it does not end as a whole .op2 file does, so steps may be missing")


def _mesh(head: Record) -> Mesh:
    mesh = head.mesh()
    if not mesh.cells:
        raise InputError(
            "it has no elements. Put its deck beside it, under the same name and ending in .bdf, "
            "or solve again with PARAM,POST,-1 and PARAM,OGEOM,YES."
        )
    properties, which = np.unique(
        head.group("cell_data")["nastran:pid"][mesh.cell_order], return_inverse=True
    )
    members: dict[tuple[int, str], float] = {}
    for name, value in head.about["properties"].items():
        if match := re.fullmatch(r"P(?:SOLID|SHELL)_(\d+):(MID|T)1?", name):
            members[int(match[1]), match[2]] = value
    # A property whose material is not known is a region of its own.
    kinds = np.array([[members.get((n, "MID"), -n), members.get((n, "T"), 0)] for n in properties.tolist()])
    materials = kinds[which, 0].astype(int)
    sets = {
        f"material.{number}": rows_by_kind(mesh.cells, np.flatnonzero(materials == number))
        for number in np.unique(materials[materials > 0])
    }
    regions = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()[which]
    return replace(mesh, regions=regions, element_sets=sets | mesh.element_sets)


def _in_local_axes(head: Record, mesh: Mesh) -> np.ndarray:
    """(cells,) bool. A shell's stress always is, and a solid's unless its system is the basic one."""
    elements, systems = head.arrays["systems"].T
    labels = head.group("cell_data")["nastran:eid"][mesh.cell_order]
    return of_sheets(mesh) | np.isin(labels, elements[systems != 0])


def _step_name(about: dict[str, Any]) -> str:
    if about["mode"]:
        return f"subcase {about['subcase']}, mode {about['mode']}"
    return f"subcase {about['subcase']}" + f", {time_name(about['time'])}" * (about["analysis"] != 1)


def _steps(
    records: Records, held: list[int], is_local: np.ndarray, mesh: Mesh, _: Remarks
) -> Iterator[list[Samples]]:
    for index in held:
        stored = {name: values[mesh.cell_order] for name, values in records[index].group("cell_data").items()}
        step: list[Samples] = []
        for surface, members in [(0, _SOLID), *enumerate(_FIBRES)]:
            corners, centres = (_tensors(stored, members, place) for place in ("@corner", ""))
            if corners is not None and centres is not None:
                centres[~np.isnan(corners[:, 0, 0])] = np.nan
            for values in (corners, centres):
                step += [] if values is None else corner_samples(mesh, values, is_local, surface)
        if (plies := _tensors(stored, _PLY, "@ply")) is not None:
            for ply in range(plies.shape[1]):
                step += corner_samples(mesh, plies[:, ply, None], is_local, len(_FIBRES) + ply)
        yield step


def _tensors(stored: dict[str, np.ndarray], members: tuple[str, ...], place: str) -> np.ndarray | None:
    """(cells, points, 6), and NaN for cells of other kinds, even those that share some of the members."""
    if any(f"STRESS:{member}{place}" not in stored for member in members if member):
        return None
    first = stored[f"STRESS:{members[0]}{place}"]
    columns = [stored[f"STRESS:{member}{place}"] if member else np.zeros_like(first) for member in members]
    values = np.stack(columns, axis=-1).reshape(len(first), -1, 6)
    values[np.isnan(values).any(axis=2)] = np.nan
    return values
