"""Stress by the labels of elements and nodes, which is how every Abaqus format holds it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ..analyses import Origin
from ..units import stress_unit_named

NAMES = {"xx": "S11", "yy": "S22", "zz": "S33", "xy": "S12", "xz": "S13", "yz": "S23"}
"""In Abaqus's order."""
_COMPONENTS = {name[1:]: component for component, name in NAMES.items()}
_HEADING = re.compile(r"(?:S[-._:])?S(11|22|33|12|13|23)(?: *[(\[].*)?", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)")
_LIKE_A_UNIT = re.compile(
    r"\w?(pa|[pkm]si|bar|psf)|\w?(n|lbf?|kgf?|kip|kp|dyn) *[/*·. ] *\w?(m|in|ft).*", re.IGNORECASE
)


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
    unit: str | None = None

    def rows(self, chosen: np.ndarray) -> "Table":
        arrays: dict[str, Any] = {
            name: value[chosen] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return replace(self, **arrays)


class Frame(NamedTuple):
    name: str
    origin: Origin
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


def unit_in(headings: Iterable[str]) -> str | None:
    """The unit that the headings of stress components state, if any.

    >>> unit_in(["Node", "S11 [ksi]", "S22 (Avg: 75%)"]), unit_in(["S.S11"])
    ('ksi', None)
    """
    matches = filter(None, (_HEADING.fullmatch(heading.strip()) for heading in headings))
    stated = (text.strip() for match in matches for text in _IN_BRACKETS.findall(match[0]))
    return one_unit(stress_unit_named(text) for text in stated if _LIKE_A_UNIT.fullmatch(text))


def one_unit(units: Iterable[str | None]) -> str | None:
    if len(distinct := sorted(set(filter(None, units)))) > 1:
        raise InputError(f"its headings give the stress in {' and '.join(distinct)}. Write it in one unit.")
    return distinct[0] if distinct else None


def position_of(labels: Sequence[str]) -> Position:
    """From the kinds of label that a table has: "elements", "nodes" and "points"."""
    if "elements" not in labels:
        return Position.NODES
    if "nodes" in labels:
        return Position.ELEMENT_NODES
    return Position.INTEGRATION_POINTS if "points" in labels else Position.CENTROIDS
