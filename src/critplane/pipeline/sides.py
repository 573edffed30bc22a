"""A model in which each side of a node is a node of its own."""

from dataclasses import replace

import numpy as np

from ..formats.lazy import LazyArray
from ..model import Model, StressArray


def split(model: Model) -> tuple[Model, np.ndarray]:
    """The model with its further sides as nodes after the others, and the original node of each."""
    count, sides = len(model.node_labels), model.sides
    if sides is None:
        return model, np.arange(count)
    node_of = np.concatenate([np.arange(count), sides.nodes])
    whole = replace(
        model,
        stress=_stacked(model.stress, sides.stress),
        node_labels=model.node_labels[node_of],
        node_instances=None if model.node_instances is None else model.node_instances[node_of],
        skipped=None if model.skipped is None else model.skipped[node_of],
        points=None if model.points is None else model.points[node_of],
        cells=sides.cells,
        node_sets={name: np.flatnonzero(np.isin(node_of, nodes)) for name, nodes in model.node_sets.items()},
        sides=None,
    )
    return whole, node_of


def with_twins(model: Model, held: np.ndarray) -> np.ndarray:
    """A choice among the nodes of `split(model)`, in which a shell's second surface follows its first.

    The nodes of skipped elements are never chosen.
    """
    own = held[: len(model.node_labels)]
    if model.skipped is not None:
        own = own & ~model.skipped
    return own if model.sides is None else np.concatenate([own, held[model.sides.twins]])


def _stacked(first: StressArray, second: StressArray) -> StressArray:
    count = first.shape[0]

    def read_rows(rows: np.ndarray) -> np.ndarray:
        return np.concatenate([first[rows[rows < count]], second[rows[rows >= count] - count]], dtype=float)

    return LazyArray((count + second.shape[0], *first.shape[1:]), np.dtype(float), read_rows)
