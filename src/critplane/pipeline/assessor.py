"""A run's materials and criteria, checked before any large file is read, and then put to work."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from .._version import __version__
from ..criteria.criterion import Criterion, find
from ..criteria.custom import criteria_in
from ..criteria.options import Options
from ..errors import InputError, located, warn
from ..loading.envelope import envelope
from ..material import Material, MaterialLike, as_material, called
from ..model import Model
from ..result import Result
from .chunks import Loading, assess_in_chunks, thread_count
from .coarseness import Part, flag_coarse_mesh
from .defects import Defects, Need, assess_at_own_scale
from .evaluation import Arrays
from .merging import worst_at_nodes
from .notches import Notches
from .plausibility import warn_of_doubts
from .sets import REST, nodes_in, nodes_of_rest
from .sides import split, with_twins
from .zone import Zone

if TYPE_CHECKING:
    from .checkpoint import Checkpoint
    from .cluster import Cluster

CriterionLike = str | PathLike[str] | type[Criterion]
Materials = MaterialLike | Mapping[str, MaterialLike]
Tell = Callable[[str], None]


@dataclass(frozen=True)
class Scope:
    """The nodes to assess: those in any of the sets, if there are sets, and on the surface, if asked."""

    sets: tuple[str, ...] = ()
    surface: bool = False


class Layout(NamedTuple):
    """A model as it is assessed, with each side of a node as a node of its own."""

    whole: Model
    node_of: np.ndarray
    loading: Loading
    notches: Notches
    wanted: np.ndarray
    defects: Defects


@dataclass(frozen=True)
class Assessor:
    zones: dict[str, Zone]
    """By the name of a set, or REST."""
    options: Options
    threads: int
    progress: bool
    tell: Tell = field(default=lambda _: None)
    defects: Defects = field(default_factory=Defects)
    checkpoint: "Checkpoint | None" = None
    cluster: "Cluster | None" = None

    @classmethod
    def of(
        cls,
        materials: Materials,
        criteria: CriterionLike | Iterable[CriterionLike],
        options: Options,
        threads: int | None,
        progress: bool,
    ) -> Self:
        kinds, zones = criteria_named(criteria), {}
        for name, given in (materials if isinstance(materials, Mapping) else {REST: materials}).items():
            material = as_material(given)
            _check_constants(material, kinds)
            zones[name] = Zone.of(material, kinds, options)
        if not zones:
            raise InputError("no material is given. Name one, such as EN-GJS-700-2.")
        return cls(zones, options, thread_count(threads), progress)

    def with_defects(self, defects: Defects) -> Self:
        zones = {name: defects.applied(zone, self.options) for name, zone in self.zones.items()}
        return replace(self, zones=zones, defects=defects)

    def on_stress(self, loading: Loading) -> dict[str, Result]:
        (zone,) = self.zones.values()
        nodes = np.arange(loading.stress.shape[0])
        defects = self.defects.on_nodes(len(nodes))
        loading = defects.scaled(loading, zone.material, nodes, nodes + 1)
        assess = partial(self._assess, loading=loading, nodes=None)
        found = zone.with_lives(assess(zone), assess, self.options.cycles)
        defects.finish(found, zone.material, nodes)
        return self._results(found, loading, {})

    def on_model(
        self, model: Model, loads: np.ndarray | None, static: Model | None, notches: Notches, scope: Scope
    ) -> dict[str, Result]:
        """Averaging is linear, so it comes before superposition and meets only the unit load cases."""
        whole, node_of, loading, notches, wanted, defects = self.layout(model, loads, static, notches, scope)
        in_part = None
        if defects.needs_body:
            from .part_defects import PartDefects  # late, since it needs SciPy

            in_part = PartDefects.of(defects, model, notches, scope.surface, self.threads, self.tell)
        parts: list[Part] = []
        needs = []
        for name, members in self.members(model, whole, wanted).items():
            zone, nodes = self.zones[name], np.flatnonzero(members & wanted)
            scaled = defects.scaled(loading, zone.material, nodes, whole.node_labels)
            parts.append(self._part(zone, whole, scaled, notches, nodes, members))
            needs.append(Need(zone.material, nodes, defects.finish(parts[-1].found, zone.material, nodes)))
        flag_coarse_mesh(parts, whole.node_labels)
        merged = {
            name: worst_at_nodes(
                [_at_own_nodes(part.nodes, part.found[name], node_of) for part in parts],
                len(model.node_labels),
            )
            for name in self._first.criteria
        }
        for name, findings in in_part.findings(needs, self.tell).items() if in_part else ():
            merged[name] = merged[name] | findings
        by_zone = {name: notches.settings(zone.material) for name, zone in self.zones.items()}
        return self._results(merged, loading, by_zone)

    def layout(
        self, model: Model, loads: np.ndarray | None, static: Model | None, notches: Notches, scope: Scope
    ) -> Layout:
        whole, node_of = split(model)
        loading = Loading(whole.stress, loads, None if static is None else split(static)[0].stress)
        notches.check_modes(loading)
        if model.sides is not None:  # only a shell has a second surface
            notches = replace(notches, shell=bool((model.sides.twins < len(model.node_labels)).any()))
        if whole.cells and any(each.criterion.uses_surface for each in self._first.criteria.values()):
            loading = replace(loading, surface_normals=notches.surface_normals(whole, self.threads))
            for zone in self.zones.values():
                for note in (
                    note for each in zone.criteria.values() for note in each.criterion.surface_notes()
                ):
                    warn(note)
        wanted = with_twins(model, self._wanted(whole, notches, scope))
        defects = self.defects.on_nodes(len(model.node_labels), node_of)
        return Layout(whole, node_of, loading, notches, wanted, defects)

    @property
    def _first(self) -> Zone:
        return next(iter(self.zones.values()))

    def _part(
        self,
        zone: Zone,
        model: Model,
        loading: Loading,
        notches: Notches,
        nodes: np.ndarray,
        members: np.ndarray,
    ) -> Part:
        averaged = notches.averaged(model, zone.material, self.threads, self.tell)
        if averaged is None:
            found = self._assess(zone, loading, nodes)
        else:
            needed = averaged.needed(nodes, members)
            found = self._assess(zone, averaged.loading(loading), needed)
            found = {key: averaged.spread(arrays, needed, nodes, members) for key, arrays in found.items()}
            assess_at_own_scale(found, nodes, averaged.loading(loading), partial(self._assess, zone))

        def at_life(aged: Zone) -> dict[str, Arrays]:
            # Each life has its own averaging, which is not kept.
            quiet = replace(self, tell=lambda _: None)
            return quiet._part(aged, model, loading, replace(notches, _built={}), nodes, members).found

        if zone.lives:
            self.tell(
                f"Lives: assessed again at each of {', '.join(f'{life:g}' for life in zone.lives)} cycles"
            )
        return Part(nodes, zone.with_lives(found, at_life, self.options.cycles), averaged)

    def _assess(self, zone: Zone, loading: Loading, nodes: np.ndarray | None) -> dict[str, Arrays]:
        if self.options.hold == "static" and loading.static is None:
            raise InputError('hold = "static" needs a static case. Give one, or hold the mean.')
        if nodes is not None and len(nodes) == loading.stress.shape[0]:
            nodes = None
        loading = self.reduced(zone, loading)
        criteria = list(zone.criteria.values())
        found = assess_in_chunks(
            loading, nodes, criteria, self.threads, self.progress, self.checkpoint, self.cluster
        )
        return dict(zip(zone.criteria, found, strict=True))

    def reduced(self, zone: Zone, loading: Loading) -> Loading:
        """Without the rows of a load table that no fatigue limit can feel."""
        if loading.loads is None:
            return loading
        share = min(each.negligible_share for each in zone.criteria.values())
        return replace(loading, loads=envelope(loading.loads, share))

    def _wanted(self, model: Model, notches: Notches, scope: Scope) -> np.ndarray:
        wanted = np.full(len(model.node_labels), not scope.sets)
        for name in scope.sets:
            wanted |= nodes_in(model, name)
        if scope.surface:
            wanted &= notches.on_surface(model, self.threads)
        if scope != Scope() and not wanted.any():
            raise InputError("the chosen sets and surface hold no node. Choose others, or leave them out.")
        return wanted

    def members(self, model: Model, whole: Model, wanted: np.ndarray) -> dict[str, np.ndarray]:
        if list(self.zones) == [REST]:
            return {REST: np.ones(len(wanted), bool)}
        names = [name for name in self.zones if name != REST]
        members = {name: with_twins(model, nodes_in(whole, name)) for name in names}
        if REST in self.zones:
            members[REST] = with_twins(model, nodes_of_rest(whole, names))
        if (bare := wanted & ~np.any(list(members.values()), axis=0)).any():
            raise InputError(
                f"{bare.sum()} nodes, such as {whole.node_labels[bare][0]}, are in no set that has a "
                f'material. Give a material for the rest, as "{REST}", or restrict the run to those sets.'
            )
        for name, held in members.items():
            title = "The rest" if name == REST else name
            self.tell(f"{title}: {held.sum()} nodes of {called(self.zones[name].material)}")
        return members

    def _results(
        self, found: Mapping[str, Mapping[str, Any]], loading: Loading, by_zone: dict[str, Any]
    ) -> dict[str, Result]:
        results = {}
        for criterion, arrays in found.items():
            zones = {
                name: {
                    "material": zone.material.model_dump(exclude_defaults=True),
                    **({"cycles": float(self.options.cycles)} if self.options.cycles else {}),
                    **zone.criteria[criterion].settings,
                    **by_zone.get(name, {}),
                    **self.defects.settings(zone.material),
                }
                for name, zone in self.zones.items()
            }
            first = self._first.criteria[criterion].options
            settings = (
                zones[REST]
                if list(zones) == [REST]
                else {"amplitude": first.amplitude, "hold": first.hold, "sets": zones}
            )
            results[criterion] = Result(
                criterion=criterion, settings={"critplane_version": __version__, **settings}, **arrays
            )
        warn_of_doubts(next(iter(results.values())), self._first.material, loading)
        return results


def _at_own_nodes(nodes: np.ndarray, arrays: Arrays, node_of: np.ndarray) -> tuple[np.ndarray, Arrays]:
    """From the indices of a split model to those of the model."""
    return node_of[nodes], {**arrays, "source": node_of[arrays["source"]]} if "source" in arrays else arrays


def criteria_named(criteria: CriterionLike | Iterable[CriterionLike]) -> list[type[Criterion]]:
    """From names with commas between them, Python files, and what `plane_criterion` returns."""
    kinds: dict[str, type[Criterion]] = {}
    for entry in criteria if isinstance(criteria, Iterable) and not isinstance(criteria, str) else [criteria]:
        for kind in _criteria_in_entry(entry):
            if kinds.setdefault(kind.name, kind) is not kind:
                raise InputError(f"two criteria are called {kind.name}. Rename one.")
    if not kinds:
        raise InputError("no criterion is given. Name one, such as findley.")
    return list(kinds.values())


def _criteria_in_entry(entry: Any) -> list[type[Criterion]]:
    if isinstance(entry, type) and issubclass(entry, Criterion):
        return [entry]
    if isinstance(entry, PathLike):
        return criteria_in(Path(entry))
    if callable(entry):
        raise InputError("a function is not yet a criterion. Put @critplane.plane_criterion above it.")
    return [find(name) for name in str(entry).split(",")]


def _check_constants(material: Material, kinds: list[type[Criterion]]) -> None:
    """A misspelt table would otherwise leave its criterion with derived constants, silently."""
    for name in material.constants.keys() - {kind.name for kind in kinds}:
        try:
            with located(f"{called(material)}, [constants]"):
                find(name)
        except InputError as error:
            warn(f"{error} The table is not used.")
