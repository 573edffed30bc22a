"""Miner's sum of the normal stress, on the axial S-N curve."""

from ...material import Material
from ...options import DamageOptions
from ..miner import MinerSum
from ..plane_damage import PlaneDamage


def for_card(material: Material, options: DamageOptions) -> PlaneDamage:
    summed = MinerSum.of(material, "axial", options.miner, options.mean_stress_rule)
    return PlaneDamage.by_miner("tension", summed)
