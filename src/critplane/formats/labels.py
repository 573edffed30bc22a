"""Finding nodes and elements by the numbers that a solver gave them."""

import numpy as np

from .damage import damaged


class Numbering:
    def __init__(self, labels: np.ndarray) -> None:
        self.labels = labels
        self._order = np.argsort(labels, kind="stable")
        self._ascending = labels[self._order]
        # Solvers mostly count without gaps, and then nothing need be searched for.
        self._is_run = len(labels) > 0 and bool((np.diff(labels) == 1).all())

    def repeated(self) -> np.ndarray:
        return self._ascending[1:][np.diff(self._ascending) == 0]

    def find(self, labels: np.ndarray) -> np.ndarray:
        """The index of each label, or -1 where there is none."""
        if not len(self.labels):
            return np.full(np.shape(labels), -1)
        if self._is_run:
            indices = np.asarray(labels, np.int64) - self.labels[0]
            return np.where((indices >= 0) & (indices < len(self.labels)), indices, -1)
        places = np.minimum(np.searchsorted(self._ascending, labels), len(self.labels) - 1)
        return np.where(self._ascending[places] == labels, self._order[places], -1)

    def require(self, labels: np.ndarray, thing: str) -> np.ndarray:
        """The index of each label, such as that of a "node"."""
        indices = self.find(labels)
        if (indices < 0).any():
            raise damaged(f"{thing} {labels[indices < 0][0]} is not in the {thing} block")
        return indices

    def in_range(self, first: int, last: int, stride: int) -> np.ndarray:
        """The indices of such labels as there are in a range, however wide it is."""
        span = slice(*np.searchsorted(self._ascending, [first, last + 1]))
        return self._order[span][(self._ascending[span] - first) % stride == 0]


def distinct(labels: np.ndarray, thing: str) -> Numbering:
    numbering = Numbering(labels)
    if len(repeated := numbering.repeated()):
        raise damaged(f"{thing} {repeated[0]} is listed twice")
    return numbering


def at_nodes(numbering: Numbering, labels: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Labelled rows in the order of the nodes, with NaN for those that have none."""
    if np.array_equal(labels, numbering.labels):
        return values
    placed = np.full((len(numbering.labels), values.shape[1]), np.nan, values.dtype)
    placed[numbering.require(distinct(labels, "node").labels, "node")] = values
    return placed


def occurrences(values: np.ndarray) -> np.ndarray:
    """How often each value has come before.

    >>> occurrences(np.array([7, 3, 7, 7]))
    array([0, 0, 1, 2])
    """
    order = np.argsort(values, kind="stable")
    counts = np.empty(len(values), np.int64)
    counts[order] = np.arange(len(values)) - np.searchsorted(values[order], values[order])
    return counts


def numbered_instances(node_instances: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The names in their first order, and for each node the index of its own."""
    names = node_instances.tolist()
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, names), np.int32, len(names))
