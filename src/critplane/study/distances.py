"""The critical distances of a study, and the averaging that they give each material."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ..errors import InputError, located, note, warn
from ..material import Material, builtin_cards, called
from ..mesh.flat import FLAT_OR_SHELL
from ..options import DistanceOptions, declared
from .averaged import Averaged
from .geometry import Geometry
from .loading import Loading
from .sets import place_of

if TYPE_CHECKING:
    from ..notch.given_paths import GivenPath


class CriticalDistances:
    """The modules that average are imported late, since only they need SciPy."""

    def __init__(self, options: DistanceOptions, materials: list[Material]) -> None:
        self._options = options
        self._paths = [_given_path(number, entry) for number, entry in enumerate(options.paths, 1)]
        for name in declared(DistanceOptions):
            if getattr(options, name) and not options.tcd:
                warn(f"{name} has no effect without --tcd line or --tcd point.")
        if options.tcd:
            for material in materials:
                self.lengths(material)

    def paths(self, geometry: Geometry) -> list["GivenPath"]:
        """The user's own, in mm."""
        return [path.scaled(geometry.model.length_scale) for path in self._paths]

    def lengths(self, material: Material) -> tuple[float, float | None]:
        """L, and L_T if it differs and some load needs it."""
        options = self._options
        length = options.critical_distance or material.critical_distance
        torsion_length = options.critical_distance_torsion or material.critical_distance_torsion
        if not length:
            twin = f"{material.name}-notched"
            hint = f", or use the built-in {twin}" if twin in builtin_cards() else ""
            raise InputError(
                f"the {options.tcd} method needs critical_distance, which {called(material)} lacks. "
                f"Add it to the card, or give --critical-distance{hint}."
            )
        if "torsion" in options.modes and not torsion_length:
            raise InputError(
                f"the mode torsion needs critical_distance_torsion, which {called(material)} lacks. "
                "Add it to the card, or give --critical-distance-torsion."
            )
        if torsion_length == length or set(options.modes) == {"axial"}:
            return length, None
        return length, torsion_length

    def check_modes(self, loading: Loading) -> None:
        modes = self._options.modes
        if not (self._options.tcd and modes):
            return
        if loading.loads is None:
            raise InputError("modes belong to unit load cases. Give a load table, or leave out the modes.")
        cases, has_static = loading.stress.shape[1], loading.static is not None
        if len(modes) != cases + has_static:
            also = ", and then one for the static case" if has_static else ""
            raise InputError(
                f"modes: there are {len(modes)}. Give one for each of the {cases} load cases{also}."
            )

    def averaged(self, geometry: Geometry, material: Material) -> Averaged | None:
        """None for a run without critical distances, and for a model of shells alone."""
        method, modes = self._options.tcd, tuple(self._options.modes)
        if method is None:
            if material.critical_distance:
                note(f"Without --tcd, the critical distance of {called(material)} is not used.")
            return None
        if not geometry.body.has_volume:
            if geometry.may_be_section:
                raise InputError(f"{place_of(geometry.model)}{FLAT_OR_SHELL} For a shell, leave out --tcd.")
            warn(
                "critical distances need solid elements. The nodes of shells and beams keep their own stress."
            )
            return None
        from ..notch.averaging import build_averaging
        from ..notch.tracer import REACH

        length, torsion_length = self.lengths(material)
        averaging = build_averaging(
            geometry.body,
            method=method,
            critical_distance=length,
            critical_distance_torsion=torsion_length,
            by_mode=bool(modes),
            paths=self.paths(geometry),
            node_labels=geometry.labels,
        )
        for line in averaging.notes:
            note(line)
        written = "2 {}" if method == "line" else "{} / 2"
        spans = {written.format("L"): REACH[method] * length}
        if torsion_length:
            spans[written.format("L_T")] = REACH[method] * torsion_length
        return Averaged(averaging, spans, modes)

    def settings(self, geometry: Geometry, material: Material) -> dict[str, Any]:
        if not self._options.tcd:
            return {}
        length, torsion_length = self.lengths(material)
        settings = {
            "tcd": self._options.tcd,
            "critical_distance": length,
            "critical_distance_torsion": torsion_length,
            "modes": self._options.modes,
            "paths": [asdict(path) for path in self.paths(geometry)],
        }
        return {key: value for key, value in settings.items() if value}


def _given_path(number: int, entry: Any) -> "GivenPath":
    from ..notch.given_paths import GivenPath

    with located(f"path {number}"):
        return GivenPath.of(entry)
