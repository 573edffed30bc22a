"""A run's critical-distance settings."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import isfinite
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, Self

from ..errors import InputError, unknown, warn
from ..material import Material, builtin_cards, called
from ..mesh.symmetry import SymmetryPlane
from ..model import Model

if TYPE_CHECKING:
    from ..notch.averaging import Averaging


@dataclass(frozen=True)
class CriticalDistance:
    method: Literal["line", "point"]
    length: float
    symmetry: tuple[SymmetryPlane, ...]

    @classmethod
    def of(
        cls, method: str | None, length: float | None, symmetry: str | Iterable[str], material: Material
    ) -> Self | None:
        """The checked settings, or None for a run without averaging."""
        listed = [symmetry] if isinstance(symmetry, str) else symmetry
        planes = tuple(SymmetryPlane.parse(text) for entry in listed for text in entry.split(","))
        if method is None:
            if length is not None or planes:
                warn("a critical distance or symmetry plane has no effect without --tcd line or --tcd point.")
            return None
        if method not in ("line", "point"):
            raise InputError(unknown("critical-distance method", method, ("line", "point")))
        length = material.critical_distance if length is None else length
        if length is None:
            twin = f"{material.name}-notched"
            hint = f", or use the built-in {twin}" if twin in builtin_cards() else ""
            raise InputError(
                f"the {method} method needs critical_distance, which {called(material)} lacks. "
                f"Add it to the card, or give --critical-distance{hint}."
            )
        if not (isinstance(length, Real) and isfinite(length) and length > 0):
            raise InputError(f"critical_distance = {length!r}: give a length above 0, in the mesh's unit.")
        if material.critical_distance_torsion not in (None, length):
            warn(f"critical_distance_torsion is not used: all components are averaged with L = {length:g}.")
        return cls("line" if method == "line" else "point", float(length), planes)

    @property
    def settings(self) -> dict[str, Any]:
        return {
            "tcd": self.method,
            "critical_distance": self.length,
            "symmetry": list(map(str, self.symmetry)),
        }

    def averaging(self, model: Model, threads: int) -> "Averaging":
        from ..notch.averaging import build_averaging  # late: only these runs need SciPy

        if model.points is None or not model.cells:
            place = f"{model.files[0]}: " if model.files else ""
            raise InputError(f"{place}critical distances need a mesh, and there is none. Leave out --tcd.")
        return build_averaging(
            model.points,
            model.cells,
            method=self.method,
            critical_distance=self.length,
            symmetry=self.symmetry,
            threads=threads,
        )
