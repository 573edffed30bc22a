"""A quantity that may differ from node to node: a number, a value for each set, or a field."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, located, note, warn
from ..formats.scalars import nodal_scalars, split_source
from ..loading.stress import real_array
from ..tables.cells import words
from .geometry import Geometry
from .sets import REST, nodes_of_rest


class _Quantity(NamedTuple):
    worse: np.ufunc
    unit: str
    other_units: dict[str, float]
    elsewhere: float = np.nan
    """At the nodes that no set of a table holds."""


_MICROMETRES = {"um": 1, "µm": 1, "μm": 1, "mm": 1e3, "m": 1e6}
QUANTITIES = {
    "defect_size": _Quantity(np.fmax, "µm", _MICROMETRES),
    "hardness": _Quantity(np.fmin, "HV", {"hv": 1}),
    "roughness": _Quantity(np.fmax, "µm", _MICROMETRES),
    "temperature": _Quantity(np.fmax, "°C", {words(unit): 1 for unit in ("°C", "C", "degC", "deg C")}),
    "survival": _Quantity(np.fmax, "shares of 1", {}),
    "strength_factor": _Quantity(np.fmin, "plain numbers", {}, elsewhere=1.0),
}


def over_sides(key: str, given: Any, geometry: Geometry) -> np.ndarray:
    """(sides,) from the option of that name. NaN where it gives no value."""
    if isinstance(given, Mapping):
        with located(key):
            return _by_set(key, given, geometry)
    if isinstance(given, str):
        with located(key):
            given = _from_file(key, given, geometry)
    values, count = np.asarray(real_array(given, key), float), len(geometry.model.node_labels)
    if values.shape not in ((), (count,)):
        raise InputError(f"{key} is shaped {values.shape}. Give one number, or {count}.")
    if not values.shape:
        note(f"Field {key}: {values:g} at every node")
    return np.broadcast_to(values, count)[geometry.node_of]


def require_valid(valid: np.ndarray, key: str, values: np.ndarray, labels: np.ndarray, cure: str) -> None:
    if valid.all():
        return
    first = values[~valid][0]
    if np.isnan(first):
        cure += f' In a table of sets, "{REST}" stands for the rest.'
    raise InputError(
        f"{key} is {'missing' if np.isnan(first) else format(first, 'g')} at node {labels[~valid][0]}, "
        f"and unusable at {np.count_nonzero(~valid)} nodes in all. {cure}"
    )


def _by_set(key: str, table: Mapping[str, float], geometry: Geometry) -> np.ndarray:
    """A node in several sets takes the worst of their values."""
    sets = [name for name in table if name != REST]
    members = {name: geometry.in_set(name) for name in sets}
    if REST in table:
        members[REST] = geometry.with_twins(nodes_of_rest(geometry.by_side, sets))
    values = np.full(len(geometry.labels), np.nan)
    for name, held in members.items():
        values[held] = QUANTITIES[key].worse(values[held], table[name])
    for name, held in members.items():
        count = np.count_nonzero(values[held] == table[name])
        note(f"Field {key}: {table[name]:g} at {count} nodes of {'the rest' if name == REST else name}")
        if held.any() and not count:
            warn(
                f"{key}: the value for {name} has no effect, since a worse one covers all its nodes. "
                f'Write "{REST}" for what the other sets leave.'
            )
    return np.where(np.isnan(values), QUANTITIES[key].elsewhere, values)


def _from_file(key: str, source: str, geometry: Geometry) -> np.ndarray:
    """A field that names no file is in the first file of the results."""
    (file, name), model, quantity = split_source(source), geometry.model, QUANTITIES[key]
    if re.fullmatch(r"[-+−]?\d[\d.,]*\s*(%|[°µμu]\w)?", source.strip()):
        raise InputError(f"write {source} as a plain number with a decimal point, in {quantity.unit}.")
    if not (file or model.files):
        raise InputError(f"there is no file to take the field {name!r} from. Give numbers.")
    values, unit = nodal_scalars(Path(file or model.files[0]), name, model, quantity.worse)
    if words(unit) and words(unit) not in quantity.other_units:
        raise InputError(f"{source} is in {unit}. Give it in {quantity.unit}.")
    values = values * quantity.other_units.get(words(unit), 1)
    note(f"Field {key}: {source}, from {np.fmin.reduce(values):.4g} to {np.fmax.reduce(values):.4g}")
    return values
