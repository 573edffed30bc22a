"""A population of defects, as a material card states it."""

from typing import Any

import numpy as np

from ..files.schema import Number, Positive, Schema


class Gumbel(Schema):
    """One population of defects.

    No defect in `volume` mm³ exceeds x µm, with the probability exp(-exp((location - x) / scale)).
    """

    location: Number
    """The most likely size of the largest defect, in µm."""
    scale: Positive
    """The spread of that size, in µm."""
    volume: Positive
    """In mm³."""


def log_density(population: Gumbel, size: Any) -> Any:
    """The logarithm of the expected number of defects above `size`, in 1 mm³."""
    return (population.location - size) / population.scale - np.log(population.volume)
