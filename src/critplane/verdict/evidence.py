"""What the checks look at, and how they ask further questions."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..assessments.assessment import Findings
from ..assessments.choosing import assessments_for
from ..engine.engine import Engine
from ..errors import Doubt, InputError, silenced
from ..material import Material
from ..model import TWICE_SHEAR, Model
from ..options import Options
from ..result import DAMAGE_EXPONENT, FatigueMap, Flag, map_of
from ..study.loading import CHUNK_TENSORS
from ..study.sets import REST
from ..study.study import MaterialRegion, Study
from .mesh_quality import MOST_HIDDEN, Coarseness, MeshQuality
from .outcome import Note
from .places import node_name, place_name

_HIGHLY_STRESSED = 0.75  # of the axial limit
_RARE = 0.02  # of the instants
_NOTHING_EXTRA: dict[str, Any] = {
    "life": False,
    "cycles": None,
    "allowable_defect": False,
    "pores": None,
    "failure_probability": False,
    "screen": None,
}


@dataclass(eq=False)
class Evidence:
    """The arrays are over the model's nodes."""

    study: Study
    findings: Findings

    def __post_init__(self) -> None:
        self.model, self.options, self.peaks = self.study.model, self.study.options, self.findings.peaks
        self.maps = [map_of(result) for result in self.findings.results.values()]
        self.static_utilization = next(iter(self.findings.results.values())).static_utilization
        self.limit = min(self.options.fail_above or 1, 1)
        self.judged = self.study.geometry.at_nodes(self.study.wanted) & ~self.study.excluded
        """The nodes that the verdict is about."""
        self.mesh = MeshQuality(self.study)

    def level_of(self, shown: FatigueMap) -> np.ndarray:
        """The stress as a share of that which reaches the limit. 0 where a node has no result."""
        return np.nan_to_num(shown.severity, posinf=np.inf) / self.limit ** (1 / shown.exponent)

    @cached_property
    def level(self) -> np.ndarray:
        """The same by the worst of the maps, and 0 at nodes that are not judged."""
        return np.where(self.judged, np.max([self.level_of(shown) for shown in self.maps], axis=0), 0)

    def load_level_of(self, shown: FatigueMap) -> np.ndarray:
        """`level_of`, raised where the limit is nearer than it shows.

        A pore or the life that was asked for may govern, and counted damage is 0 just below a knee.
        """
        level = self.level_of(shown) * self._weight_of_pores
        if "load_factor" in shown.fields:
            return np.fmax(level, 1 / np.maximum(shown.fields["load_factor"], 1))
        return np.fmax(level, (shown.fields.get("damage", 0) / self.limit) ** (1 / DAMAGE_EXPONENT))

    @cached_property
    def load_level(self) -> np.ndarray:
        return np.where(self.judged, np.max([self.load_level_of(shown) for shown in self.maps], axis=0), 0)

    @cached_property
    def _weight_of_pores(self) -> np.ndarray:
        """By how much a pore's danger exceeds the utilization, at the nodes of its element."""
        weight = np.ones(len(self.level))
        if (danger := self.findings.pore_danger) is not None:
            np.divide(danger, self.level * self.limit, out=weight, where=self.level > 0)
        return np.maximum(weight, 1)

    @cached_property
    def is_over_limit(self) -> bool:
        """Whether the part fails anyway, so that nothing hidden could change the verdict."""
        return bool((self.load_level > 1).any())

    @cached_property
    def is_loaded_enough(self) -> np.ndarray:
        """For any mesh to hide a failure there."""
        return self.load_level > 1 / MOST_HIDDEN

    @cached_property
    def is_highly_stressed(self) -> np.ndarray:
        """Enough for another criterion to fail it."""
        stress = np.maximum(self.peaks.mises, self.peaks.principal) * self._weight_of_pores
        is_high = stress > _HIGHLY_STRESSED * self.limit * self.axial_limit
        if self.options.cycles:  # at that life the strength may be far below the limit
            is_high |= self.load_level > _HIGHLY_STRESSED**2
        return self.judged & is_high

    @cached_property
    def coarseness(self) -> Coarseness:
        return self.mesh.coarseness(self.is_loaded_enough)

    @cached_property
    def may_be_understated(self) -> np.ndarray:
        """Where a finer mesh, or a fillet in place of a sharp edge, could be above the limit."""
        if not self.is_loaded_enough.any() or self.mesh.surface is None:
            return np.zeros(len(self.level), bool)
        return self.load_level * self.coarseness.hidden > 1

    def worst(self, among: np.ndarray, values: np.ndarray | None = None) -> int:
        """Of some nodes, the one of greatest level or value. Of equals, one that holds its own result."""
        values = np.where(among, self.level if values is None else values, -np.inf)
        tied = np.flatnonzero(values == np.nanmax(values))
        return int(tied[self.maps[0].holds_own_result[tied].argmax()])

    def worst_map_at(self, node: int) -> FatigueMap:
        return max(self.maps, key=lambda shown: np.nan_to_num(shown.values[node]))

    def only(self, node: int) -> np.ndarray:
        """The mask of one node."""
        return np.arange(len(self.judged)) == node

    def value_at(self, node: int) -> str:
        shown = self.worst_map_at(node)
        at_most = " at most" if shown.flags[node] & Flag.SCREENED else ""
        return f"{shown.quantity}{at_most} {shown.values[node]:#.3g}{self.what_governs(shown, node)}"

    def what_governs(self, shown: FatigueMap, node: int) -> str:
        """To follow a utilization that is not the whole story."""
        if "utilization" not in shown.fields:
            return ""
        if self._weight_of_pores[node] > 1:
            return f" and a pore's danger of {shown.values[node] * self._weight_of_pores[node]:#.3g}"
        if "damage" in shown.fields and self.load_level_of(shown)[node] > self.level_of(shown)[node]:
            return f" and a damage of {shown.fields['damage'][node]:#.3g}"
        return ""

    def place(self, node: int) -> str:
        if len(self.model.node_labels) == 1:
            return "this load"
        return place_name(self.model, node) if self.model.points is not None else node_name(self.model, node)

    def remark(self, kind: str, message: str, node: int | None = None, *, could_hide_failure: bool) -> Doubt:
        label = None if node is None else int(self.model.node_labels[node])
        return Doubt(kind, message, label) if could_hide_failure else Note(kind, message, label)

    def card_value(self, key: str) -> np.ndarray:
        """At each node, the least that its materials have for a key. NaN where they have none."""
        values = np.full(len(self.judged), np.nan)
        for region in self.study.regions:
            nodes = self.study.geometry.node_of[region.sides]
            values[nodes] = np.fmin(values[nodes], getattr(region.material, key) or np.nan)
        return values

    @cached_property
    def axial_limit(self) -> np.ndarray:
        """At each node, with its strength factors and defects. NaN where the card has none."""
        limits = np.full(len(self.judged), np.nan)
        for region in self.study.regions:
            scale = 1 if region.loading.limit_scale is None else region.loading.limit_scale[region.sides]
            limit = (region.material.axial_limit or np.nan) * scale
            np.fmin.at(limits, self.study.geometry.node_of[region.sides], limit)
        return limits

    def region_at(self, node: int) -> MaterialRegion:
        return next(each for each in self.study.regions if node in self.study.geometry.node_of[each.sides])

    def measured(
        self, nodes: np.ndarray, measure: Callable[[np.ndarray], np.ndarray], every_row: bool = False
    ) -> np.ndarray:
        """At each node of a mask the greatest of its sides, and elsewhere 0.

        `measure` takes histories as they were assessed, shaped (nodes, steps, 6). By default they lack the
        inner rows of a load table.
        """
        values, node_of = np.zeros(len(nodes)), self.study.geometry.node_of
        for region in self.study.regions if nodes.any() else ():
            loading = region.averaged_loading
            if not every_row:
                loading = replace(loading, loads=self.study.outermost_loads(1e-2))
            sides, at_once = (
                region.sides[nodes[node_of[region.sides]]],
                max(1, CHUNK_TENSORS // loading.steps),
            )
            for start in range(0, len(sides), at_once):
                chunk = sides[start : start + at_once]
                sources, rows = np.unique(region.sources(chunk), return_inverse=True)
                histories = np.nan_to_num(loading.block(sources).histories.expanded(), posinf=0, neginf=0)
                np.maximum.at(values, node_of[chunk], measure(histories)[rows])
        return values

    def measured_in_parts(self, nodes: np.ndarray, measure: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """As `measured`. Counted damage may come from lesser cycles, which a rare extreme must not hide.

        So each event is measured too, with and without its few outermost instants.
        """
        if not self.options.damage:
            return self.measured(nodes, measure)

        def greatest(histories: np.ndarray) -> np.ndarray:
            events = np.split(histories, self.study.duty.bounds[1:-1], axis=1)
            return np.max([measure(part) for part in (histories, *events, *map(_usual, events))], axis=0)

        return self.measured(nodes, greatest, every_row=True)

    def assess_again(
        self, nodes: np.ndarray, materials: dict[str, Material] | None = None, **changes: Any
    ) -> list[FatigueMap]:
        """At some nodes alone, with other options or cards. Raises InputError if a card cannot serve."""
        options = replace(self.options, **_NOTHING_EXTRA | changes)
        materials = materials or {region.name: region.material for region in self.study.regions}
        with silenced():
            findings = Engine(self.study.narrowed(nodes, options)).run(assessments_for(options, materials))
        return [map_of(result) for result in findings.results.values()]

    def second_opinion(
        self, nodes: np.ndarray, materials: dict[str, Material] | None = None, **changes: Any
    ) -> list[FatigueMap]:
        """`assess_again`, with the life that was asked for if the cards can give it."""
        if self.options.cycles:
            with suppress(InputError):
                return self.assess_again(nodes, materials, cycles=self.options.cycles, **changes)
        return self.assess_again(nodes, materials, **changes)

    def assess_load(self, history: np.ndarray, material: Material, **keys: Any) -> FatigueMap:
        """A single load, shaped (1, steps, 6), by one criterion or method and with no other option."""
        options, materials = Options(threads=1, **keys), {REST: material}
        with silenced():
            study = Study(options, materials, Model(stress=history, node_labels=np.array([1])))
            (result,) = Engine(study).run(assessments_for(options, materials)).results.values()
        return map_of(result)


def _usual(histories: np.ndarray) -> np.ndarray:
    """Without the rare instants that lie farthest out, and in no order."""
    distances = (histories - histories.mean(axis=1, keepdims=True)) ** 2 @ TWICE_SHEAR
    count = histories.shape[1] - int(_RARE * histories.shape[1])
    return np.take_along_axis(histories, distances.argpartition(count - 1, axis=1)[:, :count, None], axis=1)
