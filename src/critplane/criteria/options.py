"""The choices of a run that reach the criteria."""

from dataclasses import dataclass
from math import isfinite
from numbers import Real

from ..errors import InputError, unknown

DEFAULT_TOLERANCE = 1e-3

_CHOICES = {
    "amplitude": ("shear amplitude", ("mcc", "mrh")),
    "off_angle_sense": ("sense of the off-angle", ("worse", "milder")),
    "hold": ("part to hold", ("static", "mean")),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    amplitude: str | None = None
    """None leaves the shear measure to each criterion."""
    tolerance: float = DEFAULT_TOLERANCE
    off_angle_sense: str = "worse"
    hold: str | None = None
    """The part of the history that the safety factor does not multiply."""
    life: bool = False
    cycles: float | None = None
    """The cycles to give the damage for."""

    def __post_init__(self) -> None:
        for key, (kind, choices) in _CHOICES.items():
            if getattr(self, key) not in (getattr(Options, key), *choices):
                raise InputError(unknown(kind, getattr(self, key), choices))
        if not (isinstance(self.tolerance, Real) and 1e-5 <= self.tolerance <= 0.1):
            raise InputError(f"tolerance = {self.tolerance!r}: give a share from 1e-5 to 0.1, such as 0.001.")
        if self.cycles is not None and not (
            isinstance(self.cycles, Real) and isfinite(self.cycles) and self.cycles > 0
        ):
            raise InputError(f"cycles = {self.cycles!r}: give a number above 0, such as 1e6.")

    @property
    def wants_life(self) -> bool:
        return bool(self.life) or self.cycles is not None

    @property
    def hull(self) -> bool:
        return self.amplitude == "mrh"
