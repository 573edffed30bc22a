"""The mean-stress rules of Marin's family: (amplitude / f)^n + (mean / S)^m = 1."""

from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, unknown
from .card import MEAN_STRESS_RULES, Material, MaterialLike, as_material, require
from .groups import GROUPS, STEELS


class _Rule(NamedTuple):
    amplitude_power: int
    mean_power: int
    strength: str = "ultimate_strength"


RULES = {
    "goodman": _Rule(1, 1),
    "gerber": _Rule(1, 2),
    "soderberg": _Rule(1, 1, "yield_strength"),
    "dietmann": _Rule(2, 1),
    "elliptic": _Rule(2, 2),
}


def allowable_amplitude(material: MaterialLike, mean: Any, rule: str | None = None) -> Any:
    """Find the axial fatigue limit at a mean stress.

    Parameters
    ----------
    material : Material, str or path
        A card, the name of a built-in one, or the path of a TOML file.
    mean : float or array
        In MPa.
    rule : str
        "goodman", "gerber", "soderberg", "dietmann" or "elliptic". The default is the card's. Gerber's and
        the elliptic rule penalise compression like tension.

    Returns
    -------
    float or array
        The amplitude in MPa at each mean. It is 0 beyond the static strength.

    Examples
    --------
    >>> round(float(cp.allowable_amplitude("EN-GJS-700-2", 200, "goodman")), 1)
    139.8
    """
    material = as_material(material)
    name = material.mean_stress_rule if rule is None else str(rule).strip().lower()
    if name not in RULES:
        raise InputError(unknown("mean-stress rule", rule, MEAN_STRESS_RULES))
    amplitude_power, mean_power, key = RULES[name]
    limit, strength = require(material, f"the {name} rule", "axial_limit", key)
    left = np.maximum(1 - (np.asarray(mean, float) / strength) ** mean_power, 0)
    return limit * left ** (1 / amplitude_power)


def stated_pulsating_limit(material: Material) -> float | None:
    """In tension, from either of the card's two ways to state it."""
    if material.pulsating_axial_limit or material.mean_stress_sensitivity is None or not material.axial_limit:
        return material.pulsating_axial_limit
    return material.axial_limit / (1 + material.mean_stress_sensitivity)


def pulsating_limit(material: Material, axial_limit: Any, purpose: str) -> tuple[Any, str]:
    """The amplitude that is borne on a mean of the same size, and where that estimate comes from."""
    rule = material.mean_stress_rule
    amplitude_power, mean_power, key = RULES[rule]
    source, strength = f"the {rule} rule", getattr(material, key)
    if material.group and material.axial_limit and rule == "goodman":
        strength = strength or material.axial_limit / GROUPS[material.group].axial_ratio
        if material.group in STEELS:  # it has the least error on published limits of steel
            source, strength = "Liu and Zenner's relation for steel", 2 * strength
        elif material.group != "GJS":  # for ductile iron, Goodman's rule has
            sensitivity = GROUPS[material.group].sensitivity(strength)
            return axial_limit / (1 + sensitivity), f"the FKM guideline for {material.group}"
    if not strength:
        (strength,) = require(material, f"without pulsating_axial_limit, {purpose}", key)
    terms = {1: 0.0, 2: 0.0}
    terms[amplitude_power] += axial_limit**-amplitude_power
    terms[mean_power] += strength**-mean_power
    return 2 / (terms[1] + np.sqrt(terms[1] ** 2 + 4 * terms[2])), source
