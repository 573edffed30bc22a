"""From a polished specimen to a part: the FKM guideline's factors on the fatigue limits.

Rm is the ultimate strength, and lg the common logarithm. The functions take arrays.
"""

from statistics import NormalDist

import numpy as np

from ..errors import InputError
from .card import Material, called, require
from .groups import GROUPS, Group

STEEPEST_GRADIENT = 100.0
_TEN_TO_NINETY = 2 * NormalDist().inv_cdf(0.9)  # standard deviations


def group_of(material: Material, purpose: str) -> Group:
    if material.group is None:
        raise InputError(
            f'{purpose} needs the group of {called(material)}. Add it to the card, such as group = "GJS". '
            f"Choose from: {', '.join(GROUPS)}."
        )
    return GROUPS[material.group]


def roughness_factor(material: Material, roughness: np.ndarray) -> np.ndarray:
    """1 - aR lg(Rz) lg(2 Rm / Rmin), with Rz in µm. It is 1 up to Rz = 1."""
    weight, least_strength = group_of(material, "roughness").roughness
    (strength,) = require(material, "roughness", "ultimate_strength")
    sensitivity = max(np.log10(2 * strength / least_strength), 0)
    return 1 - weight * np.log10(np.maximum(roughness, 1)) * sensitivity


def temperature_factor(material: Material, temperature: np.ndarray) -> np.ndarray:
    heat = group_of(material, "temperature").heat
    loss = heat.rate * ((temperature - heat.origin) / 1000) ** heat.power
    return np.where(temperature > heat.onset, 1 - loss, 1.0)


def survival_factor(material: Material, survival: np.ndarray) -> np.ndarray:
    """For a log-normal strength whose median the card holds."""
    from scipy.special import ndtri

    if material.scatter is None:
        raise InputError(
            f"survival needs the scatter of {called(material)}: its fatigue strength at 10 % survival over "
            "that at 90 %. Add it to the card, such as scatter = 1.25."
        )
    return material.scatter ** (-ndtri(survival) / _TEN_TO_NINETY)


def support_factor(material: Material, gradient: np.ndarray) -> np.ndarray:
    """Siebel and Stieler's, for a relative stress gradient G in 1/mm.

    1 + G^m 10^-(aG + Rm / bG), where m is 1/4 above G = 1, and 1/2 down to 0.1. Below that it is linear in G.
    """
    offset, reference = group_of(material, "support").gradient
    (strength,) = require(material, "support", "ultimate_strength")
    gradient = np.clip(gradient, 0, STEEPEST_GRADIENT)
    growth = np.minimum(gradient * 10**0.5, np.minimum(gradient**0.5, gradient**0.25))
    return 1 + growth * 10 ** -(offset + strength / reference)


def with_limits_multiplied(material: Material, factor: float) -> Material:
    """The card of a weaker or stronger surface. The S-N slopes and the static strengths stay."""
    keys = (
        "axial_limit",
        "torsion_limit",
        "pulsating_axial_limit",
        "pulsating_torsion_limit",
        "case_b_limit",
    )
    changes = {key: getattr(material, key) and factor * getattr(material, key) for key in keys}
    for key in ("axial_curve", "torsion_curve"):
        if curve := getattr(material, key):
            coefficient = curve.coefficient and factor * curve.coefficient
            changes[key] = curve.model_copy(
                update={"coefficient": coefficient, "asymptote": factor * curve.asymptote}
            )
    if (iron := material.cast_iron) and iron.life_coefficient:
        changes["cast_iron"] = iron.model_copy(update={"life_coefficient": factor**2 * iron.life_coefficient})
    return material.model_copy(update=changes)
