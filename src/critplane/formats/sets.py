"""Sets from the integer arrays of formats that have no sets of their own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..mesh.samples import rows_by_kind
from .contents import CELLS, NODES, AnyField, Field, Mesh, Remarks
from .history import each_step

_MOST_VALUES = 256
_BOOKKEEPING = re.compile(r"^vtk|(element|cell|node|point|global|pedigree)[ _]?(id|label|number|type)", re.I)
_MATERIAL = re.compile(r"material|^mat(?![a-z])|^mat_?id", re.IGNORECASE)
_IDENTIFIER = re.compile(r"ids?$|region|tag|physical", re.IGNORECASE)


def with_array_sets(mesh: Mesh, fields: Sequence[AnyField], remarks: Remarks) -> Mesh:
    """A mask of 0 and 1 makes one set. Other cell arrays make one for each value, such as "material.2"."""
    node_sets, element_sets, regions = dict(mesh.node_sets), dict(mesh.element_sets), mesh.regions
    for field, values in _integer_arrays(mesh, fields, remarks):
        name, distinct = field.name, np.unique(values)
        is_mask = distinct[-1] == 1 and distinct[0] >= 0
        if field.location == NODES:
            node_sets |= {name: np.flatnonzero(values)} if is_mask else {}
            continue
        if regions is None and _MATERIAL.search(name):
            regions = values
        if is_mask and not (_MATERIAL.search(name) or _IDENTIFIER.search(name)):
            element_sets[name] = rows_by_kind(mesh.cells, np.flatnonzero(values))
        elif len(distinct) <= _MOST_VALUES:
            for value in distinct:
                element_sets[f"{name}.{value}"] = rows_by_kind(mesh.cells, np.flatnonzero(values == value))
    return replace(mesh, node_sets=node_sets, element_sets=element_sets, regions=regions)


def _integer_arrays(
    mesh: Mesh, fields: Sequence[AnyField], remarks: Remarks
) -> Iterator[tuple[Field, np.ndarray]]:
    for field in fields:
        if not (isinstance(field, Field) and field.is_integer and field.width == 1):
            continue
        if _BOOKKEEPING.search(field.name) or field.location not in (NODES, CELLS) or mesh.points is None:
            continue
        try:
            values = next(each_step(field.load))[:, 0]
        except InputError as error:  # such as tags on the facets of another grid
            remarks.notes.append(f"No set is made from {field.name!r}: {error}")
            continue
        if field.location == NODES and len(values) == len(mesh.points):
            yield field, values
        elif field.location == CELLS and mesh.cells and len(values) == mesh.stored_cells:
            yield field, values[mesh.cell_order]
