"""MED 3 and 4 (.med, .rmed), as code_aster and Salome write them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...mesh.flat import is_flat
from ...mesh.grouping import is_sheet
from ...mesh.samples import Samples
from ...model import Caveat
from ..components import BY_ROWS, PLANAR_ZEROS, Order, split_name
from ..contents import CELLS, NODES, AnyField, Contents, Field, Mesh, Remarks, SampledField, time_name
from ..damage import inside
from ..datasets import open_hdf5, text_of
from ..history import Stepwise
from ..registry import reads
from ..stress import Symmetry, as_tensors, require_components
from .mesh import read_mesh
from .values import has_layers, samples, table

_NAME_WIDTH = 16
_GAUSS_POINTS, _ELEMENT_NODES = "Gauss points", "element nodes"
_ASTER_FIELD = re.compile(r"(.*?)([A-Z]{4})_(ELNO|ELGA|NOEU)")
_NO_MATERIALS = "MED does not say which groups are materials, so stress is averaged across them."
_ONE_SURFACE = (
    "the shells have one stress through their thickness, so the worse surface may be missed. code_aster may "
    "also have written their layers in place of their nodes. Export SIEF_ELGA, which has every layer."
)


@reads(".med", ".rmed", ".mmed")
def read(path: Path) -> Contents:
    with open_hdf5(path) as file:
        if "ENS_MAA" not in file:
            raise InputError("it has no MED mesh. Export the mesh together with the result.")
        if (version := file["INFOS_GENERALES"].attrs["MAJ"]) not in (3, 4):
            raise InputError(
                f"it is of MED version {version}, and only 3 and 4 are read. Save it from Salome."
            )
        groups = {name: group for name, group in file.get("CHA", {}).items() if len(group)}
        meshes = {text_of(group.attrs["MAI"]) for group in groups.values()} or set(file["ENS_MAA"])
        if len(meshes) != 1:
            raise InputError(f"it has {len(meshes)} meshes: {', '.join(sorted(meshes))}. Export only one.")
        mesh = read_mesh(file, meshes.pop())
        fields = [_field(path, name, group, mesh) for name, group in groups.items()]
        is_layered = any(has_layers(next(iter(group.values()))) for group in groups.values())
    return Contents(mesh=mesh, fields=_with_best_marked(fields, mesh, is_layered))


def _field(path: Path, name: str, group: Any, mesh: Mesh) -> AnyField:
    width, joined = int(group.attrs["NCO"]), bytes(np.bytes_(group.attrs.get("NOM", b"")))
    names = tuple(
        text_of(joined[start : start + _NAME_WIDTH]) for start in range(0, len(joined), _NAME_WIDTH)
    )
    names = names if len(set(names) - {""}) == width else ()
    # Steps may share one time, so their numbers order them.
    steps = sorted(group.values(), key=lambda step: (step.attrs["NDT"], step.attrs["NOR"]))
    heading: dict[str, Any] = {
        "name": name,
        "width": width,
        "component_names": names,
        "step_names": tuple(f"step {step.attrs['NDT']}, {time_name(step.attrs['PDT'])}" for step in steps),
    }
    places, location = [step.name for step in steps], _location(steps[0])
    columns = _tensor_columns(names, width)
    if columns and location in (_GAUSS_POINTS, _ELEMENT_NODES):
        read_steps = partial(_sampled_steps, path, places, name, names, width)
        return SampledField(**heading, location=location, steps=read_steps, notes=(_NO_MATERIALS,))
    picks = list(columns) if names and len(columns) >= 3 else None
    if picks:  # beams add their section forces to the same field
        heading |= {"width": len(picks), "component_names": tuple(names[column] for column in picks)}
    return Field(
        **heading,
        location=location,
        load=Stepwise(partial(_tables, path, places, mesh, width, picks)),
        convention=None,
        zeros=PLANAR_ZEROS if _is_flat(mesh) else (),
        is_sparse=True,
    )


def _location(step: Any) -> str:
    if "NOE" in step:
        return NODES
    if any(name.startswith("NOE.") for name in step):
        return _ELEMENT_NODES
    parts = [part for support in step.values() for part in support.values()]
    return (
        _GAUSS_POINTS if any(part.attrs["NGA"] > 1 or text_of(part.attrs["GAU"]) for part in parts) else CELLS
    )


def _tensor_columns(names: tuple[str, ...], width: int) -> dict[int, str]:
    if not names:
        return dict(enumerate(BY_ROWS)) if width == len(BY_ROWS) else {}
    parts = {column: split for column, name in enumerate(names) if (split := split_name(name))}
    stems = [stem for stem, _ in parts.values()]
    stem = "SI" if "SI" in stems else next(iter(stems), "")
    return {column: component for column, (own, component) in parts.items() if own == stem}


def _is_flat(mesh: Mesh) -> bool:
    assert mesh.points is not None
    return mesh.is_planar or is_flat(mesh.points, mesh.cells)


def _with_best_marked(fields: list[AnyField], mesh: Mesh, is_layered: bool) -> list[AnyField]:
    """code_aster often writes one stress several times. Of each result, take the most faithful."""
    places = ["ELGA", "ELNO", "NOEU"] if is_layered else ["ELNO", "ELGA", "NOEU"]
    matches = {field.name: match for field in fields if (match := _ASTER_FIELD.fullmatch(field.name))}
    stresses = [match for match in matches.values() if match[2] in ("SIGM", "SIEF")]
    steps = {field.name: len(field.step_names) for field in fields}
    stresses.sort(
        key=lambda match: (-steps[match[0]], places.index(match[3]), match[2] != "SIGM"), reverse=True
    )
    best = {match[1]: match[0] for match in stresses}.values()
    return [
        replace(field, is_stress=field.name in best) if field.name in matches else field for field in fields
    ]


def _tables(
    path: Path, places: list[str], mesh: Mesh, width: int, picks: list[int] | None
) -> Iterator[np.ndarray]:
    with open_hdf5(path) as file:
        for place in places:
            with inside(place):
                values = table(file[place], mesh, width)
            yield values[:, picks] if picks else values


def _sampled_steps(
    path: Path, places: list[str], name: str, names: tuple[str, ...], width: int, mesh: Mesh, remarks: Remarks
) -> Iterator[list[Samples]]:
    columns = _tensor_columns(names, width)
    order: Order = tuple(columns.values())
    # Only two-dimensional models leave out the transverse shear.
    is_section = mesh.is_planar or (_is_flat(mesh) and len(order) < 6)
    remarks.notes += require_components(name, names, order, PLANAR_ZEROS if is_section else ())
    symmetry = Symmetry(name, order)
    with open_hdf5(path) as file:
        for place in places:
            with inside(place):
                found = list(samples(file[place], mesh, width))
            is_thin = [is_sheet(kind) and not is_section for kind, _ in found]
            if any(is_thin) and not any(each.surface for _, each in found):
                remarks.caveats.append(Caveat("one_surface", _ONE_SURFACE))
            step: list[Samples] = []
            for (_, each), thin in zip(found, is_thin, strict=True):
                symmetry.add(values := each.values[..., list(columns)])
                step.append(replace(each, values=as_tensors(values, order), in_unknown_axes=thin))
            yield step
    symmetry.require()
