"""What a run does at the free surface: symmetry planes and critical distances."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from math import isfinite
from numbers import Real
from typing import Any, Literal, Self

import numpy as np

from ..errors import InputError, unknown, warn
from ..material import Material, builtin_cards, called
from ..mesh.symmetry import SymmetryPlane
from ..model import Model
from .averaged import Averaged


@dataclass(frozen=True)
class Notches:
    """Serves one model. The mesh modules are imported late, since only some runs need SciPy."""

    method: Literal["line", "point"] | None
    length: float | None
    """In place of each material's."""
    symmetry: tuple[SymmetryPlane, ...]
    _built: dict[Any, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls, method: Any, length: float | None, symmetry: str | Iterable[str], materials: Sequence[Material]
    ) -> Self:
        listed = [symmetry] if isinstance(symmetry, str) else symmetry
        planes = tuple(SymmetryPlane.parse(text) for entry in listed for text in entry.split(","))
        if method not in (None, "line", "point"):
            raise InputError(unknown("critical-distance method", method, ("line", "point")))
        if length is not None and not (isinstance(length, Real) and isfinite(length) and length > 0):
            raise InputError(f"critical_distance = {length!r}: give a length above 0, in mm.")
        if length is not None and method is None:
            warn("a critical distance has no effect without --tcd line or --tcd point.")
        notches = cls(method, length, planes)
        for material in materials if method else ():
            used = notches._length(material)
            if material.critical_distance_torsion not in (None, used):
                warn(f"critical_distance_torsion is not used: all components are averaged with L = {used:g}.")
        return notches

    def settings(self, material: Material) -> dict[str, Any]:
        distance = {"tcd": self.method, "critical_distance": self._length(material)} if self.method else {}
        return {**distance, "symmetry": list(map(str, self.symmetry))}

    def averaged(
        self, model: Model, material: Material, threads: int, tell: Callable[[str], None]
    ) -> Averaged | None:
        """None for a run without critical distances."""
        if self.method is None:
            if material.critical_distance:
                tell(f"Without --tcd, the critical distance of {called(material)} is not used.")
            return None
        from ..notch.averaging import build_averaging

        if (length := self._length(material)) not in self._built:
            self._built[length] = build_averaging(
                _points(model, "critical distances need"),
                model.cells,
                method=self.method,
                critical_distance=length,
                symmetry=self.symmetry,
                threads=threads,
            )
            for note in self._built[length].notes:
                tell(note)
        return Averaged(self._built[length])

    def on_surface(self, model: Model, threads: int) -> np.ndarray:
        """(nodes,) bool. A node in no solid element, such as a shell's, counts as on the surface."""
        return self._surface(model, threads)[0]

    def surface_normals(self, model: Model, threads: int) -> np.ndarray | None:
        """(nodes, 3), zero off the free surface. None for a model without solid elements."""
        return self._surface(model, threads)[1]

    def _surface(self, model: Model, threads: int) -> tuple[np.ndarray, np.ndarray | None]:
        from ..mesh.catalogue import SOLIDS
        from ..mesh.solid import build_solid
        from ..mesh.surface import surface_of

        points = _points(model, "the free surface needs")
        if not SOLIDS.keys() & model.cells.keys():
            return np.ones(len(points), bool), None
        if "surface" not in self._built:
            solid = build_solid(points, model.cells, threads)
            surface = surface_of(solid, self.symmetry, threads)
            self._built["surface"] = surface.on_surface | ~solid.meshed, surface.inward
        return self._built["surface"]

    def _length(self, material: Material) -> float:
        if length := self.length or material.critical_distance:
            return float(length)
        twin = f"{material.name}-notched"
        hint = f", or use the built-in {twin}" if twin in builtin_cards() else ""
        raise InputError(
            f"the {self.method} method needs critical_distance, which {called(material)} lacks. "
            f"Add it to the card, or give --critical-distance{hint}."
        )


def _points(model: Model, needs: str) -> np.ndarray:
    if model.points is None or not model.cells:
        place = f"{model.files[0]}: " if model.files else ""
        raise InputError(f"{place}{needs} a mesh, and there is none. Leave out --tcd and --surface.")
    return model.points
