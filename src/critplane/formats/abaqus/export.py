"""What scripts/export_odb.py writes (.odb.npz): a ZIP archive of NumPy arrays, listed in header.json."""

import json
import math
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...mesh.axes import axes_from
from ...model import Caveat
from ..analyses import Analysis, Origin, SolverStep
from ..arrays import as_integers, from_bytes, require_size
from ..contents import Contents
from ..damage import damaged
from ..registry import reads
from .assembly import AbaqusMesh, Assembly, ElementBlock, Instance, Register, Section
from .frames import stress_field
from .tables import Axes, Frame, Position, Table, component_of

FORMAT = "critplane-odb-export"
VERSION = 1
_POSITIONS = {
    "ELEMENT_NODAL": Position.ELEMENT_NODES,
    "INTEGRATION_POINT": Position.INTEGRATION_POINTS,
    "NODAL": Position.NODES,
    "CENTROID": Position.CENTROIDS,
}
_EARLY_EXPORT = (
    "An earlier script wrote this export. It does not show large rotation, a killed job, or the preload of "
    "modal dynamics. If the model may have those, delete the export and make it again."
)
_MOST_COMPRESSION = 200
_ROWS_AT_ONCE = 1 << 18
_LABELS = ("elements", "nodes", "points")


class _Archive:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self.file = file

    def header(self) -> dict[str, Any]:
        header = (
            json.loads(self.file.read(self._entry("header.json")))
            if "header.json" in self.file.namelist()
            else {}
        )
        if header.get("format") != FORMAT:
            raise InputError(
                "this was not written by critplane's export_odb.py. Export the .odb file with that."
            )
        if header["version"] != VERSION:
            raise InputError(
                f"it has version {header['version']} of the export format, "
                f"and this critplane reads {VERSION}. "
                "Export the .odb file again, with the script of this critplane."
            )
        return header

    def array(self, name: str) -> np.ndarray:
        (whole,) = self.pieces(name, sys.maxsize)
        return whole

    def pieces(self, name: str, rows: int) -> Iterator[np.ndarray]:
        """The declared shape is checked against the bytes that are there, and nothing is unpickled."""
        entry = self._entry(f"{name}.npy")
        with self.file.open(entry) as stream:
            np.lib.format.read_magic(stream)
            (count, *shape), is_by_column, dtype = np.lib.format.read_array_header_1_0(stream)
            if dtype.kind not in "fiu" or is_by_column:
                raise damaged(f"{name} is not a plain array of numbers")
            width = math.prod(shape)
            require_size(entry.file_size - stream.tell(), count * width * dtype.itemsize, f"bytes in {name}")
            for start in range(0, max(count, 1), rows):
                size = min(rows, count - start)
                yield from_bytes(stream.read(size * width * dtype.itemsize), dtype, size * width).reshape(
                    size, *shape
                )

    def labels(self, name: str) -> np.ndarray:
        return as_integers(self.array(name), "labels")

    def _entry(self, name: str) -> zipfile.ZipInfo:
        entry = self.file.getinfo(name)
        is_inside = entry.header_offset + entry.compress_size <= self.file.start_dir
        if not is_inside or entry.file_size > _MOST_COMPRESSION * entry.compress_size + (1 << 20):
            raise damaged(f"{name} declares {entry.file_size} bytes")
        return entry


@reads(".npz")
def read(path: Path) -> Contents:
    with zipfile.ZipFile(path) as file:
        archive = _Archive(file)
        header = archive.header()
        mesh = _mesh(archive, header)
    stored = [frame for frame in header["frames"] if frame["blocks"]]
    blocks = [block for frame in stored for block in frame["blocks"]]
    if not blocks:
        raise InputError("no frame has stress. Solve the model again, with S among the field outputs.")
    # One handle serves all frames, since opening an archive takes as long as its list of contents.
    archive = _Archive(zipfile.ZipFile(path))
    field = stress_field(
        [
            Frame(
                each["name"],
                _origin(each),
                partial(_tables, archive, each["blocks"]),
                _is_streamed(each["blocks"]),
            )
            for each in stored
        ],
        {_POSITIONS[block["position"]] for block in blocks},
        {component_of(name) or "" for block in blocks for name in block["components"]},
        [_origin(frame) for frame in header["frames"] if not frame["blocks"]],
    )
    field = replace(
        field,
        notes=(*header["notes"], *([] if "steps" in header else [_EARLY_EXPORT])),
        displacements=lambda: (_displacements(archive, each.get("displacements"), mesh) for each in stored),
        in_global_axes=True,
    )
    # The script warns only of a job that did not finish, which leaves its earlier steps whole.
    last = tuple(index for index, origin in enumerate(field.origins) if origin.step == field.origins[-1].step)
    caveats = tuple(Caveat("unfinished", message, last) for message in header["warnings"])
    return Contents(mesh=mesh, fields=[field], caveats=caveats)


def _origin(frame: dict[str, Any]) -> Origin:
    return Origin(Analysis[frame["analysis"]], frame.get("step", 0))


def _displacements(
    archive: _Archive, blocks: list[dict[str, str]] | None, mesh: AbaqusMesh
) -> np.ndarray | None:
    if not blocks:
        return None
    shifts = np.full((mesh.node_count, 3), np.nan)
    for block in blocks:
        nodes = mesh.assembly.nodes.find(block["instance"], archive.labels(block["nodes"]))
        shifts[nodes[nodes >= 0]] = archive.array(block["values"])[nodes >= 0]
    return shifts


def is_export_of(exported: Path, database: Path) -> bool:
    try:
        with zipfile.ZipFile(exported) as file:
            source = _Archive(file).header()["source"]
        status = database.stat()
        return bool(source["bytes"] == status.st_size and abs(source["modified"] - status.st_mtime) < 1e-3)
    except (OSError, ValueError, KeyError, zipfile.BadZipFile):
        return False


def _mesh(archive: _Archive, header: dict[str, Any]) -> AbaqusMesh:
    assembly = Assembly([_instance(archive, entry) for entry in header["instances"]])
    assembly.node_sets = {
        each["name"]: _members(archive, each, assembly.nodes) for each in header["node_sets"]
    }
    assembly.element_sets = {
        each["name"]: _members(archive, each, assembly.elements) for each in header["element_sets"]
    }
    assembly.sections = [
        Section(_members(archive, each, assembly.elements), each["material"], each["thickness"])
        for each in header["sections"]
    ]
    steps = {
        each["number"]: SolverStep(each["name"], each["is_general"], each["nlgeom"])
        for each in header.get("steps", ())
    }
    return replace(assembly.mesh(), solver_steps=steps)


def _instance(archive: _Archive, entry: dict[str, Any]) -> Instance:
    labels, points = archive.labels(entry["node_labels"]), archive.array(entry["points"])
    require_size(points.size, 3 * len(labels), "coordinates")
    blocks = [
        ElementBlock(block["type"], archive.labels(block["labels"]), archive.array(block["nodes"]))
        for block in entry["elements"]
    ]
    return Instance(entry["name"], labels, points.reshape(-1, 3), blocks)


def _members(archive: _Archive, entry: dict[str, Any], register: Register) -> np.ndarray:
    parts = [register.find(instance, archive.labels(name)) for instance, name in entry["members"]]
    found = np.concatenate([np.empty(0, int), *parts])
    return found[found >= 0]


def _is_streamed(blocks: list[dict[str, Any]]) -> bool:
    """Otherwise the best position for each element, or a shell's surfaces, show only in the whole frame."""
    kinds = {(block["position"], block["section_point"]) for block in blocks}
    return kinds == {("ELEMENT_NODAL", 0)}


def _whole_elements(archive: _Archive, block: dict[str, Any], rows: int) -> Iterator[dict[str, np.ndarray]]:
    """A block's arrays, about `rows` at a time. The rows of an element lie together."""
    keys = [key for key in (*_LABELS, "values", "axes") if key in block]
    waiting: dict[str, np.ndarray] = {}
    for pieces in zip(*(archive.pieces(block[key], rows) for key in keys), strict=True):
        arrays = dict(zip(keys, pieces, strict=True))
        if waiting:
            last = waiting["elements"][-1]
            more = int(np.argmax(np.append(arrays["elements"] != last, True)))
            waiting = {key: np.concatenate([waiting[key], arrays[key][:more]]) for key in keys}
            if more == len(arrays["elements"]):
                continue
            yield waiting
            arrays = {key: values[more:] for key, values in arrays.items()}
        waiting = arrays
    yield waiting


def _tables(archive: _Archive, blocks: list[dict[str, Any]]) -> Iterator[Table]:
    rows = _ROWS_AT_ONCE if _is_streamed(blocks) else sys.maxsize
    pieces = ((block, arrays) for block in blocks for arrays in _whole_elements(archive, block, rows))
    for block, arrays in pieces:
        labels = {key: as_integers(arrays[key], "labels") for key in _LABELS if key in arrays}
        columns = {
            name: index for index, label in enumerate(block["components"]) if (name := component_of(label))
        }
        axes = arrays["axes"].astype(float) if "axes" in block else None
        yield Table(
            position=_POSITIONS[block["position"]],
            components=tuple(columns),
            values=arrays["values"][:, list(columns.values())],
            elements=labels.get("elements"),
            nodes=labels.get("nodes"),
            points=labels.get("points"),
            axes=Axes.GLOBAL,
            directions=None if axes is None else axes_from(axes[:, 0], axes[:, 1]),
            instance=block["instance"],
            section_point=block["section_point"],
        )
