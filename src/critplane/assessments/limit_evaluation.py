"""One criterion on a block of nodes whose fatigue limits may differ from the card's."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..criteria.applied import AppliedCriterion
from ..criteria.criterion import Choice, Criterion
from ..criteria.measures.calling import shared
from ..defects.scaled_limits import ScaledLimits
from ..errors import note
from ..material import Material
from ..model import Block
from ..options import Options
from .assessment import Arrays, Evaluation


@dataclass
class LimitEvaluation(Evaluation):
    name: str
    choice: Choice
    applied: AppliedCriterion
    limits: ScaledLimits | None
    """None where scaling the limits is the same as scaling the stress."""

    @classmethod
    def for_card(cls, kind: type[Criterion], material: Material, options: Options) -> Self:
        choice, limits = kind.choice_for(material), None
        if choice.reason:
            note(f"Criterion: {kind.name} takes {choice.kind.name}, since {choice.reason}.")
        applied = AppliedCriterion.for_material(choice.kind, choice.material, options)
        if options.has_defect_field or options.has_factors or options.needs_allowable_size:
            limits = ScaledLimits.if_needed(applied.criterion, choice.material)
        return cls(kind.name, choice, applied, limits)

    def __post_init__(self) -> None:
        criterion, tolerance = self.applied.criterion, self.applied.options.tolerance
        self.uses_surface = criterion.uses_surface
        self.negligible_share = (
            min(tolerance / 10, tolerance**2) if criterion.follows_peak else tolerance / 10
        )

    @property
    def settings(self) -> dict[str, Any]:
        chosen = {"chosen": self.choice.kind.name, "reason": self.choice.reason} if self.choice.reason else {}
        return chosen | self.applied.settings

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
        if self.limits:
            histories = shared(
                block.histories, "scaled limits", lambda: replace(block.histories, measured={})
            )
            return (
                replace(self.applied, criterion=self.limits.at(scale)),
                Block(histories, block.static),
                None,
            )
        return self.applied, shared(block.histories, "divided", lambda: _divided(block, scale)), scale


def _divided(block: Block, scale: np.ndarray) -> Block:
    histories = replace(block.histories, stress=block.histories.stress / scale[:, None, None], measured={})
    return Block(histories, None if block.static is None else block.static / scale[:, None])
