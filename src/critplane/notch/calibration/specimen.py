"""A tested specimen, and the stress that the line or point method finds in it at its strength."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from ...criteria.strengths import Value
from ...errors import InputError, located, warn
from ...model import AS_MATRIX
from ..bar import VNotchBar
from ..bisector_stress import BisectorStress, reach_of
from .formulas import require_positive

PLAIN = "plain"
Shape = VNotchBar | BisectorStress | str

_UNIFORM = {"axial": [0, 0, 1, 0, 0, 0], "torsion": [0, 0, 0, 0, 1, 0]}
_BEYOND_ANY_NOTCH = 1e6  # mm
_IMPURE, _MIXED = 0.05, 0.3  # the circle's centre over its radius: 0 in torsion, 1 or more in tension
_PLAUSIBLE_KT = 0.9, 30


class Circle(NamedTuple):
    """Mohr's greatest circle, at the end of a fully reversed cycle where its centre is tensile."""

    centre: Value
    radius: Value

    @property
    def principal(self) -> Value:
        return self.centre + self.radius


def circle_of(stress: np.ndarray) -> Circle:
    principal = np.linalg.eigvalsh(stress[..., AS_MATRIX])
    least, greatest = principal[..., 0], principal[..., 2]
    return Circle(np.abs(greatest + least) / 2, (greatest - least) / 2)


@dataclass(frozen=True)
class Specimen:
    name: str
    loading: str
    path: BisectorStress
    strength: Value
    """The fully reversed nominal amplitude: a number, or a column of random draws."""
    threshold_range: Value = None
    """Of a plain specimen's material, in place of a second specimen."""

    @classmethod
    def of(cls, name: str, loading: str, shape: Any, strength: float) -> Self:
        with located(name):
            require_positive(strength=strength)
            if isinstance(shape, VNotchBar):
                return cls(name, loading, shape.bisector(loading), strength)
            if isinstance(shape, str) and shape == PLAIN:
                return cls(
                    name, loading, BisectorStress([0, _BEYOND_ANY_NOTCH], [_UNIFORM[loading]] * 2), strength
                )
            if not isinstance(shape, BisectorStress):
                raise InputError(f'give a VNotchBar, a BisectorStress or "{PLAIN}", not {shape!r}.')
            specimen = cls(name, loading, shape, strength)
            specimen._check_root()
            return specimen

    @property
    def kt(self) -> float:
        return float(self._governing(circle_of(self.path.stress[0])))

    def longest_distance(self, method: str) -> float:
        """Just short of the path's end, where a bar in torsion has no stress."""
        return 0.99 * float(self.path.depth[-1]) / reach_of(method)

    def circle(self, distance: Value, method: str) -> Circle:
        centre, radius = circle_of(self.path.averaged(distance, method))
        return Circle(centre * self.strength, radius * self.strength)

    def stress(self, distance: Value, method: str) -> Value:
        """The greatest principal stress under axial load, and the greatest shear stress in torsion."""
        return self._governing(self.circle(distance, method))

    def _governing(self, circle: Circle) -> Value:
        return circle.principal if self.loading == "axial" else circle.radius

    def _check_root(self) -> None:
        """A path from elsewhere may be of the other load case, or for another load."""
        centre, radius = circle_of(self.path.stress[0])
        if radius == 0:
            raise InputError("the path has no stress at the surface. Check its load case and its start.")
        if (centre > _MIXED * radius) != (self.loading == "axial"):
            raise InputError(
                f"the principal stresses at the surface, {centre + radius:.3g} and {centre - radius:.3g} "
                f"times nominal, are not those of {self.loading} loading. Check the path's load case."
            )
        if self.loading == "torsion" and centre > _IMPURE * radius:
            warn(f"{self.name}: a normal stress of {centre / radius:.0%} of the shear stress is left out.")
        if not _PLAUSIBLE_KT[0] <= self.kt <= _PLAUSIBLE_KT[1]:
            warn(f"{self.name}: the path gives Kt = {self.kt:.3g}. Check its nominal stress.")
