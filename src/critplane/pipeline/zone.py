"""One material of a run, and its criteria: at the fatigue limit, and at any calibrated lives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self
from warnings import catch_warnings

from ..criteria.criterion import Criterion
from ..criteria.options import Options
from ..errors import InputWarning, collected_warnings, located
from ..life.calibrated_life import life_arrays
from ..material import Material, at_lives
from ..notch.calibration.usage import warn_of_other_criteria
from .evaluation import Arrays, Evaluation

Found = dict[str, Arrays]
"""By the name of the criterion."""


@dataclass(frozen=True)
class Zone:
    material: Material
    criteria: dict[str, Evaluation]
    lives: dict[float, "Zone"] = field(default_factory=dict)
    """By cycles, if a life is wanted and the card is calibrated at several."""

    @classmethod
    def of(cls, material: Material, kinds: Sequence[type[Criterion]], options: Options) -> Self:
        warn_of_other_criteria(material, [kind.name for kind in kinds])
        lives: dict[float, Zone] = {}
        for cycles, aged in at_lives(material).items() if options.wants_life else ():
            options = replace(options, life=False, cycles=None)
            # The card's own values draw the same warnings, once.
            quietly = catch_warnings(action="ignore", category=InputWarning)
            with located(f"at {cycles:g} cycles"), collected_warnings(), quietly:
                lives[cycles] = cls.of(aged, kinds, replace(options, hold=None))
        return cls(material, {kind.name: Evaluation.of(kind, material, options) for kind in kinds}, lives)

    def with_lives(self, found: Found, assess: Callable[["Zone"], Found], cycles: float | None) -> Found:
        """`found` and the calibrated lives, if any. `assess` repeats its work for another zone."""
        if not self.lives:
            return found
        by_life: dict[str, dict[float, Arrays]] = {name: {} for name in found}
        for life, zone in self.lives.items():
            for name, arrays in assess(zone).items():
                by_life[name][life] = {key: arrays[key] for key in ("index", "flags")}
        return {
            name: arrays | life_arrays(arrays["flags"], by_life[name], cycles)
            for name, arrays in found.items()
        }
