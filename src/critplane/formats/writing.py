"""From a model and its fields to a result file."""

import json
import os
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import replacing
from ..model import Model
from .labels import numbered_instances
from .registry import writer_for

# A field of such a name would replace the mesh's own array, or be replaced by it, in some format.
_RESERVED_NAMES = ("", "node_label", "node_instance", "points", "cells", "x", "y", "z")


def check_output(path: Path, *, has_mesh: bool) -> None:
    """Raise now, before hours of work, the InputError that `write_result` would raise after them."""
    _refuse_folder(path)
    if writer_for(path).needs_mesh and not has_mesh:
        raise InputError(f"{path}: this format needs a mesh, and the input has none. Write .h5 or .csv.")
    if writer_for(path).index and ":" in path.name:
        raise InputError(f"{path}: XDMF cannot point to a file with a colon in its name. Choose another.")
    for file in output_files(path):
        _refuse_folder(file)
    folder = next(parent for parent in path.absolute().parents if os.path.lexists(parent))
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: {folder} is not a folder that can be written to. Choose another place.")


def output_files(path: Path) -> list[Path]:
    """Every file that writing to `path` creates or replaces."""
    writer = writer_for(path)
    return [path, *[_sidecar(path)] * writer.has_sidecar, *[_heavy_data(path)] * bool(writer.index)]


def write_result(path: Path, model: Model, fields: dict[str, np.ndarray], record: dict[str, Any]) -> None:
    """Write `fields`, each (nodes,) or (nodes, 3), with the node labels, the mesh and the run's `record`.

    An earlier result stays as it is unless the new one is complete.
    """
    check_output(path, has_mesh=model.points is not None)
    nodes = len(model.node_labels)
    for name, values in fields.items():
        if not name.isprintable() or "/" in name or name in _RESERVED_NAMES:
            raise ValueError(f"a field cannot be called {name!r}")
        if values.shape not in ((nodes,), (nodes, 3)):
            raise ValueError(f"{name} is shaped {values.shape}, but the model has {nodes} nodes")
    if model.points is not None and model.length_scale != 1:  # so that the map lies on the user's own model
        model = replace(model, points=model.points / model.length_scale, length_scale=1.0)
    if model.node_instances is not None:
        record = {**record, "instances": numbered_instances(model.node_instances)[0]}
    writer = writer_for(path)
    with ExitStack() as files:
        if writer.has_sidecar:
            scratch = files.enter_context(replacing(_sidecar(path)))
            scratch.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
        if writer.index:  # entered first, so that it appears only after the data it points to
            text = writer.index(_heavy_data(path).name, model, fields, record)
            files.enter_context(replacing(path)).write_text(text, encoding="utf-8")
            path = _heavy_data(path)
        writer.write(files.enter_context(replacing(path)), model, fields, record)


def _sidecar(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")


def _heavy_data(path: Path) -> Path:
    return path.with_name(f"{path.name}.h5")


def _refuse_folder(path: Path) -> None:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises if a parent cannot be entered)
        raise InputError(f"{path}: this is a folder. Name a file, such as {path / 'fatigue.vtu'}.")
