"""One criterion on a block of nodes whose fatigue limits may differ from the card's."""

from dataclasses import dataclass, replace

import numpy as np

from ..criteria.applied import AppliedCriterion
from ..defects.scaled_limits import ScaledLimits
from ..model import Block
from .assessment import Arrays, Evaluation


@dataclass
class LimitEvaluation(Evaluation):
    applied: AppliedCriterion
    limits: ScaledLimits | None = None
    """None where scaling the limits is the same as scaling the stress."""

    def __post_init__(self) -> None:
        criterion, tolerance = self.applied.criterion, self.applied.options.tolerance
        self.name, self.uses_surface = criterion.name, criterion.uses_surface
        self.negligible_share = (
            min(tolerance / 10, tolerance**2) if criterion.follows_peak else tolerance / 10
        )

    def __call__(self, block: Block) -> Arrays:
        applied, plain_block, divisor = self.unscaled(block)
        arrays = applied.arrays(plain_block)
        if divisor is not None:
            for name in arrays.keys() & {"shear_amplitude", "normal_stress_max"}:
                arrays[name] = arrays[name] * divisor
        arrays["severity"] = arrays.pop("utilization")
        return arrays

    def unscaled(self, block: Block) -> tuple[AppliedCriterion, Block, np.ndarray | None]:
        """The same problem without a scale on the limits, and what the stress was divided by for that."""
        scale = block.limit_scale
        if scale is None:
            return self.applied, block, None
        histories = replace(block.histories, measured={})
        if self.limits:
            return (
                replace(self.applied, criterion=self.limits.at(scale)),
                Block(histories, block.static),
                None,
            )
        histories = replace(histories, stress=histories.stress / scale[:, None, None])
        static = None if block.static is None else block.static / scale[:, None]
        return self.applied, Block(histories, static), scale
