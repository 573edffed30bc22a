"""Writing XDMF: a short XML file that points into an HDF5 file beside it."""

import json
from copy import deepcopy
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ...model import Model
from ..datasets import add_record, new_hdf5
from ..drawing import drawn_cells, point_fields
from ..registry import writes
from .grids import TOPOLOGIES

_NUMBER_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}


def _index(data_file: str, model: Model, fields: dict[str, np.ndarray], record: dict[str, Any]) -> str:
    def add_item(parent: Element, name: str, shape: tuple[int, ...], dtype: np.dtype) -> None:
        item = SubElement(parent, "DataItem", Format="HDF", Dimensions=" ".join(map(str, shape)))
        item.attrib |= {"NumberType": _NUMBER_TYPES[dtype.kind], "Precision": str(dtype.itemsize)}
        item.text = f"{data_file}:/{name}"

    assert model.points is not None
    cells = _cells(model)
    root = Element("Xdmf", Version="3.0")
    grid = SubElement(SubElement(root, "Domain"), "Grid", Name="critplane", GridType="Uniform")
    add_item(SubElement(grid, "Geometry", GeometryType="XYZ"), "points", model.points.shape, np.dtype(float))
    topology = SubElement(grid, "Topology", NumberOfElements=str(sum(map(len, cells.values()))))
    if len(cells) == 1:  # meshio knows no quadratic cells in a mixed topology
        ((name, block),) = cells.items()
        topology.attrib |= {"TopologyType": _uniform_name(name), "NodesPerElement": str(block.shape[1])}
    else:
        topology.set("TopologyType", "Mixed")
    add_item(topology, "topology", _topology(cells).shape, np.dtype(np.int64))
    for number, (name, values) in enumerate(point_fields(model, fields).items()):
        kind = "Scalar" if values.ndim == 1 else "Vector"
        attribute = SubElement(grid, "Attribute", Name=name, AttributeType=kind, Center="Node")
        add_item(attribute, f"fields/{number}", values.shape, _stored_type(values.dtype))
    _add_record_and_time(grid, record)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


@writes(".xdmf", ".xmf", needs_mesh=True, index=_index)
def write(path: Path, model: Model, fields: dict[str, np.ndarray], record: dict[str, Any]) -> None:
    with new_hdf5(path) as file:
        file["points"] = np.asarray(model.points, float)
        file["topology"] = _topology(_cells(model))
        # Numbered, since a colon in a name would end the file's name in the XML.
        for number, values in enumerate(point_fields(model, fields).values()):
            file[f"fields/{number}"] = values.astype(_stored_type(values.dtype), copy=False)
        add_record(file, record)


def _add_record_and_time(grid: Element, record: dict[str, Any]) -> None:
    """PyVista opens no grid without a <Time>, and meshio none with it.

    So the grid refers to a copy that has one, inside its <Information>. PyVista's reader follows the
    reference, and meshio does not. meshio also wants XML as the text of any <Information>.
    """
    timed = deepcopy(grid)
    SubElement(timed, "Time", Value="0")
    information = SubElement(grid, "Information", Name="critplane_record", Value=json.dumps(record))
    information.text = "<main/>"
    information.append(timed)
    grid.set("Reference", "/Xdmf/Domain/Grid/Information/Grid")


def _uniform_name(name: str) -> str:
    return TOPOLOGIES[name][1].split()[0].capitalize()


def _topology(cells: dict[str, np.ndarray]) -> np.ndarray:
    if len(cells) == 1:
        return np.asarray(next(iter(cells.values())), np.int64)
    rows = [
        np.hstack([np.tile(_lead(name), (len(block), 1)), block]).ravel() for name, block in cells.items()
    ]
    return np.concatenate(rows, dtype=np.int64)


def _cells(model: Model) -> dict[str, np.ndarray]:
    """A 27-node brick is drawn through its first 20 nodes, since ParaView 5.11 crashes on the whole one."""
    cells = drawn_cells(model)
    if "hexahedron27" in cells:
        bricks = [cells.pop(name)[:, :20] for name in ("hexahedron20", "hexahedron27") if name in cells]
        cells["hexahedron20"] = np.vstack(bricks)
    return cells


def _lead(name: str) -> list[int]:
    """What stands before a cell's nodes: its type, and for points and lines their number."""
    return [TOPOLOGIES[name][0], *{"vertex": [1], "line": [2]}.get(name, [])]


def _stored_type(dtype: np.dtype) -> np.dtype:
    """ParaView's two XDMF readers agree only on these."""
    return dtype if dtype.kind == "f" else np.dtype(np.int32 if np.can_cast(dtype, np.int32) else np.int64)
