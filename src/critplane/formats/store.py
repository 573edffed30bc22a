"""A whole model in HDF5, from which a run reads some nodes at a time. Every part has a checksum."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._version import __version__
from ..errors import InputError
from ..model import COMPONENTS, Caveat, Model, Sides, StressArray
from .contents import NODES, Contents, Mesh, StoredField
from .datasets import new_hdf5, on_disk, whole_dataset
from .labels import numbered_instances
from .lazy import blocks
from .units import Declared

VERSION = 1
_MARK = "critplane_store"
# A chunk holds whole histories. It is large enough to read in bulk at full speed, and small enough
# that a critical distance's scattered nodes do not bring many others with them.
_CHUNK_BYTES = 1 << 17


def is_store(file: Any) -> bool:
    return _MARK in file.attrs


def write(path: Path, model: Model, units: Declared, warnings: Sequence[str]) -> None:
    """`model` is in `units`, so that converting rounds nothing."""
    arrays = {"node_label": model.node_labels, "points": model.points, "skipped": model.skipped}
    arrays |= {f"cells/{kind}": block for kind, block in model.cells.items()}
    # Sets are numbered, since their names may hold any character.
    arrays |= {f"node_sets/{number}": nodes for number, nodes in enumerate(model.node_sets.values())}
    for number, members in enumerate(model.element_sets.values()):
        arrays |= {f"element_sets/{number}/{kind}": rows for kind, rows in members.items()}
    arrays |= {f"caveats/{number}": caveat.nodes for number, caveat in enumerate(model._caveats)}
    instances = None
    if model.node_instances is not None:
        instances, arrays["node_instance"] = numbered_instances(model.node_instances)
    if sides := model.sides:
        arrays |= {"sides/nodes": sides.nodes, "sides/twins": sides.twins}
        arrays |= {f"sides/cells/{kind}": block for kind, block in sides.cells.items()}
    header = {
        "critplane_version": __version__,
        "stress_unit": units[0],
        "length_unit": units[1],
        "formulation": model.formulation,
        "arrays": [name for name, values in arrays.items() if values is not None],
        "cells": list(model.cells),
        "instances": instances,
        "node_sets": list(model.node_sets),
        "element_sets": {name: list(members) for name, members in model.element_sets.items()},
        "step_names": model.step_names,
        "sources": [str(file) for file in model.files],
        "notes": model.notes,
        # A release that knows no caveats gives them as warnings.
        "warnings": [*warnings, *(caveat.message for caveat in model._caveats)],
        "base_steps": list(model._base_steps.items()),
        "support_lines": model._support_lines,
        "caveats": [(each.kind, each.message, each.steps, each.only_as_history) for each in model._caveats],
    }
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    # From this version on, HDF5's own tables have checksums too.
    with new_hdf5(path, libver=("v110", "v110")) as file:
        file.attrs[_MARK] = VERSION
        for name, values in arrays.items():
            if values is not None:
                _new_dataset(file, name, values.shape, values.dtype)[...] = values
        _write_stress(file, "stress", model.stress)
        if sides:
            _write_stress(file, "sides/stress", sides.stress)


def contents(path: Path, file: Any) -> Contents:
    if file.attrs[_MARK] != VERSION:
        raise InputError(
            f"it is a store of version {file.attrs[_MARK]}, and this critplane reads version {VERSION}. "
            "Upgrade critplane, or convert the results again."
        )
    header = json.loads(whole_dataset(file["header"]).tobytes())
    arrays = {name: whole_dataset(file[name]) for name in header["arrays"]}
    instances = header["instances"]
    mesh = Mesh(
        points=arrays.get("points"),
        cells={kind: arrays[f"cells/{kind}"] for kind in header["cells"]},
        node_labels=arrays["node_label"],
        node_instances=instances and np.array(instances, object)[arrays["node_instance"]],
        formulation=header["formulation"],
        node_sets={name: arrays[f"node_sets/{number}"] for number, name in enumerate(header["node_sets"])},
        element_sets={
            name: {kind: arrays[f"element_sets/{number}/{kind}"] for kind in kinds}
            for number, (name, kinds) in enumerate(header["element_sets"].items())
        },
    )
    sides = None
    if "sides/nodes" in arrays:
        cells = {kind: arrays[f"sides/cells/{kind}"] for kind in header["cells"]}
        further = on_disk(path.absolute(), "sides/stress", file["sides/stress"].shape)
        sides = Sides(arrays["sides/nodes"], further, cells, arrays["sides/twins"])
    caveats = tuple(
        Caveat(kind, message, tuple(steps), arrays.get(f"caveats/{number}"), only_as_history)
        for number, (kind, message, steps, only_as_history) in enumerate(header.get("caveats", ()))
    )
    first, *others = header["sources"]
    field = StoredField(
        name="stress",
        location=NODES,
        width=6,
        component_names=COMPONENTS,
        step_names=tuple(header["step_names"]),
        notes=(f"Converted from {first}{f' and {len(others)} more' * bool(others)}.", *header["notes"]),
        warnings=tuple(header["warnings"][: len(header["warnings"]) - len(caveats)]),
        caveats=caveats,
        stress=on_disk(path.absolute(), "stress", file["stress"].shape),
        sides=sides,
        skipped=arrays.get("skipped"),
        base_steps=dict(header.get("base_steps", ())),
    )
    return Contents(
        mesh=mesh,
        fields=[field],
        units=(header["stress_unit"], header["length_unit"]),
        support_lines=tuple(map(tuple, header.get("support_lines", ()))),
    )


def _write_stress(file: Any, name: str, stress: StressArray) -> None:
    dataset, row = _new_dataset(file, name, stress.shape, stress[:0].dtype), 0
    dataset.attrs["components"] = np.bytes_(",".join(COMPONENTS))
    for block in blocks(stress):
        dataset[row : (row := row + len(block))] = block


def _new_dataset(file: Any, name: str, shape: tuple[int, ...], dtype: np.dtype) -> Any:
    if not all(shape):
        return file.create_dataset(name, shape, dtype)
    rows = np.clip(_CHUNK_BYTES // (dtype.itemsize * np.prod(shape[1:], dtype=int)), 1, shape[0])
    return file.create_dataset(name, shape, dtype, chunks=(rows, *shape[1:]), fletcher32=True)
