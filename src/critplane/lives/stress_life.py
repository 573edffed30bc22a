"""Cycles to failure: the life at which the S-N curves' strengths bring a criterion's index to 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..criteria.criterion import Criterion
from ..criteria.strengths import Strengths
from ..errors import InputError
from ..material import Material, called
from ..model import Histories
from ..options import CriterionOptions
from ..result import Flag

LOW_CYCLE = 1e4
DECADES = 20  # a longer life is infinite
_HALVINGS = 24
_MOST_SEARCHES, _SETTLED = 8, 1e-4  # decades


def require_derived_constants(material: Material, name: str, other_cure: str) -> None:
    if name in material.constants:
        raise InputError(
            f"{called(material)} fixes the constants of {name}, so its S-N curves give "
            f"no life. Remove [constants.{name}], or {other_cure}."
        )


@dataclass(frozen=True)
class StressLife:
    criterion: Criterion
    material: Material
    scale: np.ndarray | None = None
    """(nodes,) multiplies the S-N curves."""

    def __post_init__(self) -> None:
        require_derived_constants(self.material, self.criterion.name, "leave out life and cycles")
        self._at(np.zeros(1))  # raises if a curve is missing

    def cycles(
        self, histories: Histories, measured: Any, options: CriterionOptions
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each node's life and its flags. `measured` is what the criterion found at the fatigue limit."""
        decades, flags = self._solve(measured), measured.flags.copy()
        nodes = np.flatnonzero(~np.isnan(decades))
        # One plane's life is an upper bound. The worst plane at that life gives the next, and so on.
        for _ in range(_MOST_SEARCHES if self.criterion.measures_with_constants else 0):
            life = self._at_nodes(nodes)
            measured = life._at(decades[nodes]).measure(histories[nodes], options)
            earlier, decades[nodes] = decades[nodes], life._solve(measured)
            flags[nodes] |= measured.flags
            nodes = nodes[np.abs(decades[nodes] - earlier) > _SETTLED]
            if not len(nodes):
                break
        cycles = np.where(decades >= DECADES, np.inf, 10**decades)
        flags |= (cycles < LOW_CYCLE) * np.uint16(Flag.LOW_CYCLE_LIFE)
        flags |= (self._strengths(decades).lowered & (cycles < np.inf)) * np.uint16(Flag.STRENGTH_LOWERED)
        return cycles, flags

    def _at_nodes(self, nodes: np.ndarray) -> "StressLife":
        if self.scale is None:
            return self
        return StressLife(self.criterion.at_nodes(nodes), self.material, self.scale[nodes])

    def _strengths(self, decades: np.ndarray) -> Strengths:
        return Strengths(self.material, self.criterion.name, 10.0**decades, self.criterion.ratios, self.scale)

    def _at(self, decades: np.ndarray) -> Criterion:
        return self.criterion.at_life(self._strengths(decades))

    def _solve(self, measured: Any) -> np.ndarray:
        """log10 of the first life at which the index reaches 1."""
        scanned = self._at(np.arange(DECADES + 1.0)[:, None]).index(measured)
        fails = scanned >= 1
        high = np.where(fails.any(axis=0), fails.argmax(axis=0), DECADES).astype(float)
        for halving in range(1, _HALVINGS):
            trial = np.maximum(high - 0.5**halving, 0)
            high = np.where(self._at(trial).index(measured) >= 1, trial, high)
        return np.where(np.isnan(scanned[0]), np.nan, high)
