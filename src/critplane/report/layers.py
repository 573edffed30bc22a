"""What can be painted on the part: a map, or a field that comes with it."""

from typing import NamedTuple

import numpy as np

from ..result import FatigueMap
from ..verdict.outcome import Outcome
from .colours import Scale
from .defects import smallest_defect
from .views import featured


class Layer(NamedTuple):
    field: str
    """Its name in a result file."""
    title: str
    values: np.ndarray
    scale: Scale
    hatched: np.ndarray
    labels: dict[int, str]
    """By node."""
    focus: int
    """The node to face."""


def map_layer(outcome: Outcome, shown: FatigueMap) -> Layer:
    spots = outcome.hot_spots[shown.name]
    return Layer(
        field=f"{shown.name}_{shown.quantity}",
        title=f"{shown.name}: {shown.quantity}",
        values=shown.values,
        scale=Scale.for_maps(outcome.maps),
        hatched=shown.flagged | outcome.excluded,
        labels={spot.node: spot.number for spot in spots},
        focus=featured(shown, spots),
    )


def defect_layer(outcome: Outcome, shown: FatigueMap) -> Layer | None:
    """None if the run has no allowable sizes."""
    if (sizes := shown.allowable_defect_size) is None or (node := smallest_defect(outcome, shown)) is None:
        return None
    return map_layer(outcome, shown)._replace(
        field=f"{shown.name}_allowable_defect_size",
        title=f"{shown.name}: allowable defect size, µm",
        values=sizes,
        scale=Scale.for_defects(sizes),
        labels={node: "min"},
        focus=node,
    )


def stress_layer(outcome: Outcome, shown: FatigueMap, quantity: str, words: str) -> Layer:
    values = shown.fields[quantity]
    return map_layer(outcome, shown)._replace(
        field=f"{shown.name}_{quantity}", title=f"{words}, MPa", values=values, scale=Scale.for_stress(values)
    )
