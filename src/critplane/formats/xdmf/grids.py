"""The geometry and topology of an XDMF grid."""

from collections import Counter
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from ...errors import InputError
from ..arrays import as_integers, require_size
from ..cells import CELL_TYPES, Layout, Layouts, sort_cells
from ..contents import Mesh
from ..damage import damaged
from .document import Document

# Each type's code in a mixed topology, and its names.
TOPOLOGIES = {
    "vertex": (1, "polyvertex"),
    "line": (2, "polyline"),
    "triangle": (4, "triangle"),
    "quad": (5, "quadrilateral"),
    "tetra": (6, "tetrahedron"),
    "pyramid": (7, "pyramid"),
    "wedge": (8, "wedge"),
    "hexahedron": (9, "hexahedron"),
    "line3": (34, "edge_3"),
    "quad9": (35, "quadrilateral_9 quad_9"),
    "triangle6": (36, "triangle_6 tri_6"),
    "quad8": (37, "quadrilateral_8 quad_8"),
    "tetra10": (38, "tetrahedron_10 tet_10"),
    "pyramid13": (39, "pyramid_13"),
    "wedge15": (40, "wedge_15"),
    "hexahedron20": (48, "hexahedron_20 hex_20"),
    "hexahedron27": (50, "hexahedron_27 hex_27"),
}
_CELL_NAMES = {alias: name for name, (_, aliases) in TOPOLOGIES.items() for alias in aliases.split()}
_LAYOUTS: Layouts = {code: (Layout(name),) for name, (code, _) in TOPOLOGIES.items()}
_NODE_COUNTS = {code: CELL_TYPES[name].nodes for name, (code, _) in TOPOLOGIES.items()} | {41: 18, 49: 24}
_CODES_WITH_A_COUNT = (1, 2, 3)  # polyvertex, polyline, polygon


def mesh_elements(document: Document, grid: Element) -> tuple[Element, Element]:
    geometries, topologies = document.children(grid, "Geometry"), document.children(grid, "Topology")
    if not geometries or not topologies:
        raise damaged(f"the grid {grid.get('Name', '')!r} has no <Geometry> or no <Topology>")
    return geometries[0], topologies[0]


def read_mesh(document: Document, geometry: Element, topology: Element) -> Mesh:
    points = _points(document, geometry)
    kind = topology.get("TopologyType", topology.get("Type", ""))
    if kind.lower().endswith("mesh"):
        raise _structured(kind)
    if kind.lower() == "polyvertex" and not len(topology):
        return Mesh(points=points)
    stored = as_integers(document.values(document.item(topology)), "nodes of the cells")
    base = int(topology.get("BaseOffset", 0))
    mesh = _mixed_cells(stored.ravel()) if kind.lower() == "mixed" else _uniform_cells(stored, kind, topology)
    if declared := topology.get("NumberOfElements"):
        require_size(mesh.stored_cells, int(declared), "cells")
    return replace(mesh, points=points, cells={name: block - base for name, block in mesh.cells.items()})


def _points(document: Document, geometry: Element) -> np.ndarray:
    kind = geometry.get("GeometryType", geometry.get("Type", "XYZ")).upper()
    if kind in ("XYZ", "XY"):
        return document.values(document.item(geometry)).reshape(-1, len(kind))
    if kind in ("X_Y_Z", "X_Y"):
        return np.column_stack(
            [document.values(item).ravel() for item in document.children(geometry, "DataItem")]
        )
    raise _structured(kind)


def _structured(kind: str) -> InputError:
    return InputError(f"cannot read a structured grid ({kind}). Save it from ParaView as .vtu.")


def _uniform_cells(stored: np.ndarray, kind: str, topology: Element) -> Mesh:
    name = _CELL_NAMES.get(kind.lower())
    if (
        name is None
        or int(topology.get("NodesPerElement") or CELL_TYPES[name].nodes) != CELL_TYPES[name].nodes
    ):
        return Mesh(left_out=Counter({kind: int(topology.get("NumberOfElements", len(stored)))}))
    block = stored if stored.ndim == 2 else stored.reshape(-1, CELL_TYPES[name].nodes)
    if "Order" in topology.attrib:
        raise InputError("cannot read cells with an Order of their own. Save the file from ParaView as .vtu.")
    return Mesh(cells={name: block}, cell_order=np.arange(len(block)))


def _mixed_cells(stream: np.ndarray) -> Mesh:
    cells, position = [], 0
    while position < len(stream):
        code = stream.item(position)
        if code in _CODES_WITH_A_COUNT:
            start, size = position + 2, max(stream.item(position + 1), 0)
        elif code in _NODE_COUNTS:
            start, size = position + 1, _NODE_COUNTS[code]
        else:
            raise InputError(f"cannot read cells of XDMF type {code}. Save the file from ParaView as .vtu.")
        cells.append((start, size, code))
        position = start + size
    require_size(len(stream), position, "numbers in its mixed topology")
    starts, sizes, codes = np.array(cells, np.int64).reshape(-1, 3).T
    return sort_cells(stream, starts, sizes, codes, _LAYOUTS, "XDMF")
