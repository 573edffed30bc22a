"""What scripts/export_odb.py writes (.odb.npz): a ZIP archive of NumPy arrays, listed in header.json."""

import io
import json
import math
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...mesh.axes import axes_from
from ..analyses import Analysis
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
_MOST_COMPRESSION = 200


class _Archive:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self.file = file

    def header(self) -> dict[str, Any]:
        header = json.loads(self._content("header.json")) if "header.json" in self.file.namelist() else {}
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
        """The declared shape is checked against the bytes that are there, and nothing is unpickled."""
        content = self._content(f"{name}.npy")
        stream = io.BytesIO(content)
        np.lib.format.read_magic(stream)
        shape, is_by_column, dtype = np.lib.format.read_array_header_1_0(stream)
        if dtype.kind not in "fiu" or is_by_column:
            raise damaged(f"{name} is not a plain array of numbers")
        return from_bytes(content, dtype, math.prod(shape), stream.tell()).reshape(shape)

    def labels(self, name: str) -> np.ndarray:
        return as_integers(self.array(name), "labels")

    def _content(self, name: str) -> bytes:
        entry = self.file.getinfo(name)
        if entry.file_size > _MOST_COMPRESSION * entry.compress_size + (1 << 20):
            raise damaged(f"{name} declares {entry.file_size} bytes")
        return self.file.read(entry)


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
            Frame(each["name"], Analysis[each["analysis"]], partial(_tables, archive, each["blocks"]))
            for each in stored
        ],
        {_POSITIONS[block["position"]] for block in blocks},
        {component_of(name) or "" for block in blocks for name in block["components"]},
        len(header["frames"]),
    )
    field = replace(field, notes=tuple(header["notes"]))
    return Contents(mesh=mesh, fields=[field], warnings=tuple(header["warnings"]))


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
    return assembly.mesh()


def _instance(archive: _Archive, entry: dict[str, Any]) -> Instance:
    labels, points = archive.labels(entry["node_labels"]), archive.array(entry["points"])
    require_size(points.size, 3 * len(labels), "coordinates")
    blocks = [
        ElementBlock(block["type"], archive.labels(block["labels"]), archive.labels(block["nodes"]))
        for block in entry["elements"]
    ]
    return Instance(entry["name"], labels, points.reshape(-1, 3), blocks)


def _members(archive: _Archive, entry: dict[str, Any], register: Register) -> np.ndarray:
    parts = [register.find(instance, archive.labels(name)) for instance, name in entry["members"]]
    found = np.concatenate([np.empty(0, int), *parts])
    return found[found >= 0]


def _tables(archive: _Archive, blocks: list[dict[str, Any]]) -> Iterator[Table]:
    for block in blocks:
        labels = {key: archive.labels(block[key]) for key in ("elements", "nodes", "points") if key in block}
        columns = {
            name: index for index, label in enumerate(block["components"]) if (name := component_of(label))
        }
        axes = archive.array(block["axes"]).astype(float) if "axes" in block else None
        yield Table(
            position=_POSITIONS[block["position"]],
            components=tuple(columns),
            values=archive.array(block["values"])[:, list(columns.values())],
            elements=labels.get("elements"),
            nodes=labels.get("nodes"),
            points=labels.get("points"),
            axes=Axes.GLOBAL,
            directions=None if axes is None else axes_from(axes[:, 0], axes[:, 1]),
            instance=block["instance"],
            section_point=block["section_point"],
        )
