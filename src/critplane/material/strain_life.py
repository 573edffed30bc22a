"""A card's table [strain_life]."""

from typing import Self

import numpy as np
from pydantic import model_validator

from ..files.schema import Number, Positive, Schema

_GREATEST_DUCTILITY = 5.0  # the most ductile metals reach about 3


class StrainLifeConstants(Schema):
    """Ramberg and Osgood's cyclic curve, and the lives of Basquin, Coffin and Manson.

    strain = stress / E + (stress / K′)^(1 / n′)
    strain amplitude = σf′ / E (2 N)^b + εf′ (2 N)^c
    """

    cyclic_strength: Positive
    """K′ in MPa."""
    cyclic_exponent: Number
    """n′."""
    fatigue_strength: Positive
    """σf′ in MPa."""
    strength_exponent: Number
    """b."""
    fatigue_ductility: Positive
    """εf′, as a plain strain."""
    ductility_exponent: Number
    """c."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, least, most, example in (
            ("cyclic_exponent", 0, 1, 0.15),
            ("strength_exponent", -0.3, 0, -0.09),
            ("ductility_exponent", -2, 0, -0.6),
        ):
            if not least < getattr(self, key) < most:
                raise ValueError(
                    f"{key} = {getattr(self, key):g} must lie between {least} and {most}, as in {example}"
                )
        if self.ductility_exponent >= self.strength_exponent:
            raise ValueError("ductility_exponent must be below strength_exponent. Are the two exchanged?")
        if self.fatigue_ductility > _GREATEST_DUCTILITY:
            raise ValueError(
                f"fatigue_ductility = {self.fatigue_ductility:g} looks like per cent. "
                f"Give a plain strain: {self.fatigue_ductility / 100:g}"
            )
        return self

    def elastic_stress(self, stress: np.ndarray, modulus: float) -> np.ndarray:
        """That which Neuber's rule turns into this stress."""
        plastic_strain = (stress / self.cyclic_strength) ** (1 / self.cyclic_exponent)
        return np.sqrt(stress**2 + modulus * stress * plastic_strain)

    def elastic_amplitude(self, cycles: np.ndarray, modulus: float) -> np.ndarray:
        """The root of peak stress * strain amplitude * E, by Smith, Watson and Topper, at these lives."""
        stress = self.fatigue_strength * (2 * cycles) ** self.strength_exponent
        plastic_strain = self.fatigue_ductility * (2 * cycles) ** self.ductility_exponent
        return np.sqrt(stress**2 + modulus * stress * plastic_strain)
