"""Life of a repeating block: by Miner's sum, and by continuum damage."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from critplane_kernels.counting.continuum import FEW_REPEATS, block_lives

from ..errors import InputError
from ..material import Material, MaterialLike, as_material, called
from ..material.cast_iron_constants import LIFE_KEYS
from .curves import constants_of
from .hysteresis import Response, response
from .sequences import damage_after

_MOST_CYCLES = 2e7  # that are followed one by one: about a second


class LifeLaw(NamedTuple):
    life_coefficient: float
    life_exponent: float
    rate_coefficient: float
    rate_exponent: float
    greatest_rate: float

    def cycles(self, swt: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore", over="ignore"):
            return (swt / self.life_coefficient) ** (1 / self.life_exponent)

    def rate(self, swt: np.ndarray) -> np.ndarray:
        tiny = np.finfo(float).eps ** 2
        return np.minimum(
            self.rate_coefficient * np.maximum(swt, tiny) ** self.rate_exponent, self.greatest_rate
        )


def missing_life_keys(material: Material) -> list[str]:
    return [key for key in LIFE_KEYS if getattr(constants_of(material), key) is None]


def life_law(material: Material) -> LifeLaw:
    iron = constants_of(material)
    if missing := missing_life_keys(material):
        raise InputError(
            f"a life by Downing's model needs {', '.join(missing)} in [cast_iron], which {called(material)} "
            "lacks. Fit them to tests of this iron: those of downing-gray hold for that iron alone."
        )
    coefficient, exponent, rate_coefficient, rate_exponent = (getattr(iron, key) for key in LIFE_KEYS)
    greatest = rate_coefficient * (coefficient * iron.rate_held_beyond**exponent) ** rate_exponent
    return LifeLaw(coefficient, exponent, rate_coefficient, rate_exponent, greatest)


@dataclass(frozen=True, eq=False)
class Life:
    """The life under a repeating block. The three lives are in repeats of that block."""

    response: Response
    """The stress, strain and loops of the block."""
    cycles_to_failure: np.ndarray
    """(loops,) the life of each loop, if it acted alone."""
    rate: np.ndarray
    """(loops,) the damage rate parameter P of each loop."""
    by_miner: float
    """The life by Miner's rule."""
    by_blocks: float
    """Continuum damage, held fixed within each block: Downing's Eq. 45."""
    by_cycles: float
    """Continuum damage, loop after loop: Eq. 40. NaN if that takes more than 2e7 loops."""

    @property
    def repeats_to_failure(self) -> float:
        """As in a map: loop after loop in a life of under 100 blocks, and otherwise by blocks."""
        return self.by_cycles if self.by_blocks < FEW_REPEATS else self.by_blocks

    def damage_history(self, repeats: int) -> np.ndarray:
        """Follow the damage D from block to block. `stress_response` gives the loops at any D.

        Parameters
        ----------
        repeats : int
            The number of blocks.

        Returns
        -------
        array (repeats,)
            D after each block.
        """
        if not (loops := len(self.rate)):
            return np.zeros(repeats)
        lives, rates = np.tile(self.cycles_to_failure, repeats), np.tile(self.rate, repeats)
        return damage_after(1, lives, rates)[loops - 1 :: loops]


def life(
    material: MaterialLike, *, strain: Any = None, stress: Any = None, elastic_stress: Any = None
) -> Life:
    """Find the life under a repeating block of load, by Downing's model.

    Parameters
    ----------
    material : Material, str or path
        A card with a `[cast_iron]` table, such as "downing-gray".
    strain, stress, elastic_stress : array (samples,)
        The block, as for `response`: exactly one of the three. Stress is in MPa.

    Returns
    -------
    Life
        The repeats to failure, with the loops and the life of each.

    Examples
    --------
    >>> round(cp.cast_iron.life("downing-gray", strain=[0.003, -0.003]).repeats_to_failure, 1)
    213.8
    """
    material = as_material(material)
    law = life_law(material)
    found = response(material, strain=strain, stress=stress, elastic_stress=elastic_stress)
    swt = found.loops.swt
    cycles, rate = law.cycles(swt), law.rate(swt)
    damages = 1 / cycles[swt > 0]
    most = max(_MOST_CYCLES / max(len(damages), 1), FEW_REPEATS)
    by_blocks, by_cycles = block_lives(damages, rate[swt > 0] + 1, most)
    by_miner = 1 / float(damages.sum()) if by_blocks < np.inf else np.inf
    return Life(found, cycles, rate, by_miner, by_blocks, by_cycles if by_blocks < np.inf else np.inf)
