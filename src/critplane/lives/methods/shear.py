"""Miner's sum of the resolved shear with its normal stress, on the torsion S-N curve."""

from ...errors import InputError
from ...material import Material, called, require
from ...options import DamageOptions
from ..miner import MinerSum
from ..plane_damage import PlaneDamage


def for_card(material: Material, options: DamageOptions) -> PlaneDamage:
    """It weights shear and normal stress so that the worst plane meets both fatigue limits."""
    axial, torsion = require(material, "the method shear", "axial_limit", "torsion_limit")
    if not 0.5 <= torsion / axial <= 1:
        raise InputError(
            f"the method shear needs torsion_limit / axial_limit from 0.5 to 1, and {called(material)} "
            f"has {torsion / axial:.3g}. Check the limits, or use the method tension."
        )
    summed = MinerSum.of(material, "torsion", options.miner, options.mean_stress_rule)
    if summed.settings["mean_stress_rule"] == "swt":
        raise InputError("the swt rule is for normal stress. Choose another, or the method tension.")
    return PlaneDamage.by_miner("shear", summed, torsion / axial, twists=True)
