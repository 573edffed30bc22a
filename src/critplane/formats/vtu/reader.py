"""Reading .vtu and .pvtu. meshio drops component names and all pieces but the last, so this is our own."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple
from weakref import WeakValueDictionary
from xml.etree.ElementTree import Element

import numpy as np

from ...errors import InputError
from ...files import require_file
from ..arrays import as_integers
from ..cells import VtkPiece, joined_pieces, seam_warning
from ..components import vtk_convention
from ..contents import CELLS, NODES, Contents, Field, Mesh, time_name
from ..damage import damaged, inside
from ..dialects import with_freecad_units
from ..registry import reads
from .document import Document
from .odb2vtk import with_abaqus_stress

_SECTIONS = {"PointData": (NODES, "NumberOfPoints"), "CellData": (CELLS, "NumberOfCells")}
_meshes: WeakValueDictionary[tuple[bytes, ...], Mesh] = WeakValueDictionary()
"""Each file of a series repeats the mesh, which is decoded only once."""


class _Piece(NamedTuple):
    document: Document
    element: Element
    path: Path


@reads(".vtu", ".pvtu")
def read(path: Path) -> Contents:
    return read_parts([path])


def read_parts(paths: Sequence[Path]) -> Contents:
    """Files that together hold one step."""
    found = [piece for path in paths for piece in _pieces(path, may_refer=True)]
    pieces = [piece for piece in found if int(piece.element.attrib["NumberOfPoints"])]
    if not pieces:
        raise InputError("the mesh has no nodes. Export the result again, with the part selected.")
    time = pieces[0].document.root.find("UnstructuredGrid/FieldData/DataArray[@Name='TimeValue']")
    step_name = "" if time is None else time_name(pieces[0].document.values(time, 1)[0])
    fields = [
        _field(pieces, section, array, step_name)
        for section in pieces[0].element
        if section.tag in _SECTIONS
        for array in section.findall("DataArray")
        if array.get("type") not in ("String", "Bit")
    ]
    key = tuple(map(_mesh_digest, pieces))
    mesh = _meshes[key] = _meshes.get(key) or _mesh(pieces)
    others = tuple(dict.fromkeys(piece.path for piece in found))
    return with_freecad_units(Contents(mesh=mesh, fields=with_abaqus_stress(fields), other_files=others))


def _pieces(path: Path, may_refer: bool) -> list[_Piece]:
    require_file(path)
    with inside(path):
        document = Document(path)
        if may_refer and (listing := document.root.find("PUnstructuredGrid")) is not None:
            if int(listing.get("GhostLevel", 0)):
                raise InputError("its pieces overlap in ghost cells. Save it again with no ghost levels.")
            sources = [named_file(path, piece.attrib["Source"]) for piece in listing.findall("Piece")]
            return [piece for source in sources for piece in _pieces(source, may_refer=False)]
        grid = document.root.find("UnstructuredGrid")
        if grid is None:
            raise InputError(f"this is a {document.root.get('type')}. Save it as an unstructured grid.")
        return [_Piece(document, element, path) for element in grid.findall("Piece")]


def named_file(listing: Path, name: str) -> Path:
    """A file that another names, perhaps with Windows's backslashes."""
    return listing.parent / name.replace("\\", "/")


def _mesh_digest(piece: _Piece) -> bytes:
    arrays = [*piece.element.iterfind("Points/DataArray"), *piece.element.iterfind("Cells/DataArray")]
    with inside(piece.path):
        return repr(piece.element.attrib).encode() + piece.document.digest(arrays)


def _mesh(pieces: list[_Piece]) -> Mesh:
    parts = [_geometry(piece) for piece in pieces]
    return replace(joined_pieces(parts), warnings=seam_warning([part.points for part in parts]))


def _geometry(piece: _Piece) -> VtkPiece:
    def cell_array(name: str, count: int) -> np.ndarray:
        array = _child(piece.element, f"Cells/DataArray[@Name='{name}']")
        return as_integers(piece.document.values(array, count), name)

    with inside(piece.path):
        points = _rows(piece, _child(piece.element, "Points/DataArray"), "NumberOfPoints")
        if not (count := int(piece.element.attrib["NumberOfCells"])):
            return VtkPiece(points, *np.empty((3, 0), np.int64))
        ends = cell_array("offsets", count)
        return VtkPiece(points, cell_array("connectivity", int(ends[-1])), ends, cell_array("types", count))


def _field(pieces: list[_Piece], section: Element, array: Element, step_name: str) -> Field:
    name = array.get("Name", "")
    return Field(
        name=name,
        location=_SECTIONS[section.tag][0],
        width=_width(array),
        load=partial(_load, pieces, section.tag, array),
        convention=vtk_convention(is_tensor=section.get("Tensors") == name),
        component_names=_component_names(array),
        step_names=(step_name,),
        is_integer="Int" in array.get("type", ""),
    )


def _load(pieces: list[_Piece], tag: str, first: Element) -> np.ndarray:
    parts = []
    for number, piece in enumerate(pieces, 1):
        arrays = [
            array for array in piece.element.iterfind(f"{tag}/DataArray") if _kind(array) == _kind(first)
        ]
        if not arrays:
            raise InputError(
                f"piece {number} lacks {first.get('Name')!r}. Export every piece with the same arrays."
            )
        with inside(piece.path):
            parts.append(_rows(piece, arrays[0], _SECTIONS[tag][1]))
    return (np.concatenate(parts) if len(parts) > 1 else parts[0])[:, None]


def _rows(piece: _Piece, array: Element, count_key: str) -> np.ndarray:
    width = _width(array)
    return piece.document.values(array, int(piece.element.attrib[count_key]) * width).reshape(-1, width)


def _width(array: Element) -> int:
    return int(array.get("NumberOfComponents") or 1)


def _component_names(array: Element) -> tuple[str, ...]:
    if not any(key.startswith("ComponentName") for key in array.attrib):
        return ()
    # The declared width has not been checked against the data yet, so it must not size anything.
    return tuple(
        array.get(f"ComponentName{index}", "?") for index in range(min(_width(array), len(array.attrib) + 9))
    )


def _kind(array: Element) -> tuple[object, ...]:
    return array.get("Name"), _width(array), _component_names(array)


def _child(piece: Element, path: str) -> Element:
    child = piece.find(path)
    if child is None:
        raise damaged(f"a piece has no {path}")
    return child
