"""How a node is named to the user: by the solver's label, and in the coordinates of its file."""

import numpy as np

from ..model import Model


def node_name(model: Model, node: int) -> str:
    instance = "" if model.node_instances is None else f" of {model.node_instances[node]}"
    return f"node {model.node_labels[node]}{instance}"


def coordinates(model: Model, node: int) -> list[str]:
    """To five digits of the model's size, so that rounding noise does not show as 1e-15."""
    if model.points is None:
        return []
    size = np.ptp(model.points, axis=0).max() / model.length_scale
    decimals = max(0, 4 - int(np.floor(np.log10(size or 1))))
    return [f"{value:z.{decimals}f}" for value in model.points[node] / model.length_scale]


def place_name(model: Model, node: int) -> str:
    position = coordinates(model, node)
    return f"{node_name(model, node)} at ({', '.join(position)})" if position else node_name(model, node)
