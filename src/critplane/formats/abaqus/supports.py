"""Where an input deck holds the part, and where it loads single nodes."""

from typing import NamedTuple

import numpy as np

from ...model import Model
from .keywords import Keyword, plain_name

_HOLDS_ALL = ("ENCASTRE", "PINNED")


class Supports(NamedTuple):
    """(nodes,) bool."""

    held: np.ndarray
    """In more than one direction at once. A plane of symmetry or a roller holds one, and is not singular."""
    loaded: np.ndarray


def support_lines(keywords: list[Keyword]) -> tuple[tuple[str, str], ...]:
    """Each with the name of its keyword."""
    return tuple(
        (each.name, line) for each in keywords if each.name in ("BOUNDARY", "CLOAD") for line in each.lines
    )


def supports_of(model: Model) -> Supports:
    """Nodes and sets that the model does not have, such as reference points, are passed over."""
    directions: dict[str, set[int]] = {}
    loaded = set()
    for keyword, line in model._support_lines:
        target, *entries = (plain_name(entry) for entry in line.split(","))
        if keyword == "CLOAD":
            loaded.add(target)
        else:
            directions.setdefault(target, set()).update(_directions(entries))
    nodes = _NodeFinder(model)
    held = np.all(
        [nodes.mask({name for name in directions if axis in directions[name]}) for axis in (1, 2, 3)], axis=0
    )
    # Two planes of symmetry meet in a line of single nodes, so these need all three directions.
    held |= nodes.mask({name for name, axes in directions.items() if len(axes) > 1 and name in nodes.sets})
    if model.formulation:
        held |= nodes.mask({name for name, axes in directions.items() if {1, 2} <= axes})
    return Supports(held, nodes.mask(loaded))


def _directions(entries: list[str]) -> set[int]:
    if entries and entries[0] in _HOLDS_ALL:
        return {1, 2, 3}
    numbers = [int(entry) for entry in entries[:2] if entry.isdecimal()]
    return {axis for axis in (1, 2, 3) if numbers and numbers[0] <= axis <= numbers[-1]}


class _NodeFinder:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.sets = {name.upper(): nodes for name, nodes in model.node_sets.items()}

    def mask(self, targets: set[str]) -> np.ndarray:
        """Of sets, labels, and labels after the name of their instance."""
        model, chosen = self._model, np.zeros(len(self._model.node_labels), bool)
        labels_by_instance: dict[str, list[int]] = {}
        for target in targets:
            instance, _, label = target.rpartition(".")
            if target in self.sets:
                chosen[self.sets[target]] = True
            elif label.isdecimal():
                labels_by_instance.setdefault(instance, []).append(int(label))
        for instance, labels in labels_by_instance.items():
            found = np.isin(model.node_labels, labels)
            if model.node_instances is not None and len(np.unique(model.node_instances)) > 1:
                found &= np.char.upper(model.node_instances.astype(str)) == instance
            chosen |= found
        return chosen
