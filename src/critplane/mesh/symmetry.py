"""A plane along which a model was cut, as the user writes it."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import InputError

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_TERM = rf"(?:({_NUMBER})\s*\*?\s*)?([xyz])"
_EQUATION = re.compile(rf"(?P<left>[+-]?\s*{_TERM}(?:\s*[+-]\s*{_TERM})*)\s*=\s*(?P<right>[+-]?{_NUMBER})")


@dataclass(frozen=True)
class SymmetryPlane:
    """The points p with normal · p = offset.

    >>> plane = SymmetryPlane.parse("3x - 4y = 10")
    >>> plane.normal, plane.offset, str(plane)
    ((0.6, -0.8, 0.0), 2.0, '3x-4y=10')
    """

    normal: tuple[float, float, float]
    """Of unit length."""
    offset: float
    text: str = field(compare=False)

    @classmethod
    def parse(cls, text: str) -> "SymmetryPlane":
        """From an equation such as "z=0", "x=12.5" or "0.5x-0.866y=0"."""
        if equation := _EQUATION.fullmatch(str(text).strip().lower()):
            terms = re.findall(rf"([+-]?)\s*{_TERM}", equation["left"])
            factors = {axis: float(sign + (number or "1")) for sign, number, axis in terms}
            x, y, z = (factors.get(axis, 0.0) for axis in "xyz")
            length, right = math.hypot(x, y, z), float(equation["right"])
            if len(factors) == len(terms) and 0 < length < math.inf and math.isfinite(right):
                return cls((x / length, y / length, z / length), right / length, "".join(equation[0].split()))
        raise InputError(
            f"cannot read the symmetry plane {text!r}. Write it like z=0, x=12.5, x+y=0 or 0.5x-0.866y=0."
        )

    @classmethod
    def parse_all(cls, given: "str | Iterable[str | SymmetryPlane]") -> tuple["SymmetryPlane", ...]:
        """From one text or several, each with commas between its planes."""
        planes: list[SymmetryPlane] = []
        for entry in [given] if isinstance(given, str) else given:
            planes += [entry] if isinstance(entry, SymmetryPlane) else map(cls.parse, entry.split(","))
        return tuple(planes)

    def scaled(self, factor: float) -> "SymmetryPlane":
        """The same plane after all coordinates are multiplied by `factor`."""
        return replace(self, offset=self.offset * factor)

    def __str__(self) -> str:
        return self.text

    @property
    def mirror(self) -> np.ndarray:
        """(3, 3) the reflection of directions."""
        return np.eye(3) - 2 * np.outer(self.normal, self.normal)

    def heights(self, points: np.ndarray) -> np.ndarray:
        """The signed distances of points (..., 3) from the plane."""
        return np.einsum("...x,x->...", points, self.normal) - self.offset
