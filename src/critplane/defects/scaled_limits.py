"""Nadot's method: a criterion whose fatigue limits are all multiplied by one scale at each node."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..criteria.criterion import Criterion
from ..criteria.multiplier import searched_utilization
from ..criteria.strengths import Strengths
from ..errors import InputError
from ..material import Material
from ..model import Histories
from ..options import CriterionOptions

LEAST_SCALE = 1e-9
"""Stands for 0, which a defect of infinite size would leave."""

_MOST_SEARCHES, _SETTLED = 8, 1e-4
_STATIC = ("ultimate_strength", "yield_strength")


@dataclass(frozen=True)
class ScaledLimits:
    """For a criterion that also uses a static strength, which no defect of this kind changes.

    For any other, to multiply the limits is to divide the stress.
    """

    criterion: Criterion
    material: Material

    @classmethod
    def if_needed(cls, criterion: Criterion, material: Material) -> Self | None:
        if criterion.name in material.constants or not criterion.has_utilization:
            return None  # nothing tells how its constants follow from the limits
        stronger = {key: 2 * value for key in _STATIC if (value := getattr(material, key))}
        own, other = cls(criterion, material), cls(criterion, material.model_copy(update=stronger))
        return None if own._samples() == other._samples() else own

    def _samples(self) -> list[Criterion]:
        """A stated pulsating limit needs no static strength, but its change with life does."""
        samples = [self.at(1.0)]
        with suppress(InputError):  # the card gives no lives
            samples.append(
                self.criterion.at_life(
                    Strengths(self.material, self.criterion.name, np.array(1e4), self.criterion.ratios)
                )
            )
        return samples

    def at(self, scale: Any) -> Criterion:
        return self.criterion.at_scale(Strengths(self.material, self.criterion.name, scale=scale))

    def needed(self, histories: Histories, measured: Any, options: CriterionOptions) -> np.ndarray:
        """The scale that brings each node to its limit. `measured` was found at the card's own limits."""
        scale = self._solve(measured)
        if not self.criterion.measures_with_constants or _mirrors_itself(histories):
            return scale
        # One plane's scale is a lower bound. The worst plane at that scale gives the next, and so on.
        nodes = np.flatnonzero(np.isfinite(scale))
        for _ in range(_MOST_SEARCHES):
            criterion = self.at(np.maximum(scale[nodes], LEAST_SCALE))
            measured = criterion.measure(histories[nodes], options)
            over = np.flatnonzero(criterion.utilization(measured) > 1 + _SETTLED)
            if not len(over):
                break
            nodes = nodes[over]
            scale[nodes] = self._solve(_rows(measured, over))
            nodes = nodes[np.isfinite(scale[nodes])]
        return scale

    def _solve(self, measured: Any) -> np.ndarray:
        def utilization_at(nodes: np.ndarray, reciprocal: np.ndarray) -> np.ndarray:
            return self.at(1 / reciprocal).utilization(_rows(measured, nodes))

        return searched_utilization(utilization_at, self.criterion.utilization(measured))


def _rows(measured: Any, nodes: np.ndarray) -> Any:
    return measured._make(None if values is None else values[nodes] for values in measured)


def _mirrors_itself(histories: Histories) -> bool:
    """Whether the second half of the cycle is minus the first. Then no plane has a mean stress."""
    cycle = histories.loads[None] if len(histories.loads) else histories.stress
    if cycle.shape[1] % 2:
        return False
    first, second = np.split(cycle, 2, axis=1)
    with np.errstate(invalid="ignore"):
        return bool((np.abs(first + second).max(axis=(1, 2)) <= 1e-5 * np.abs(first).max(axis=(1, 2))).all())
