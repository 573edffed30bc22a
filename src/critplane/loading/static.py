"""A static case, such as a preload or a residual stress."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..model import Model
from .stress import real_array

_COORDINATE_TOLERANCE = 1e-5  # text files hold six digits


def static_array(static: Any, nodes: int) -> np.ndarray:
    """(nodes, 1, 6), from a tensor for each node or one for all."""
    values = np.asarray(real_array(static, "static"))
    if values.shape not in ((6,), (nodes, 6), (nodes, 1, 6)):
        raise InputError(f"static is shaped {values.shape}, but must be ({nodes}, 6) or (6,).")
    return np.broadcast_to(values.reshape(-1, 1, 6), (nodes, 1, 6))


def static_model(static: Any, model: Model) -> Model:
    """A model of one step, with the nodes and sides of `model`."""
    if not isinstance(static, Model):
        stress = static_array(static, model.stress.shape[0])
        sides = model.sides and model.sides._replace(stress=stress[model.sides.nodes])
        return replace(model, stress=stress, sides=sides)
    place = f"{static.files[0]}: " if static.files else ""
    if static.stress.shape[1] != 1:
        raise InputError(
            f"{place}the static case has {static.stress.shape[1]} steps. Choose one with --static-step."
        )
    if not _same_nodes(static, model):
        raise InputError(
            f"{place}the static case is not on the nodes of the results. Solve both on one mesh."
        )
    return static


def _same_nodes(one: Model, other: Model) -> bool:
    sides = [() if model.sides is None else model.sides.nodes for model in (one, other)]
    if not (np.array_equal(one.node_labels, other.node_labels) and np.array_equal(sides[0], sides[1])):
        return False
    if one.points is None or other.points is None:
        return True
    return bool(np.abs(one.points - other.points).max() <= _COORDINATE_TOLERANCE * np.abs(other.points).max())
