"""Stress by the labels of elements and nodes, which is how every Abaqus format holds it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from ..analyses import Analysis

NAMES = {"xx": "S11", "yy": "S22", "zz": "S33", "xy": "S12", "xz": "S13", "yz": "S23"}
"""In Abaqus's order."""
_COMPONENTS = {name[1:]: component for component, name in NAMES.items()}
_HEADING = re.compile(r"(?:S[-._:])?S(11|22|33|12|13|23)(?: *[(\[].*)?", re.IGNORECASE)


class Position(Enum):
    """Best first."""

    ELEMENT_NODES = "element nodes"
    INTEGRATION_POINTS = "integration points"
    NODES = "nodes"
    CENTROIDS = "centroids"


class Axes(Enum):
    GLOBAL = "global, except in shells"
    UNSTATED = "those of the element's orientation if it has one, unless the user has changed them"
    LOCAL = "those of the element's orientation"


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    position: Position
    components: tuple[str, ...]
    values: np.ndarray
    """(rows, components)."""
    elements: np.ndarray | None = None
    nodes: np.ndarray | None = None
    points: np.ndarray | None = None
    """The numbers of integration points, from 1."""
    axes: Axes = Axes.UNSTATED
    directions: np.ndarray | None = None
    """(rows, 3, 3) the local axes as rows, if the file has them."""
    instance: str | None = None
    region: str = ""
    section_point: int = 0
    type_name: str = ""
    is_shell: bool = False

    def rows(self, chosen: np.ndarray) -> "Table":
        arrays: dict[str, Any] = {
            name: value[chosen] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, **arrays)


class Frame(NamedTuple):
    name: str
    analysis: Analysis
    tables: Callable[[], Iterable[Table]]
    is_streamed: bool = False
    """Whether each table holds whole elements and all their components, and so can be gathered alone."""


def component_of(heading: str) -> str | None:
    """
    >>> component_of("S.S13"), component_of("S-S23"), component_of("S.Mises"), component_of("LE.LE11")
    ('xz', 'yz', None, None)
    """
    match = _HEADING.fullmatch(heading.strip())
    return _COMPONENTS[match[1]] if match else None


def position_of(labels: Sequence[str]) -> Position:
    """From the kinds of label that a table has: "elements", "nodes" and "points"."""
    if "elements" not in labels:
        return Position.NODES
    if "nodes" in labels:
        return Position.ELEMENT_NODES
    return Position.INTEGRATION_POINTS if "points" in labels else Position.CENTROIDS
