"""One number for each node of a model, from a field of a result file or a column of a table."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import InputError, located, unknown
from ..files import require_file
from ..model import Model
from ..tables import Column, Table, read_table
from ..tables.cells import stands_for_number, words
from .contents import CELLS, NODES, Field, Mesh
from .damage import inside
from .labels import Numbering
from .meshes import checked_mesh
from .registry import reader_for

_TABLES = (".csv", ".tsv", ".txt", ".xlsx")
_NOT_FINITE = {"inf": np.inf, "nan": np.nan}  # as our own maps have them
_COORDINATE_TOLERANCE = 1e-5


def split_source(text: str) -> tuple[str | None, str | None]:
    """The file and the field in FILE, FIELD or FILE:FIELD.

    >>> split_source("cast.vtu:pore.size"), split_source("pore.size"), split_source("C:/sizes.csv")
    (('cast.vtu', 'pore.size'), (None, 'pore.size'), ('C:/sizes.csv', None))
    """
    file, _, name = text.rpartition(":")
    return (file, name) if _names_file(file) else (text, None) if _names_file(text) else (None, text)


def nodal_scalars(path: Path, name: str | None, model: Model, worse: np.ufunc) -> tuple[np.ndarray, str]:
    """(nodes,) with NaN where the file has none, and the unit if it states one.

    Of a field on cells, a node takes the `worse` value of the cells round it.
    """
    require_file(path)
    if path.suffix.lower() in _TABLES:
        return _from_table(read_table(path), name, model)
    read_contents = reader_for(path)
    with inside(path):
        contents = read_contents(path)
        mesh = checked_mesh(contents)
        scalars = [each for each in contents.fields if isinstance(each, Field) and each.width == 1]
        fields = {each.name: each for place in (CELLS, NODES) for each in scalars if each.location == place}
        if name not in fields:
            fault = "name the field, as FILE:FIELD." if name is None else unknown("field", name, fields)
            raise InputError(
                fault if fields else "it has no field of one component. Name another FILE:FIELD."
            )
        stored = fields[name].load()
        if stored.shape[1] != 1:
            raise InputError(f"{name!r} has {stored.shape[1]} steps. Export only the final one.")
        values = np.asarray(stored[:], float)[:, 0, 0]
        if fields[name].location == CELLS:
            values = _worst_of_cells(values, mesh, worse)
        return _in_order(values, mesh, model), _unit_in(fields[name].name)


def _names_file(text: str) -> bool:
    try:
        return Path(text).suffix.lower() in _TABLES or bool(reader_for(Path(text)))
    except InputError:
        return False


def _worst_of_cells(values: np.ndarray, mesh: Mesh, worse: np.ufunc) -> np.ndarray:
    if len(values) != mesh.stored_cells:
        raise InputError(
            f"the field has {len(values)} values for {mesh.stored_cells} cells. Export it again."
        )
    values, at_nodes = (
        values if mesh.cell_order is None else values[mesh.cell_order],
        np.full(mesh.node_count, np.nan),
    )
    for block in mesh.cells.values():
        worse.at(at_nodes, block, values[: len(block), None])
        values = values[len(block) :]
    return at_nodes


def _in_order(values: np.ndarray, mesh: Mesh, model: Model) -> np.ndarray:
    cure = "Map the field onto the mesh of the results first."
    labels, rows = mesh.node_labels, np.arange(len(values))
    if mesh.node_count not in (0, len(values)):
        raise InputError(f"the field has {len(values)} values for {mesh.node_count} nodes. Export it again.")
    if labels is not None and not np.array_equal(labels, model.node_labels):
        numbering = Numbering(labels)
        if len(repeated := np.append(numbering.repeated(), Numbering(model.node_labels).repeated())):
            raise InputError(
                f"the label {repeated[0]} names two nodes. List all nodes in the results' order."
            )
        rows = numbering.find(model.node_labels)
    elif len(values) != len(model.node_labels):
        raise InputError(f"it has {len(values)} nodes, and the results have {len(model.node_labels)}. {cure}")
    if mesh.points is not None and model.points is not None:
        own = model.points / model.length_scale
        shift = np.abs(mesh.points[rows] - own).max(axis=1) * (rows >= 0)
        if shift.max() > _COORDINATE_TOLERANCE * np.abs(own).max():
            raise InputError(
                f"node {model.node_labels[shift.argmax()]} lies elsewhere in the results. {cure}"
            )
    return np.where(rows < 0, np.nan, values[rows])


def _from_table(table: Table, name: str | None, model: Model) -> tuple[np.ndarray, str]:
    keys = [
        each for each in table.columns if re.fullmatch(r"node( ?(label|id|number))?|label", words(each.name))
    ]
    if len(keys) != 1:
        raise InputError(f"{table.path}: one column must hold the nodes' labels. Name it node_label.")
    others = {each.name: each for each in table.columns if each is not keys[0] and _holds_numbers(each)}
    if not others:
        raise InputError(f"{table.path}: no column holds values. Add one beside the labels.")
    if name is None and len(others) != 1:
        raise InputError(f"{table.path}: choose a column as FILE:COLUMN, from: {', '.join(others)}.")
    if name is not None and name not in others:
        raise InputError(f"{table.path}: {unknown('column', name, others)}")
    column, labels = others[name or next(iter(others))], table.numbers(keys[0])
    for row in np.flatnonzero(labels % 1).tolist():
        raise InputError(f"{table.place(row, keys[0])}: a label is a whole number. Correct it.")
    values = _numbers(table, column)
    with located(table.path):
        values = _in_order(values, Mesh(node_labels=labels.astype(np.int64)), model)
    return values, column.unit or _unit_in(column.name)


def _unit_in(name: str) -> str:
    suffix = re.search(r"(?: |^)(mm|[uµμ]m|hv|hbw?|hrc)$", words(name))
    return suffix[1] if suffix else ""


def _holds_numbers(column: Column) -> bool:
    return any(map(stands_for_number, column.cells))


def _numbers(table: Table, column: Column) -> np.ndarray:
    cells = [cell.lower() if cell.lower() in _NOT_FINITE else cell for cell in column.cells]
    finite = table.numbers(
        replace(column, cells=tuple("0" if cell in _NOT_FINITE else cell for cell in cells))
    )
    return np.array([_NOT_FINITE.get(cell, value) for cell, value in zip(cells, finite, strict=True)])
