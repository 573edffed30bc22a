"""What a run does at the free surface: symmetry planes and critical distances."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from math import isfinite
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from ..errors import InputError, located, unknown, warn
from ..material import Material, builtin_cards, called
from ..mesh.flat import FLAT_OR_SHELL, FORMULATIONS, formulation_of, is_flat
from ..mesh.symmetry import SymmetryPlane
from ..model import Model
from ..notch.calibration.usage import warn_of_other_method
from .averaged import Averaged
from .chunks import Loading

if TYPE_CHECKING:
    from ..notch.given_paths import GivenPath

MODES = ("axial", "torsion")


@dataclass(frozen=True)
class Notches:
    """Serves one model. The mesh modules are imported late, since only some runs need SciPy."""

    method: Literal["line", "point"] | None
    length: float | None
    """In place of each material's."""
    symmetry: tuple[SymmetryPlane, ...]
    torsion_length: float | None = None
    """In place of each material's."""
    modes: tuple[str, ...] = ()
    paths: tuple["GivenPath", ...] = ()
    formulation: str | None = None
    """For a flat model whose file does not tell."""
    shell: bool = False
    """Whether the model is known to have shells."""
    _built: dict[Any, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        method: Any,
        length: float | None,
        symmetry: str | Iterable[str],
        materials: Sequence[Material],
        *,
        critical_distance_torsion: float | None = None,
        modes: str | Iterable[str] = (),
        paths: Iterable[Mapping[str, Any]] = (),
        formulation: str | None = None,
    ) -> Self:
        if method not in (None, "line", "point"):
            raise InputError(unknown("critical-distance method", method, ("line", "point")))
        for key, value in {
            "critical_distance": length,
            "critical_distance_torsion": critical_distance_torsion,
        }.items():
            if value is not None and not (isinstance(value, Real) and isfinite(value) and value > 0):
                raise InputError(f"{key} = {value!r}: give a length above 0, in mm.")
        if formulation not in (None, *FORMULATIONS):
            raise InputError(unknown("formulation", formulation, FORMULATIONS))
        planes = SymmetryPlane.parse_all(symmetry)
        notches = cls(
            method, length, planes, critical_distance_torsion, _modes(modes), _paths(paths), formulation
        )
        given = {
            "a critical distance has": length or critical_distance_torsion,
            "modes have": notches.modes,
            "paths have": notches.paths,
        }
        for what in filter(given.get, given) if method is None else ():
            warn(f"{what} no effect without --tcd line or --tcd point.")
        for material in materials if method else ():
            notches._lengths(material)
        for material in materials:
            warn_of_other_method(material, method, length, critical_distance_torsion)
        return notches

    def scaled(self, length_scale: float) -> Self:
        """With its planes and points taken from the file's coordinates to mm. Distances are in mm already."""
        symmetry = tuple(plane.scaled(length_scale) for plane in self.symmetry)
        return replace(self, symmetry=symmetry, paths=tuple(path.scaled(length_scale) for path in self.paths))

    def settings(self, material: Material) -> dict[str, Any]:
        settings: dict[str, Any] = {}
        if self.method:
            length, torsion_length = self._lengths(material)
            settings = {
                "tcd": self.method,
                "critical_distance": length,
                "critical_distance_torsion": torsion_length,
                "modes": list(self.modes),
                "paths": [asdict(path) for path in self.paths],
            }
        settings["formulation"] = self.formulation
        return {key: value for key, value in settings.items() if value} | {
            "symmetry": list(map(str, self.symmetry))
        }

    def check_modes(self, loading: Loading) -> None:
        if not (self.method and self.modes):
            return
        if loading.loads is None:
            raise InputError("modes belong to unit load cases. Give a load table, or leave out the modes.")
        cases, has_static = loading.stress.shape[1], loading.static is not None
        if len(self.modes) != cases + has_static:
            raise InputError(
                f"modes: there are {len(self.modes)}. Give one for each of the {cases} load cases"
                f"{', and then one for the static case' if has_static else ''}."
            )

    def averaged(
        self, model: Model, material: Material, threads: int, tell: Callable[[str], None]
    ) -> Averaged | None:
        """None for a run without critical distances, and for a model of shells alone."""
        if self.method is None:
            if material.critical_distance:
                tell(f"Without --tcd, the critical distance of {called(material)} is not used.")
            return None
        from ..notch.averaging import build_averaging

        points, formulation = (
            _points(model, "critical distances need"),
            formulation_of(model, self.formulation),
        )
        if not formulation and not _has_solids(model):
            if not self.shell and is_flat(points, model.cells):
                raise InputError(f"{_place(model)}{FLAT_OR_SHELL} For a shell, leave out --tcd.")
            warn(
                "critical distances need solid elements. The nodes of shells and beams keep their own stress."
            )
            return None
        if (lengths := self._lengths(material)) not in self._built:
            self._built[lengths] = build_averaging(
                points,
                model.cells,
                method=self.method,
                critical_distance=lengths[0],
                critical_distance_torsion=lengths[1],
                by_mode=bool(self.modes),
                symmetry=self.symmetry,
                paths=self.paths,
                node_labels=model.node_labels,
                formulation=formulation,
                threads=threads,
            )
            for note in self._built[lengths].notes:
                tell(note)
        return Averaged(self._built[lengths], self.modes)

    def on_surface(self, model: Model, threads: int) -> np.ndarray:
        """(nodes,) bool. A node in no solid element, such as a shell's, counts as on the surface."""
        return self._surface(model, threads)[0]

    def surface_normals(self, model: Model, threads: int) -> np.ndarray | None:
        """(nodes, 3), zero off the free surface. None for a model without solid elements."""
        return self._surface(model, threads)[1]

    def _surface(self, model: Model, threads: int) -> tuple[np.ndarray, np.ndarray | None]:
        from ..mesh.solid import build_solid
        from ..mesh.surface import surface_of

        if "surface" in self._built:
            return self._built["surface"]
        points, formulation = (
            _points(model, "the free surface needs"),
            formulation_of(model, self.formulation),
        )
        if formulation or _has_solids(model):
            solid = build_solid(points, model.cells, threads, formulation)
            surface = surface_of(solid, self.symmetry, threads)
            own = slice(len(points))
            self._built["surface"] = (surface.on_surface | ~solid.meshed)[own], surface.inward[own]
        else:
            if not self.shell and is_flat(points, model.cells):
                warn(f"{FLAT_OR_SHELL} It is taken for a shell, with every node on the free surface.")
            self._built["surface"] = np.ones(len(points), bool), None
        return self._built["surface"]

    def _lengths(self, material: Material) -> tuple[float, float | None]:
        """L, and L_T if it differs and some load needs it."""
        length = self._length(material)
        torsion_length = self.torsion_length or material.critical_distance_torsion
        if "torsion" in self.modes and not torsion_length:
            raise InputError(
                f"the mode torsion needs critical_distance_torsion, which {called(material)} lacks. "
                "Add it to the card, or give --critical-distance-torsion."
            )
        if not torsion_length or torsion_length == length or set(self.modes) == {"axial"}:
            return length, None
        return length, float(torsion_length)

    def _length(self, material: Material) -> float:
        if length := self.length or material.critical_distance:
            return float(length)
        twin = f"{material.name}-notched"
        hint = f", or use the built-in {twin}" if twin in builtin_cards() else ""
        raise InputError(
            f"the {self.method} method needs critical_distance, which {called(material)} lacks. "
            f"Add it to the card, or give --critical-distance{hint}."
        )


def _modes(given: str | Iterable[str]) -> tuple[str, ...]:
    listed = [given] if isinstance(given, str) else given
    modes = tuple(mode.strip() for entry in listed for mode in str(entry).split(","))
    for mode in modes:
        if mode not in MODES:
            raise InputError(unknown("mode", mode, MODES))
    return modes


def _paths(given: Iterable[Mapping[str, Any]]) -> tuple["GivenPath", ...]:
    paths = []
    for number, entry in enumerate([given] if isinstance(given, Mapping) else given, 1):
        from ..notch.given_paths import GivenPath

        with located(f"path {number}"):
            paths.append(GivenPath.of(entry))
    return tuple(paths)


def _has_solids(model: Model) -> bool:
    from ..mesh.solid import is_solid

    return any(is_solid(name) and len(block) for name, block in model.cells.items())


def _points(model: Model, needs: str) -> np.ndarray:
    if model.points is None or not model.cells:
        raise InputError(
            f"{_place(model)}{needs} a mesh, and there is none. "
            "Give one with --mesh, or leave out --tcd and --surface."
        )
    return model.points


def _place(model: Model) -> str:
    return f"{model.files[0]}: " if model.files else ""
