"""Results as a plain table, one node to a row."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ..model import Model
from .labels import numbered_instances
from .registry import writes

_ROWS_PER_BLOCK = 10_000


@writes(".csv", has_sidecar=True)
def write(path: Path, model: Model, fields: dict[str, np.ndarray], record: dict[str, Any]) -> None:
    columns = columns_of(model, fields)
    if model.node_instances is not None:
        instances, numbers = numbered_instances(model.node_instances)
        columns["node_instance"] = np.array([_quoted(name) for name in instances], object)[numbers]
    row_format = ",".join(_number_format(column.dtype) for column in columns.values()) + "\n"
    with path.open("w", encoding="utf-8", newline="") as stream:
        stream.write(",".join(map(_heading, columns)) + "\n")
        for start in range(0, len(model.node_labels), _ROWS_PER_BLOCK):
            block = [column[start : start + _ROWS_PER_BLOCK].tolist() for column in columns.values()]
            stream.writelines(row_format % row for row in zip(*block, strict=True))


def columns_of(model: Model, fields: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    columns = {} if model.node_instances is None else {"node_instance": model.node_instances}
    columns["node_label"] = model.node_labels
    if model.points is not None:
        columns.update(zip("xyz", model.points.T, strict=True))
    for name, values in fields.items():
        names = [name] if values.ndim == 1 else [f"{name}_{axis}" for axis in "xyz"]
        columns.update(zip(names, np.atleast_2d(values.T), strict=True))
    return columns


def _heading(name: str) -> str:
    return _quoted(name) if re.search('[,;"]', name) else inert(name)


def _quoted(text: str) -> str:
    return '"' + inert(text).replace('"', '""') + '"'


def inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _number_format(dtype: np.dtype) -> str:
    if dtype.kind != "f":
        return "%s" if dtype.kind == "O" else "%d"
    return "%.9g" if dtype.itemsize <= 4 else "%.12g"
