"""Reading a .vtu file. meshio drops component names and all pieces but the last, so this is our own."""

from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ...errors import InputError
from ..arrays import as_integers
from ..cells import vtk_mesh
from ..components import vtk_convention
from ..contents import CELLS, NODES, Contents, Field, Mesh
from ..damage import damaged
from ..registry import reads
from .document import Document

_SECTIONS = {"PointData": (NODES, "NumberOfPoints"), "CellData": (CELLS, "NumberOfCells")}


@reads(".vtu")
def read(path: Path) -> Contents:
    document = Document(path.read_bytes())
    grid = document.root.find("UnstructuredGrid")
    if grid is None:
        raise InputError(f"this is a {document.root.get('type')}. Save it as an unstructured grid.")
    pieces = [piece for piece in grid.findall("Piece") if int(piece.attrib["NumberOfPoints"])]
    if not pieces:
        raise InputError("the mesh has no nodes. Export the result again, with the part selected.")
    time = grid.find("FieldData/DataArray[@Name='TimeValue']")
    step_name = "" if time is None else f"time {document.values(time, 1)[0]:.9g}"
    fields = [
        _field(document, pieces, section, array, step_name)
        for section in pieces[0]
        if section.tag in _SECTIONS
        for array in section.findall("DataArray")
        if array.get("type") not in ("String", "Bit")
    ]
    points = [_rows(document, _child(piece, "Points/DataArray"), piece, "NumberOfPoints") for piece in pieces]
    return Contents(mesh=_mesh(document, pieces, points), fields=fields, warnings=_seam_warning(points))


def _mesh(document: Document, pieces: list[Element], points: list[np.ndarray]) -> Mesh:
    streams, sizes, codes = ([np.empty(0, np.int64)] for _ in range(3))
    first_node = 0
    for piece, piece_points in zip(pieces, points, strict=True):
        if count := int(piece.attrib["NumberOfCells"]):
            ends = _cell_array(document, piece, "offsets", count)
            stream = _cell_array(document, piece, "connectivity", int(ends[-1]))
            if ((stream < 0) | (stream >= len(piece_points))).any():
                raise damaged(f"a cell uses a node that is not among the {len(piece_points)} of its piece")
            streams.append(stream + first_node)
            sizes.append(np.diff(ends, prepend=0))
            codes.append(_cell_array(document, piece, "types", count))
        first_node += len(piece_points)
    bounds = np.cumsum(np.concatenate([[0], *sizes]))
    return vtk_mesh(
        np.concatenate(points), np.concatenate(streams), bounds[:-1], bounds[1:], np.concatenate(codes)
    )


def _cell_array(document: Document, piece: Element, name: str, count: int) -> np.ndarray:
    return as_integers(document.values(_child(piece, f"Cells/DataArray[@Name='{name}']"), count), name)


def _field(
    document: Document, pieces: list[Element], section: Element, array: Element, step_name: str
) -> Field:
    name = array.get("Name", "")
    return Field(
        name=name,
        location=_SECTIONS[section.tag][0],
        width=_width(array),
        load=partial(_load, document, pieces, section.tag, array),
        convention=vtk_convention(is_tensor=section.get("Tensors") == name),
        component_names=_component_names(array),
        step_names=(step_name,),
        is_integer="Int" in array.get("type", ""),
    )


def _load(document: Document, pieces: list[Element], tag: str, first: Element) -> np.ndarray:
    parts = []
    for number, piece in enumerate(pieces, 1):
        arrays = [array for array in piece.iterfind(f"{tag}/DataArray") if _kind(array) == _kind(first)]
        if not arrays:
            raise InputError(
                f"piece {number} lacks {first.get('Name')!r}. Export every piece with the same arrays."
            )
        parts.append(_rows(document, arrays[0], piece, _SECTIONS[tag][1]))
    return np.concatenate(parts)[:, None]


def _rows(document: Document, array: Element, piece: Element, count_key: str) -> np.ndarray:
    width = _width(array)
    return document.values(array, int(piece.attrib[count_key]) * width).reshape(-1, width)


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


def _seam_warning(points: list[np.ndarray]) -> tuple[str, ...]:
    if len(points) == 1:
        return ()
    distinct = np.concatenate([np.unique(piece, axis=0) for piece in points])
    if len(np.unique(distinct, axis=0)) == len(distinct):
        return ()
    return (
        f"its {len(points)} pieces each have their own nodes where they meet, so those seams count as free "
        "surface. Before using a critical distance, merge them with ParaView's Clean to Grid.",
    )
