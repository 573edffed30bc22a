"""Downing's continuum damage of cast iron, from the loops of the normal stress or strain."""

from critplane_kernels.counting import hysteresis
from critplane_kernels.counting.iron import Iron, iron_damage

from ...cast_iron.curves import tabulated
from ...cast_iron.lives import life_law
from ...errors import InputError
from ...material import Material
from ...options import DamageOptions
from ..plane_damage import PlaneDamage

_SLOPE = 10.0  # 8 while it is elastic, and more with the damage rate


def for_card(material: Material, options: DamageOptions) -> PlaneDamage:
    if options.miner or options.mean_stress_rule:
        raise InputError("downing has its own life law. Leave out miner and mean_stress_rule.")
    strain, law = options.strain, life_law(material)
    model = Iron(tabulated(material), hysteresis.STRAIN if strain else hysteresis.ELASTIC_STRESS, *law)
    given = f"{strain} strain" if strain else "elastic stress, by Neuber's rule"
    settings = {"input": given, "greatest_rate": law.greatest_rate}
    return PlaneDamage("downing", iron_damage, model, settings, _SLOPE, strain=strain, models_yielding=True)
