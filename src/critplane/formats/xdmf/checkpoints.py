"""The finite element functions of FEniCS's `write_checkpoint`.

Their first item lists each cell's degrees of freedom, one component after another. The second has the values.
"""

import math
from xml.etree.ElementTree import Element

import numpy as np

from ..arrays import as_integers
from ..contents import CELLS, NODES, Mesh
from ..damage import damaged
from .document import Document, dimensions

_CORNERS = {"triangle": 3, "tetrahedron": 4}


def is_function(attribute: Element) -> bool:
    return attribute.get("ItemType") == "FiniteElementFunction"


def function_location(attribute: Element) -> str:
    family, degree, cell = (attribute.get(f"Element{key}", "") for key in ("Family", "Degree", "Cell"))
    if family in ("DG", "DQ") and degree == "0":
        return CELLS
    if family in ("CG", "DG") and degree == "1" and cell in _CORNERS:
        return NODES
    return f"degrees of freedom of a {family}{degree} space"


def function_width(document: Document, attribute: Element, mesh: Mesh) -> int:
    per_cell = math.prod(dimensions(document.item(attribute))) // max(mesh.stored_cells, 1)
    if function_location(attribute) == NODES:
        return per_cell // _CORNERS[attribute.attrib["ElementCell"]]
    return per_cell


def function_values(document: Document, attribute: Element, mesh: Mesh) -> np.ndarray:
    """(cells, components) for degree 0. For degree 1, (nodes, components): the mean of the cells there."""
    indices, vector = (document.values(item).ravel() for item in document.children(attribute, "DataItem")[:2])
    indices = as_integers(indices, "degrees of freedom")
    if not 0 <= indices.min() <= indices.max() < len(vector):
        raise damaged("a cell names a degree of freedom that has no value")
    values = vector[indices].reshape(mesh.stored_cells, -1)
    if function_location(attribute) == CELLS:
        return values
    (cells,) = mesh.cells.values()
    sums = np.zeros((mesh.node_count, values.shape[1] // cells.shape[1]))
    np.add.at(sums, cells, values.reshape(len(cells), -1, cells.shape[1]).swapaxes(1, 2))
    return sums / np.bincount(cells.ravel(), minlength=mesh.node_count)[:, None]
