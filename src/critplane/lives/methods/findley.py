"""Miner's sum of the lives that Findley's criterion gives to the counted cycles, from both S-N curves."""

import numpy as np

from ...criteria.findley import Findley
from ...material import Material, require
from ...options import DamageOptions
from ..criterion_sum import by_criterion
from ..plane_damage import PlaneDamage


def for_card(material: Material, options: DamageOptions) -> PlaneDamage:
    """It counts the signal of the method shear, which weights the two stresses as the criterion does."""
    axial, torsion = require(material, "the method findley", "axial_limit", "torsion_limit")
    ratio = float(np.clip(torsion / axial, 0.55, 0.95))  # both stresses must have a part in the signal
    return by_criterion(Findley, material, options, _weights, is_quadratic=False, ratio=ratio)


def _weights(criterion: Findley) -> list[np.ndarray]:
    return [1 / criterion.limit, criterion.weight / criterion.limit]
