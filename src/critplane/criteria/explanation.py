"""All that lies behind one node's utilization by a criterion, or its damage by a method."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..material import Material
from ..options import CriterionOptions
from ..result import Flag
from ..result.counted import CountedPlane
from .criterion import Criterion

QUOTED = ("cycles_to_failure", "damage", "allowable_defect_size", "failure_density")
"""The stored quantities that an explanation repeats, and does not derive."""


class AtLimit(NamedTuple):
    """The history, times the safety factor."""

    factor: float
    measured: Any


class Bisector(NamedTuple):
    """The stress beneath the surface, before any averaging."""

    depth: np.ndarray
    histories: np.ndarray
    """(depths, steps, 6)."""
    spans: dict[str, float]
    """The lengths of the averaging paths, by names such as "2 L"."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Working:
    criterion: Criterion
    options: CriterionOptions
    material: Material
    history: np.ndarray
    """(steps, 6) as the criterion meets it."""
    divisor: float
    """By which the stress was divided, in place of multiplying the limits."""
    limit_scale: float
    """The node's factor on the card's limits."""
    measured: Any
    utilization: float
    limit: AtLimit | None

    @property
    def normal(self) -> np.ndarray | None:
        return self.measured.normal[0] if hasattr(self.measured, "normal") else None


@dataclass(frozen=True, eq=False, kw_only=True)
class Explanation:
    criterion: str
    node: int
    quantity: str
    """"utilization" or "damage"."""
    value: float
    flags: Flag
    quoted: dict[str, float]
    """Stored values that are repeated, and not derived."""
    remarks: list[str] = field(default_factory=list)
    working: Working | None = None
    """None for a node without a result."""
    bisector: Bisector | None = None
    counted: CountedPlane | None = None
    """For a damage, in place of `working`."""
