"""How a card's fatigue limits change with the size and place of a defect, and with hardness.

A scale is a factor on all of the card's fatigue limits.
"""

from dataclasses import dataclass
from math import inf, pi
from typing import Any, Self

import numpy as np

from ..material import Material, require
from ..material.defect_limits import (
    HARDNESS_OFFSET,
    LOCATION_FACTORS,
    SMALLEST,
    SOUND_LIMIT_PER_HARDNESS,
    TRANSITION,
    relative_limit,
    size_at,
)

RADIUS_PER_SIZE = 1e-3 / pi**0.5
"""In mm for each µm of √area, of a round defect."""
SIZE_PER_DEPTH = 0.8 / RADIUS_PER_SIZE
"""A defect counts as interior while its radius is below 0.8 of the depth of its centre."""

_INTERIOR_GAIN = LOCATION_FACTORS["interior"] / LOCATION_FACTORS["subsurface"]


@dataclass(frozen=True)
class SizeLaw:
    at_transition: float
    """The scale that a subsurface defect of the transition's size leaves."""
    transition: float
    intrinsic: float
    soundest: float
    """The scale beyond which the metal itself, not a defect, would set the limit."""

    @classmethod
    def of(cls, material: Material, purpose: str) -> Self:
        (size,) = require(material, purpose, "defect_size")
        transition = material.defect_transition or TRANSITION
        place = LOCATION_FACTORS["subsurface"] / LOCATION_FACTORS[material.defect_location]
        ceiling = min(
            SOUND_LIMIT_PER_HARDNESS * (material.hardness or inf), material.ultimate_strength or inf
        )
        soundest = max(ceiling / material.axial_limit, 1) if material.axial_limit else inf
        intrinsic = material.intrinsic_defect_size or 0.0
        return cls(place / relative_limit(size, transition), transition, intrinsic, soundest)

    def scale(self, size: Any, depth: Any = 0.0) -> Any:
        """What a defect leaves, with its centre `depth` mm down. By default it is in the worst place."""
        gain = np.where(is_interior(size, depth), _INTERIOR_GAIN, 1.0)
        return gain * self.at_transition * relative_limit(np.maximum(size, self.intrinsic), self.transition)

    def allowable(self, needed: Any, depth: Any = 0.0) -> Any:
        """The size up to which a defect leaves the `needed` scale, or 0 if intrinsic ones do not."""
        shallow, deep = (
            size_at(needed / (gain * self.at_transition), self.transition) for gain in (1, _INTERIOR_GAIN)
        )
        size = np.clip(SIZE_PER_DEPTH * depth, shallow, deep)
        return np.where(size < self.intrinsic, 0.0, size)

    def is_out_of_range(self, size: np.ndarray) -> np.ndarray:
        return (np.maximum(size, self.intrinsic) < SMALLEST) | (self.scale(size) > self.soundest)


def is_interior(size: Any, depth: Any) -> Any:
    return size < SIZE_PER_DEPTH * depth


def hardness_scale(material: Material, hardness: np.ndarray) -> np.ndarray:
    (own,) = require(material, "a hardness field", "hardness")
    return (hardness + HARDNESS_OFFSET) / (own + HARDNESS_OFFSET)
