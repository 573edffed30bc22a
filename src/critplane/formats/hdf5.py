"""Plain HDF5: a `stress` dataset shaped (nodes, steps, 6) in, and one dataset for each field out."""

import math
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..model import COMPONENTS, Model
from . import store, vtkhdf
from .arrays import as_integers
from .cells import CELL_TYPES
from .components import Convention, split_name
from .contents import NODES, Contents, Field, Mesh
from .datasets import add_record, new_hdf5, on_disk, open_hdf5, whole_dataset
from .registry import reads, writes

_CONVENTION = Convention(COMPONENTS, "the convention for plain HDF5")
_LABEL_DATASETS = ("node_label", "node_labels")


@reads(".h5", ".hdf5")
def read(path: Path) -> Contents:
    import h5py

    with open_hdf5(path) as file:
        if store.is_store(file):
            return store.contents(path, file)
        if "VTKHDF" in file:
            return vtkhdf.read(path)
        names: list[str] = []
        file.visit(names.append)
        # Links are not visited, but one at the root may well be the stress.
        items = {name: file[name] for name in [*names, *file]}
        datasets = {
            name: item
            for name, item in items.items()
            if isinstance(item, h5py.Dataset) and item.shape and item.dtype.kind in "fiu"
        }
        linked = {Path(dataset.file.filename) for dataset in datasets.values()} - {Path(file.filename)}
        mesh = _take_sets(datasets, _take_mesh(datasets))
        if isinstance(instances := items.get("node_instance"), h5py.Dataset):
            datasets.pop("node_instance", None)
            mesh = replace(mesh, node_instances=_instance_names(instances, mesh))
        fields = [_field(path.absolute(), name, dataset) for name, dataset in datasets.items()]
    return Contents(mesh=mesh, fields=fields, other_files=tuple(sorted(linked)))


@writes(".h5", ".hdf5")
def write(path: Path, model: Model, fields: dict[str, np.ndarray], record: dict[str, Any]) -> None:
    datasets = {**fields, "node_label": model.node_labels}
    if model.node_instances is not None:
        datasets["node_instance"] = np.char.encode(model.node_instances.astype(str))
    if model.points is not None:
        datasets["points"] = model.points
    datasets.update({f"cells/{name}": block for name, block in model.cells.items()})
    with new_hdf5(path) as file:
        file.update(datasets)
        add_record(file, record)


def _take_mesh(datasets: dict[str, Any]) -> Mesh:
    """Remove the mesh from `datasets`, which leaves the fields."""
    points = whole_dataset(datasets.pop("points")) if "points" in datasets else None
    labels = [whole_dataset(datasets.pop(name)).ravel() for name in _LABEL_DATASETS if name in datasets]
    if "cells" in datasets:
        raise InputError("'cells' does not say what type they are. Store them as cells/tetra10 or the like.")
    names = [name for name in datasets if name.startswith("cells/")]
    blocks = {name.removeprefix("cells/"): datasets.pop(name) for name in names}
    return Mesh(
        points=points,
        node_labels=labels[0] if labels else None,
        cells={name: whole_dataset(block) for name, block in blocks.items() if name in CELL_TYPES},
        left_out=Counter({name: len(block) for name, block in blocks.items() if name not in CELL_TYPES}),
    )


def _take_sets(datasets: dict[str, Any], mesh: Mesh) -> Mesh:
    """Remove node_sets/NAME and element_sets/NAME/KIND from `datasets`."""
    node_sets: dict[str, np.ndarray] = {}
    element_sets: dict[str, dict[str, np.ndarray]] = {}
    for path in [path for path in datasets if path.startswith(("node_sets/", "element_sets/"))]:
        group, _, name = path.partition("/")
        if group == "node_sets":
            node_sets[name] = _members(datasets.pop(path), mesh.node_count, "points or node_label")
            continue
        name, _, kind = name.rpartition("/")
        if not name or kind not in mesh.cells:
            raise InputError(f"{path} names no block of cells. Store a set as element_sets/NAME/tetra10.")
        rows = _members(datasets.pop(path), len(mesh.cells[kind]), f"cells/{kind}")
        if len(rows):
            element_sets.setdefault(name, {})[kind] = rows
    return replace(mesh, node_sets=node_sets, element_sets=element_sets)


def _members(dataset: Any, count: int, of: str) -> np.ndarray:
    members = as_integers(whole_dataset(dataset).ravel(), f"members of {dataset.name}")
    if ((members < 0) | (members >= count)).any():
        raise InputError(f"{dataset.name} must hold rows of {of}, counted from 0. There are {count}.")
    return members


def _instance_names(dataset: Any, mesh: Mesh) -> np.ndarray:
    if dataset.shape != (mesh.node_count,):
        raise InputError("node_instance must hold one name for each entry of node_label.")
    names, which = np.unique(whole_dataset(dataset), return_inverse=True)
    texts = [name.decode() if isinstance(name, bytes) else str(name) for name in names]
    return np.array(texts, object)[which]


def _field(path: Path, name: str, dataset: Any) -> Field:
    nodes, *rest = dataset.shape
    if len(rest) == 1 and not split_name(name):
        rest = [1, *rest]  # one step of a tensor, as opposed to the history of one component
    steps, width = rest[0] if rest else 1, math.prod(rest[1:])
    stored_names = dataset.attrs.get("components", ())
    names = " ".join(np.ravel(stored_names).astype("S").astype(str)).replace(",", " ").split()
    return Field(
        name=name,
        location=NODES,
        width=width,
        load=partial(on_disk, path, name, (nodes, steps, width)),
        convention=_CONVENTION,
        component_names=tuple(names),
        # Unwritten datasets are refused on loading, and may declare any number of steps.
        step_names=("",) * min(steps, dataset.id.get_storage_size() * 1000),
    )
