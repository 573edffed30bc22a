"""A study: all that the options say of the part, its loads and its materials."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numba
import numpy as np

from ..errors import InputError, doubt, note
from ..loading.envelope import envelope
from ..material import Material, called, describe
from ..material.defect_limits import TRANSITION
from ..mesh.symmetry import SymmetryPlane
from ..model import Model
from ..notch.calibration.usage import warn_of_other_method
from ..options import Options
from .averaged import Averaged
from .distances import CriticalDistances
from .factors import StrengthFactors, check_factors
from .geometry import Geometry, stress_by_side
from .inputs import cycle_and_static, duty_cycle, given_normals, read_model, require_tables
from .loading import Loading
from .sets import REST, nodes_in, nodes_of_rest
from .singular import SingularPlaces
from .strengths import DefectFields


@dataclass(frozen=True, eq=False)
class MaterialRegion:
    name: str
    """That of a set, or REST."""
    material: Material
    members: np.ndarray
    """(sides,) bool: of this material."""
    sides: np.ndarray
    """The ascending members that are to be assessed."""
    loading: Loading
    """Before any averaging."""
    averaged: Averaged | None
    factors: dict[str, np.ndarray]
    """(sides,) each strength factor that was asked for."""

    @cached_property
    def strength_factor(self) -> np.ndarray:
        """(sides,) their product."""
        return np.broadcast_to(np.prod(list(self.factors.values()), axis=0), len(self.members))

    @property
    def averaged_loading(self) -> Loading:
        """Averaging is linear, so it comes before superposition and meets only the unit load cases."""
        return self.loading if self.averaged is None else self.averaged.loading(self.loading)

    def sources(self, sides: np.ndarray) -> np.ndarray:
        """Whose stress each takes. One beneath another material's surface keeps its own."""
        if self.averaged is None:
            return sides
        sources = self.averaged.averaging.source[sides]
        return np.where(self.members[sources], sources, sides)


class Study:
    """What needs no file is checked first. Without a model, it then reads the options' results."""

    def __init__(self, options: Options, materials: dict[str, Material], model: Model | None = None) -> None:
        self.options, self.threads = options, thread_count(options.threads)
        check_factors(options, list(materials.values()))
        self.distances = CriticalDistances(options, list(materials.values()))
        SymmetryPlane.parse_all(options.symmetry)
        require_tables(options)

        self.model, self.static = cycle_and_static(model or read_model(options.results, options), options)
        self.geometry = Geometry(self.model, options, self.threads)
        self.duty = duty_cycle(self.model, options)
        self.loading = Loading(
            stress=stress_by_side(self.model),
            loads=self.duty.loads,
            static=None if self.static is None else stress_by_side(self.static),
            surface_normals=given_normals(options.surface_normal, len(self.model.node_labels)),
        )
        for material in materials.values():
            note(f"Material: {describe(material)}")
        self.fields = DefectFields(options, self.geometry)
        self.singular = SingularPlaces(self.geometry, bool(options.tcd))
        self._check(list(materials.values()))
        self.in_sets = np.full(len(self.geometry.labels), not options.sets)
        for name in options.sets:
            self.in_sets |= self.geometry.in_set(name)
        self.wanted = self._wanted()
        """(sides,) bool: to be assessed."""
        self.excluded = self._excluded()
        """(nodes,) bool: left out of the verdict."""
        self.regions = self._regions(materials)
        self._outermost: dict[float, np.ndarray] = {}

    @property
    def models(self) -> list[Model]:
        return [self.model] if self.static is None else [self.model, self.static]

    def narrowed(self, nodes: np.ndarray, options: Options) -> "Study":
        """The same study at the nodes of a mask, for other options of assessment."""
        study = copy(self)
        study.options, study.wanted = (
            options,
            self.geometry.with_twins(nodes[self.geometry.node_of] & self.in_sets),
        )
        study.regions = [
            self._with_limits(replace(region, sides=np.flatnonzero(region.members & study.wanted)))
            for region in self.regions
        ]
        return study

    def outermost_loads(self, share: float) -> np.ndarray | None:
        """The rows of the load table that matter where their order does not."""
        if self.loading.loads is None:
            return None
        if share not in self._outermost:
            self._outermost[share] = envelope(self.loading.loads, share)
        return self._outermost[share]

    def settings(self, region: MaterialRegion) -> dict[str, Any]:
        """What the record says of one material and its geometry."""
        settings = self.distances.settings(self.geometry, region.material)
        if self.options.formulation:
            settings["formulation"] = self.options.formulation
        settings["symmetry"] = [str(plane) for plane in self.geometry.symmetry]
        for key in ("defect_size", "hardness"):
            if getattr(self.options, key) is not None:
                settings[key] = "a field"
        if self.options.defect_size is not None or self.options.needs_allowable_size:
            settings["defect_transition"] = region.material.defect_transition or TRANSITION
        return settings

    def _check(self, materials: list[Material]) -> None:
        if self.options.hold == "static" and self.static is None:
            raise InputError('hold = "static" needs a static case. Give one, or hold the mean.')
        self.distances.check_modes(self.loading)
        # A bare array cannot be averaged, so its caller may have done that.
        for material in materials if self.model.files or self.geometry.has_mesh else ():
            given = self.options.critical_distance, self.options.critical_distance_torsion
            warn_of_other_method(material, self.options.tcd, *given)
        options = self.options
        needs_lengths = options.tcd or options.support or options.exclude_within or options.asks_of_whole_part
        if needs_lengths and (stress_unit := self.model._stress_unit_alone):
            # A model that is not in MPa is seldom in mm.
            doubt(
                "length_unit",
                f"the stress is in {stress_unit}, but lengths are taken to be in mm. "
                "Declare their unit with --length-unit, or length_unit, even if it is mm.",
            )

    def _wanted(self) -> np.ndarray:
        geometry = self.geometry
        wanted = self.in_sets & geometry.on_surface if self.options.surface else self.in_sets
        if (self.options.sets or self.options.surface) and not wanted.any():
            raise InputError("the chosen sets and surface hold no node. Choose others, or leave them out.")
        return geometry.with_twins(wanted)

    def _excluded(self) -> np.ndarray:
        geometry, reach = self.geometry, self.options.exclude_within
        excluded = np.zeros(len(self.model.node_labels), bool)
        for name in self.options.exclude:
            excluded[geometry.node_of[nodes_in(geometry.by_side, name)]] = True
        if reach and not self.options.exclude:
            raise InputError("exclude_within needs the sets that it lies round. Name them with exclude.")
        if reach and excluded.any():
            from scipy.spatial import KDTree

            if (points := self.model.points) is None:
                raise InputError("exclude_within needs the positions of the nodes. Give a mesh with --mesh.")
            excluded = KDTree(points[excluded]).query(points, distance_upper_bound=1.01 * reach)[0] <= reach
        if self.options.exclude and not (self.wanted & ~excluded[geometry.node_of]).any():
            raise InputError(
                "exclude leaves no node to judge. Leave out fewer sets, or shorten exclude_within."
            )
        return excluded

    def _regions(self, materials: dict[str, Material]) -> list[MaterialRegion]:
        regions, cards = [], list(materials.values())
        factors = StrengthFactors(self.options, cards, self.geometry, self.loading, self.singular, self.duty)
        averaged_by_lengths: dict[tuple[float, float | None] | None, Averaged | None] = {}
        for name, members in self._members(materials).items():
            material, sides = materials[name], np.flatnonzero(members & self.wanted)
            lengths = self.distances.lengths(material) if self.options.tcd else None
            if lengths is None or lengths not in averaged_by_lengths:
                averaged_by_lengths[lengths] = self.distances.averaged(self.geometry, material)
            averaged = averaged_by_lengths[lengths]
            own_factors = factors.of_region(material, members & self.wanted, averaged)
            region = MaterialRegion(name, material, members, sides, self.loading, averaged, own_factors)
            regions.append(self._with_limits(region))
        return regions

    def _with_limits(self, region: MaterialRegion) -> MaterialRegion:
        """With all that multiplies the card's fatigue limits at its sides."""
        scale = self.fields.limit_scale(region.material, region.sides)
        if region.factors:
            scale = np.nan_to_num(region.strength_factor, nan=1.0) * (1 if scale is None else scale)
        return replace(region, loading=replace(region.loading, limit_scale=scale))

    def _members(self, materials: dict[str, Material]) -> dict[str, np.ndarray]:
        geometry = self.geometry
        if list(materials) == [REST]:
            return {REST: np.ones(len(geometry.labels), bool)}
        sets = [name for name in materials if name != REST]
        members = {name: geometry.in_set(name) for name in sets}
        if REST in materials:
            members[REST] = geometry.with_twins(nodes_of_rest(geometry.by_side, sets))
        if (bare := self.wanted & ~np.any(list(members.values()), axis=0)).any():
            raise InputError(
                f"{bare.sum()} nodes, such as {geometry.labels[bare][0]}, are in no set that has a "
                f'material. Give a material for the rest, as "{REST}", or restrict the run to those sets.'
            )
        for name, held in members.items():
            note(f"{'The rest' if name == REST else name}: {held.sum()} nodes of {called(materials[name])}")
        return members


def thread_count(threads: int | None) -> int:
    """By default every core that the process may use, or NUMBA_NUM_THREADS."""
    return threads or numba.config.NUMBA_NUM_THREADS
