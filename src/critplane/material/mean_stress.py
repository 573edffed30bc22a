"""The mean-stress rules of Marin's family: (amplitude / f)^n + (mean / S)^m = 1."""

from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, unknown
from .card import MEAN_STRESS_RULES, Material, MaterialLike, as_material, require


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
    """The axial fatigue limit at a mean stress, or at each of an array of them.

    rule: goodman, gerber, soderberg, dietmann or elliptic. The default is the card's, else goodman.
    Gerber's and the elliptic rule penalise compression like tension. Beyond the static strength it is 0.

    >>> round(float(allowable_amplitude("EN-GJS-700-2", 200, "goodman")), 1)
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


def pulsating_limit(material: Material, axial_limit: Any, purpose: str) -> Any:
    """The amplitude that the card's rule allows on a mean of the same size."""
    amplitude_power, mean_power, key = RULES[material.mean_stress_rule]
    (strength,) = require(material, f"without pulsating_axial_limit, {purpose}", key)
    terms = {1: 0.0, 2: 0.0}
    terms[amplitude_power] += axial_limit**-amplitude_power
    terms[mean_power] += strength**-mean_power
    return 2 / (terms[1] + np.sqrt(terms[1] ** 2 + 4 * terms[2]))
