"""The monotonic stress-strain curves: Downing's Eq. 5."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from critplane_kernels.counting.hysteresis import Curves

from ..errors import InputError
from ..loading.signal import finite_array, require_plain_strain
from ..material import Material, MaterialLike, as_material, called
from ..material.cast_iron_constants import CastIronConstants

_CELLS = 1 << 15  # interpolation is then within 0.001 MPa
_MOST_STEPS = 50


class Branch(NamedTuple):
    """The curve in tension or in compression, on magnitudes."""

    modulus: float
    slope: float
    coefficient: float
    exponent: float

    @property
    def pole(self) -> float:
        """The stress at which the secant modulus vanishes."""
        return self.modulus / -self.slope if self.slope else np.inf

    def strain(self, stress: np.ndarray) -> np.ndarray:
        return stress / (self.modulus + self.slope * stress) + (stress / self.coefficient) ** (
            1 / self.exponent
        )

    def stress(self, strain: np.ndarray) -> np.ndarray:
        """Newton's method, from the lesser stress that either term allows alone.

        That lies between the root and the pole, where the curve is convex, so no step can overshoot.
        """
        secant = self.modulus * strain / (1 - self.slope * strain)
        stress = np.minimum(secant, self.coefficient * strain**self.exponent)
        for _ in range(_MOST_STEPS):
            plastic = (stress / self.coefficient) ** (1 / self.exponent - 1) / (
                self.exponent * self.coefficient
            )
            step = (self.strain(stress) - strain) / (
                self.modulus / (self.modulus + self.slope * stress) ** 2 + plastic
            )
            stress = stress - step
            if np.all(step <= 1e-9 * stress):  # the next would be below rounding
                break
        return stress


def constants_of(material: Material) -> CastIronConstants:
    if material.cast_iron is None:
        raise InputError(
            f"Downing's model needs the table [cast_iron], which {called(material)} lacks. "
            "Add it to the card. `critplane materials downing-gray` prints one."
        )
    return material.cast_iron


def branches(iron: CastIronConstants) -> tuple[Branch, Branch]:
    return (
        Branch(iron.modulus, iron.tension_slope, iron.tension_coefficient, iron.tension_exponent),
        Branch(iron.modulus, iron.compression_slope, iron.compression_coefficient, iron.compression_exponent),
    )


def local_stress(
    given: np.ndarray, in_tension: np.ndarray, material: Material, is_strain: bool
) -> np.ndarray:
    """On first loading, from a strain or by Neuber's rule from an elastic stress. All are magnitudes."""
    found, strain = [], np.append(0, np.geomspace(1e-6, 1, 1000))
    for branch in branches(constants_of(material)):
        stress = np.append(0, branch.stress(strain[1:]))
        found.append(
            np.interp(given, strain if is_strain else np.sqrt(branch.modulus * stress * strain), stress)
        )
    return np.where(in_tension, *found)


def monotonic_stress(strain: Any, material: MaterialLike) -> Any:
    """Find the stress at each strain, on first loading from zero.

    Parameters
    ----------
    strain : float or array
        As a plain ratio.
    material : Material, str or path
        A card with a `[cast_iron]` table, such as "downing-gray".

    Returns
    -------
    float or array
        The stress in MPa.

    Examples
    --------
    >>> cp.cast_iron.monotonic_stress([0.003, -0.003], "downing-gray").round(2)
    array([ 158.65, -271.17])
    """
    tension, compression = branches(constants_of(as_material(material)))
    strain = finite_array(strain, "strain")
    require_plain_strain(strain)
    return tension.stress(np.maximum(strain, 0)) - compression.stress(np.maximum(-strain, 0))


def monotonic_strain(stress: Any, material: MaterialLike) -> Any:
    """Find the strain at each stress, on first loading from zero.

    Parameters
    ----------
    stress : float or array
        In MPa. A stress at or beyond the curve's pole, which no strain reaches, is refused.
    material : Material, str or path
        A card with a `[cast_iron]` table, such as "downing-gray".

    Returns
    -------
    float or array
        The strain, as a plain ratio.

    Examples
    --------
    >>> cp.cast_iron.monotonic_strain([158.65, -271.17], "downing-gray").round(5)
    array([ 0.003, -0.003])
    """
    material = as_material(material)
    tension, compression = branches(constants_of(material))
    stress = finite_array(stress, "stress")
    pulled, pushed = np.maximum(stress, 0), np.maximum(-stress, 0)
    for name, branch, sizes in (("tension", tension, pulled), ("compression", compression, pushed)):
        if np.any(sizes >= branch.pole):
            raise InputError(
                f"the stress reaches {sizes.max():g} MPa in {name}, but the curve of {called(material)} has "
                f"its pole at {branch.pole:.4g} MPa, and no strain gives more. Check the unit. "
                "If this is elastic stress at a notch, give it as elastic_stress."
            )
    return tension.strain(pulled) - compression.strain(pushed)


def tabulated(material: Material) -> Curves:
    """The curves as the kernels take them."""
    return _tabulated(constants_of(material))


@lru_cache(maxsize=16)
def _tabulated(iron: CastIronConstants) -> Curves:
    strain = np.linspace(0, 1, _CELLS + 1)[1:] ** 2
    pulled, pushed = (branch.stress(strain) for branch in branches(iron))
    bulk = pulled / (1 + iron.unloading_slope * pulled / iron.modulus)  # on the uncracked area
    secants = np.insert(np.array([pulled, pushed, bulk]) / strain, 0, iron.modulus, axis=1)
    return Curves(iron.modulus, iron.unloading_slope, np.ascontiguousarray(secants))
