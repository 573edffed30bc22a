"""A fully reversed S-N curve, as a material card states it."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ..files.schema import Number, Positive, Schema


class SNCurve(Schema):
    """amplitude = asymptote + coefficient N^exponent. Without an asymptote it is Basquin's law.

    Give either the coefficient, or the `cycles` at which the curve meets the card's fatigue limit.
    """

    exponent: Number
    coefficient: Positive | None = None
    cycles: Annotated[Number, Field(ge=1)] | None = None
    asymptote: Annotated[Number, Field(ge=0)] = 0.0
    knee_cycles: Annotated[Number, Field(ge=1)] | None = None
    """Where Miner's original rule and Haibach's leave the curve. The default is at the fatigue limit."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not -1 < self.exponent < 0:
            raise ValueError(
                f"exponent = {self.exponent:g} must lie between -1 and 0, as in -0.08. "
                "For an inverse slope k, give -1 / k"
            )
        if (self.coefficient is None) == (self.cycles is None):
            raise ValueError("give either coefficient, or the cycles at which the fatigue limit was measured")
        return self


def amplitude_at(curve: SNCurve, limit: float | None, cycles: np.ndarray | float) -> np.ndarray:
    if curve.coefficient is not None:
        return curve.asymptote + curve.coefficient * np.power(cycles, curve.exponent)
    assert limit is not None and curve.cycles is not None  # Material checks both
    return curve.asymptote + (limit - curve.asymptote) * np.power(cycles / curve.cycles, curve.exponent)
