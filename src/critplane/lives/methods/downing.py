"""Downing's continuum damage of cast iron, from the loops of the normal stress or strain."""

from functools import partial

import numpy as np

from critplane_kernels.counting import hysteresis
from critplane_kernels.counting.iron import Iron, iron_damage

from ...cast_iron.curves import constants_of, local_stress, tabulated
from ...cast_iron.lives import LifeLaw, life_law
from ...errors import InputError
from ...material import Material
from ...options import DamageOptions
from ..plane_damage import LOOP_DETAILS, PlaneDamage

_SLOPE = 10.0  # 8 while it is elastic, and more with the damage rate
_POISSON_RATIO = 0.26


def for_card(material: Material, options: DamageOptions) -> PlaneDamage:
    if options.miner or options.mean_stress_rule:
        raise InputError("downing has its own life law. Leave out miner and mean_stress_rule.")
    strain, law = options.strain, life_law(material)
    given = f"{strain} strain" if strain else "elastic stress, by Neuber's rule"
    return PlaneDamage(
        name="downing",
        kernel=iron_damage,
        model=Iron(tabulated(material), hysteresis.STRAIN if strain else hysteresis.ELASTIC_STRESS, *law),
        settings={"input": given, "greatest_rate": law.greatest_rate},
        slope=_SLOPE,
        amplitude_at=partial(_elastic_amplitude, law, constants_of(material).modulus),
        details=LOOP_DETAILS,
        strain=strain,
        yielding=partial(_after_yielding, material, bool(strain)),
        is_continuum=True,
    )


def _elastic_amplitude(law: LifeLaw, modulus: float, cycles: np.ndarray) -> np.ndarray:
    return np.sqrt(modulus * law.life_coefficient * cycles**law.life_exponent)


def _after_yielding(
    material: Material, is_strain: bool, principal: np.ndarray, mises: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    principal = np.maximum(principal, 0)
    if is_strain:  # the von Mises value of a uniaxial strain includes the lateral strain
        mises = mises / (1 + (material.poisson_ratio or _POISSON_RATIO))
    return tuple(local_stress(np.array([principal, mises]), principal > mises / 2, material, is_strain))
