"""Each criterion's two constants, in closed form at a trial distance.

They bring two states to the limit: a pure shear, and the blunter axial specimen. The distance is
right where they bring the sharper one to the limit too. Where no constants exist, the nearest keep
the miss continuous, and a fault says why a root there is no calibration.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...criteria.strengths import Value
from ...material import Material, require, shear_modulus
from .specimen import Circle

_LEAST_RATIO = 0.1  # of Carpinteri's limits
_HALVINGS = 26
_STRONG_IN_SHEAR = "the strength in torsion would exceed that in tension"
_WEAK_IN_SHEAR = "the strength in torsion would be less than half of that in tension"
_CAPPED = "both would be beyond the cap on the stress ratio"


class Trial(NamedTuple):
    constants: dict[str, Value]
    """By their keys in a card."""
    miss: Value
    """The sharper specimen's index, less 1."""
    faults: dict[str, Value]
    """Where each reason holds."""


def principal_stress(sharp: Circle, blunt: Circle, shear: Value, material: Material) -> Trial:
    """No criterion: each loading has its own limit."""
    torsion = {} if shear is None else {"torsion_limit": shear}
    return Trial({"axial_limit": blunt.principal, **torsion}, sharp.principal / blunt.principal - 1, {})


def carpinteri(sharp: Circle, blunt: Circle, shear: Value, material: Material) -> Trial:
    require(material, "carpinteri", "ultimate_strength")

    def equivalent(circle: Circle, ratio: Value) -> Value:
        turn = np.radians(2 * np.minimum(67.5 * (1 - ratio**2), 45))
        return np.hypot(circle.centre + circle.radius * np.cos(turn), circle.radius * np.sin(turn) / ratio)

    def is_low(ratio: Value) -> Value:
        return equivalent(Circle(0, shear), ratio) > equivalent(blunt, ratio)

    ratio, step = _LEAST_RATIO, 1 - _LEAST_RATIO
    for _ in range(_HALVINGS):
        step /= 2
        ratio = ratio + step * is_low(ratio + step)
    axial = equivalent(blunt, ratio)
    return Trial(
        {"axial_limit": axial, "torsion_limit": ratio * axial},
        equivalent(sharp, ratio) / axial - 1,
        {_STRONG_IN_SHEAR: is_low(1.0), _WEAK_IN_SHEAR: ~is_low(_LEAST_RATIO)},
    )


def fatemi_socie(sharp: Circle, blunt: Circle, shear: Value, material: Material) -> Trial:
    (yield_strength,) = require(material, "fatemi_socie", "yield_strength")
    weight = (shear / blunt.radius - 1) / blunt.centre
    return Trial(
        {"alpha": weight * yield_strength, "beta": shear / shear_modulus(material, "fatemi_socie")},
        sharp.radius * (1 + weight * sharp.centre) / shear - 1,
        {_WEAK_IN_SHEAR: weight < 0},
    )


def mwcm(sharp: Circle, blunt: Circle, shear: Value, material: Material) -> Trial:
    """A capped specimen says nothing of the weight, so that of the lower stress ratio sets it."""
    is_swapped = sharp.centre * blunt.radius < blunt.centre * sharp.radius
    sharp, blunt = (
        Circle(*(np.where(is_swapped, *parts) for parts in zip(*pair, strict=True)))
        for pair in ((blunt, sharp), (sharp, blunt))
    )
    weight = (shear - blunt.radius) * blunt.radius / blunt.centre
    index = (sharp.radius + np.minimum(weight * sharp.centre / sharp.radius, shear / 2)) / shear
    return Trial(
        {"weight": weight, "limit": shear},
        np.where(is_swapped, 1 - index, index - 1),
        {_WEAK_IN_SHEAR: weight < 0, _CAPPED: blunt.radius < shear / 2},
    )


def modified_swt(sharp: Circle, blunt: Circle, shear: Value, material: Material) -> Trial:
    """With the index² as  normal_weight N² + shear_weight C²  on the worst plane."""
    (modulus,) = require(material, "modified_swt", "youngs_modulus")
    shear_weight = shear**-2.0

    def is_inclined(circle: Circle, normal_weight: Value) -> Value:
        return normal_weight * circle.principal < shear_weight * circle.radius

    room = np.maximum(1 - shear_weight * blunt.radius**2, 0)
    inclined = room * shear_weight / (shear_weight * blunt.centre**2 + room)
    normal_weight = np.where(is_inclined(blunt, blunt.principal**-2.0), inclined, blunt.principal**-2.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        tilted = sharp.radius**2 + normal_weight * sharp.centre**2 / (shear_weight - normal_weight)
    square = np.where(
        is_inclined(sharp, normal_weight), shear_weight * tilted, normal_weight * sharp.principal**2
    )
    direct = normal_weight * modulus / 4
    beta = 1 / (direct + shear_weight * shear_modulus(material, "modified_swt") / 2)
    return Trial(
        {"alpha": direct * beta, "beta": beta},
        np.sqrt(square) - 1,
        {_STRONG_IN_SHEAR: shear > blunt.principal, _WEAK_IN_SHEAR: shear < blunt.radius},
    )


Rule = Callable[[Circle, Circle, Value, Material], Trial]
RULES: dict[str, Rule] = {rule.__name__: rule for rule in (carpinteri, fatemi_socie, mwcm, modified_swt)}
