"""What a run comes to. The reports read this, and nothing of how it was made."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import Doubt
from ..model import Model
from ..result import FatigueMap, NodeResults

STATIC_STRENGTH = "static strength"


@dataclass(frozen=True)
class Note(Doubt):
    """Worth knowing, but it could not change the verdict."""


class HotSpot(NamedTuple):
    number: str
    """"1", "2" and so on, or for a singular one "S1"."""
    node: int
    mesh: str = ""
    """"converged", "coarse", or what makes it singular. Empty where the mesh cannot be judged."""
    is_singular: bool = False


@dataclass(frozen=True)
class Verdict:
    word: str
    """"pass", "doubtful" or "fail"."""
    headline: str
    reasons: list[str]
    """Why it fails, or else how near it comes."""
    doubts: list[Doubt]
    notes: list[Doubt]
    over_own_limit: list[str]
    """The maps, and the static strength, that do not meet `fail_above`."""


@dataclass(frozen=True, eq=False)
class Outcome:
    model: Model
    results: dict[str, NodeResults]
    maps: list[FatigueMap]
    """The same results."""
    excluded: np.ndarray
    """(nodes,) bool: left out of the verdict and the hot spots."""
    verdict: Verdict
    find_hot_spots: Callable[[FatigueMap], list[HotSpot]]

    @cached_property
    def hot_spots(self) -> dict[str, list[HotSpot]]:
        """By map: the real ones, worst first, and then the singular ones. Only reports need them."""
        return {shown.name: self.find_hot_spots(shown) for shown in self.maps}

    @property
    def worst_first(self) -> list[FatigueMap]:
        return sorted(self.maps, key=lambda shown: -np.fmax.reduce(shown.values[~self.excluded], initial=-1))
