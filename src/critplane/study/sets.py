"""Which nodes a named set holds, and which material each node is of."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError, unknown
from ..mesh.solid import is_solid
from ..model import Model

REST = "*"
"""In place of a set's name: all that no named set holds."""


def nodes_in(model: Model, name: str) -> np.ndarray:
    """(nodes,) bool. Where an element set and a node set share the name, it is the element set."""
    name, held = _spelt(model, name), np.zeros(len(model.node_labels), bool)
    if name not in model.element_sets:
        held[model.node_sets[name]] = True
    for kind, rows in model.element_sets.get(name, {}).items():
        held[model.cells[kind][rows]] = True
    return held


def nodes_of_rest(model: Model, names: Sequence[str]) -> np.ndarray:
    """(nodes,) bool: in none of the sets, or in an element that none of them covers."""
    rest = np.ones(len(model.node_labels), bool)
    in_node_sets = ~rest
    uncovered = {kind: np.ones(len(block), bool) for kind, block in model.cells.items()}
    for name in (_spelt(model, name) for name in names):
        held = nodes_in(model, name)
        rest &= ~held
        in_node_sets |= held & (name not in model.element_sets)
        for kind, rows in model.element_sets.get(name, {}).items():
            uncovered[kind][rows] = False
    bordering, has_solids = np.zeros_like(rest), any(map(is_solid, model.cells))
    for kind, block in model.cells.items():
        cells = block[uncovered[kind]]
        may_be_skin = has_solids and not is_solid(kind)  # faces that only mark the solids' surface
        bordering[cells[rest[cells].any(axis=1)] if may_be_skin else cells] = True
    return rest | (bordering & ~in_node_sets)


def place_of(model: Model) -> str:
    """The start of a message about the model."""
    return f"{model.files[0]}: " if model.files else ""


def _spelt(model: Model, name: str) -> str:
    """The set's name in the model, which solvers often put in capitals."""
    names = list(dict.fromkeys([*model.element_sets, *model.node_sets]))
    if name in names:
        return name
    if len(matches := [known for known in names if known.lower() == str(name).strip().lower()]) == 1:
        return matches[0]
    fault = unknown("set", name, names) if names else f"there are no sets, so none is called {name!r}."
    cure = "" if model.node_sets else " For the sets of an input deck, give it with --mesh."
    raise InputError(place_of(model) + fault + cure)
