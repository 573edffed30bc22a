"""One criterion on one block of nodes, with other limits than the card's, or in search of them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..defects.scaled_limits import ScaledLimits
from .evaluation import Arrays, Block, Evaluation

NEEDED = "needed_scale"
"""Among a criterion's arrays: the factor on the card's limits that brings each node to them."""

_STRESSES = {"shear_amplitude", "normal_stress_max"}


@dataclass(frozen=True)
class DefectEvaluation(Evaluation):
    limits: ScaledLimits | None
    """None where scaling the limits is the same as scaling the stress."""
    finds_needed: bool

    def __call__(self, block: Block) -> Arrays:
        measured = None
        if block.scale is None or self.finds_needed:
            measured = self.criterion.measure(block.histories, self.options)
        arrays = self.verdict(block, measured) if block.scale is None else self._scaled(block, block.scale)
        if self.finds_needed:
            is_plain = block.scale is None and not self.options.hold and self.limits is None
            arrays[NEEDED] = arrays["utilization"] if is_plain else self._needed(block, measured)
        return arrays

    def unscaled(self, block: Block) -> tuple[Evaluation, Block]:
        """The same problem without a scale: with other limits, or else with the stress divided."""
        scale = block.scale
        assert scale is not None
        if self.limits:
            return Evaluation(self.limits.at(scale), self.options, None), block
        histories = replace(
            block.histories, stress=block.histories.stress / scale[:, None, None], measured={}
        )
        static = None if block.static is None else block.static / scale[:, None]
        return Evaluation(self.criterion, self.options, self.life), Block(histories, static)

    def _scaled(self, block: Block, scale: np.ndarray) -> Arrays:
        evaluation, block = self.unscaled(block)
        arrays = evaluation(block)
        if self.limits:
            return arrays
        return arrays | {name: arrays[name] * scale for name in arrays.keys() & _STRESSES}

    def _needed(self, block: Block, measured: Any) -> np.ndarray:
        if self.limits:
            return self.limits.needed(block.histories, measured, self.options)
        unheld = Evaluation(self.criterion, replace(self.options, hold=None), None)
        return unheld.verdict(block, measured)["utilization"]
