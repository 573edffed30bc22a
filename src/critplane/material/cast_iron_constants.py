"""The table [cast_iron] of a material card."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ..files.schema import Number, Positive, Schema

Slope = Annotated[Number, Field(le=0)]
Hardening = Annotated[Number, Field(gt=0, lt=1)]
Falling = Annotated[Number, Field(lt=0)]
LIFE_KEYS = ("life_coefficient", "life_exponent", "rate_coefficient", "rate_exponent")


class CastIronConstants(Schema):
    """The constants of Downing's (1984) model, in MPa.

    In tension and in compression, on magnitudes,

        strain = stress / (modulus + slope stress) + (stress / coefficient)^(1 / exponent)

    With w = peak stress * strain amplitude, the life Nf and the damage rate parameter P follow from

        w = life_coefficient Nf^life_exponent        P = rate_coefficient w^rate_exponent
    """

    modulus: Positive
    """The tangent at the origin."""
    tension_slope: Slope
    tension_coefficient: Positive
    tension_exponent: Hardening
    compression_slope: Slope
    compression_coefficient: Positive
    compression_exponent: Hardening
    unloading_slope: Slope
    """The modulus of unloading from a tensile peak is modulus + unloading_slope * peak."""
    life_coefficient: Positive | None = None
    life_exponent: Falling | None = None
    rate_coefficient: Annotated[Number, Field(ge=0)] | None = None
    """0 gives Miner's rule."""
    rate_exponent: Slope | None = None
    rate_held_beyond: Annotated[Number, Field(ge=1, le=1e12)] = 1e7
    """P stops growing at this life. Unbounded, it would let the least ripple break a damaged part."""

    def __init__(self, /, **keys: Any) -> None:
        super().__init__(**self._keys_of(keys))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.unloading_slope < self.tension_slope:
            raise ValueError(
                f"unloading_slope = {self.unloading_slope:g} is steeper than tension_slope = "
                f"{self.tension_slope:g}, so unloading would be softer than loading. Check both"
            )
        if self.modulus < max(self.tension_coefficient, self.compression_coefficient):
            raise ValueError(f"modulus = {self.modulus:g} is below a coefficient. Give all in MPa")
        return self
