"""Miner's sum of the lives that the modified SWT criterion gives to the counted cycles."""

import numpy as np

from ...criteria.modified_swt import ModifiedSmithWatsonTopper
from ...material import Material
from ...options import DamageOptions
from ..criterion_sum import by_criterion
from ..plane_damage import PlaneDamage

_EQUAL_WEIGHTS = (1 + 0.5**0.5) / 2  # of shear and normal stress in the signal, for either may rule


def for_card(material: Material, options: DamageOptions) -> PlaneDamage:
    return by_criterion(
        ModifiedSmithWatsonTopper, material, options, _weights, is_quadratic=True, ratio=_EQUAL_WEIGHTS
    )


def _weights(criterion: ModifiedSmithWatsonTopper) -> list[np.ndarray]:
    return [criterion.shear_weight, criterion.normal_weight]
