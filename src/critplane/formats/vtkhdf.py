"""VTKHDF unstructured grids (.vtkhdf, .hdf), with partitions and time steps."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..model import Model
from .arrays import as_integers
from .cells import VtkPiece, joined_pieces, seam_warning
from .components import vtk_convention
from .contents import CELLS, NODES, Contents, Field, Mesh, time_name
from .damage import damaged, inside
from .datasets import add_record, new_hdf5, open_hdf5, require_written, rows_of, text_of, whole_dataset
from .drawing import drawn_cells, point_fields, vtk_arrays
from .history import Stepwise
from .meshes import require_same_mesh
from .registry import reads, writes

_SECTIONS = {"PointData": NODES, "CellData": CELLS}
_COUNTS = ("NumberOfPoints", "NumberOfCells", "NumberOfConnectivityIds")


class _Place(NamedTuple):
    """Where the mesh of a step begins in each array."""

    part: int
    parts: int
    point: int
    cell: int
    connectivity: int


@reads(".vtkhdf", ".hdf")
def read(path: Path) -> Contents:
    with open_hdf5(path) as file:
        if "VTKHDF" not in file:
            raise InputError("it has no group VTKHDF. If it is plain HDF5, end its name in .h5.")
        root = file["VTKHDF"]
        if (kind := text_of(root.attrs.get("Type", "UnstructuredGrid"))) != "UnstructuredGrid":
            raise InputError(
                f"this is a {kind}. Merge its blocks in ParaView, and save an unstructured grid."
            )
        if (major := root.attrs["Version"][0]) > 2:
            raise InputError(f"it has version {major} of VTKHDF, and only 1 and 2 are read. Save it as .vtu.")
        names, places = _steps(root)
        mesh = _mesh(root, places[0])
        for place, name in dict(zip(places[::-1], names[::-1], strict=True)).items():
            with inside(name):
                require_same_mesh(mesh if place == places[0] else _mesh(root, place), mesh)
        fields = [
            _field(path, root, section, name, names, mesh)
            for section in _SECTIONS
            for name, dataset in root.get(section, {}).items()
            if dataset.dtype.kind in "fiu"
        ]
    return Contents(mesh=mesh, fields=fields)


@writes(".vtkhdf", ".hdf", needs_mesh=True)
def write(path: Path, model: Model, fields: dict[str, np.ndarray], record: dict[str, Any]) -> None:
    connectivity, ends, codes = vtk_arrays(drawn_cells(model))
    counts = len(model.node_labels), len(codes), len(connectivity)
    with new_hdf5(path) as file:
        root = file.create_group("VTKHDF")
        root.attrs.update(Version=[1, 0], Type=np.bytes_("UnstructuredGrid"))  # ParaView 5.11 knows no later
        root.update({name: [count] for name, count in zip(_COUNTS, counts, strict=True)})
        root.update(Points=model.points, Connectivity=connectivity, Offsets=np.append(0, ends), Types=codes)
        root.update({f"PointData/{name}": values for name, values in point_fields(model, fields).items()})
        root["FieldData/critplane_record"] = np.frombuffer(json.dumps(record).encode(), np.uint8)
        add_record(file, record)


def _steps(root: Any) -> tuple[list[str], list[_Place]]:
    parts = len(root[_COUNTS[0]])
    if "Steps" not in root:
        return [""], [_Place(0, parts, 0, 0, 0)]
    steps = root["Steps"]
    count = int(np.ravel(steps.attrs["NSteps"])[0])
    times = whole_dataset(steps["Values"]).ravel()
    if not 0 < count == len(times):
        raise damaged(f"it declares {count} steps, and has {len(times)} times")
    firsts = _offsets(steps["PartOffsets"], count)
    if "NumberOfParts" in steps:
        sizes = _offsets(steps["NumberOfParts"], count)
    else:  # then every mesh has as many
        sizes = [parts // len(set(firsts))] * count
    others = [_offsets(steps[f"{name}Offsets"], count) for name in ("Point", "Cell", "ConnectivityId")]
    return list(map(time_name, times)), list(map(_Place, firsts, sizes, *others))


def _offsets(dataset: Any, count: int) -> list[int]:
    require_written(dataset)
    return as_integers(rows_of(dataset, 0, count).reshape(count), f"entries of {dataset.name}").tolist()


def _mesh(root: Any, place: _Place) -> Mesh:
    for name in (*_COUNTS, "Points", "Connectivity", "Offsets", "Types"):
        require_written(root[name])
    counts = [rows_of(root[name], place.part, place.parts).ravel().tolist() for name in _COUNTS]
    pieces, (part, _, point, cell, entry) = [], place
    for points, cells, entries in zip(*counts, strict=True):
        offsets = as_integers(rows_of(root["Offsets"], cell + part, cells + 1).ravel(), "cell offsets")
        if offsets[0] != 0 or offsets[-1] != entries:
            raise damaged("the offsets of the cells do not fit their connectivity")
        nodes = as_integers(rows_of(root["Connectivity"], entry, entries).ravel(), "nodes of the cells")
        codes = rows_of(root["Types"], cell, cells).ravel()
        pieces.append(VtkPiece(rows_of(root["Points"], point, points), nodes, offsets[1:], codes))
        part, point, cell, entry = part + 1, point + points, cell + cells, entry + entries
    return replace(joined_pieces(pieces), warnings=seam_warning([piece.points for piece in pieces]))


def _field(path: Path, root: Any, section: str, name: str, steps: list[str], mesh: Mesh) -> Field:
    dataset, rows = root[section][name], mesh.node_count if section == "PointData" else mesh.stored_cells
    offsets = root.get(f"Steps/{section}Offsets/{name}")
    # Without offsets of its own, an array has one set of rows for each step, or one for all.
    stride = 0 if len(dataset) == rows else rows
    starts = (
        [stride * step for step in range(len(steps))] if offsets is None else _offsets(offsets, len(steps))
    )
    return Field(
        name=name,
        location=_SECTIONS[section],
        width=math.prod(dataset.shape[1:]),
        load=Stepwise(partial(_values, path, dataset.name, starts, rows)),
        convention=vtk_convention(is_tensor=text_of(dataset.attrs.get("Attribute", "")) == "Tensors"),
        step_names=tuple(steps),
        is_integer=dataset.dtype.kind != "f",
    )


def _values(path: Path, name: str, starts: list[int], rows: int) -> Iterator[np.ndarray]:
    with open_hdf5(path) as file:
        dataset = file[name]
        require_written(dataset)
        if len(dataset) > max(starts) + rows:
            raise damaged(f"{name} has {len(dataset)} rows, of which its steps use {max(starts) + rows}")
        for start in starts:
            yield rows_of(dataset, start, rows).reshape(rows, -1)
