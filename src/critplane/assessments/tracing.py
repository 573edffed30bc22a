"""Assessing one node again, by the run's own steps, and keeping all that lies on the way."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..criteria.custom import Custom
from ..errors import InputError
from ..material import describe
from ..mesh.flat import formulation_of
from ..mesh.solid import Solid, build_solid, is_solid
from ..mesh.surface import FreeSurface, surface_of
from ..model import Histories, StressArray
from ..notch.given_paths import GivenPath, PlacedPath, place
from ..notch.tracer import REACH, filled
from ..report.explanation import Bisector, Explanation, Limit, Working
from ..result import Flag
from .averaged import Averaged
from .chunks import Loading, block_of
from .defect_evaluation import DefectEvaluation
from .evaluation import Block
from .sets import REST

if TYPE_CHECKING:
    from .running import Setup

QUOTED = ("utilization", "flags", "cycles_to_failure", "damage", "allowable_defect_size", "failure_density")
"""The stored quantities that an explanation needs or repeats."""

_DEPTHS = 81


class _Candidate(NamedTuple):
    """One side of a node, in one material."""

    zone: str
    side: int
    source: int
    loading: Loading
    averaged: Averaged | None
    block: Block
    utilization: float


class Tracer:
    def __init__(self, setup: "Setup") -> None:
        self._model, self._assessor = setup.model, replace(setup.assessor, tell=lambda _: None)
        self._layout = self._assessor.layout(
            setup.model, setup.loads, setup.static, setup.notches, setup.scope
        )
        self._members = self._assessor.members(setup.model, self._layout.whole, self._layout.wanted)

    @property
    def criteria(self) -> dict[str, bool]:
        """Whether each is the user's own."""
        zone = next(iter(self._assessor.zones.values()))
        return {name: isinstance(each.criterion, Custom) for name, each in zone.criteria.items()}

    def explain(self, criterion: str, node: int, stored: Mapping[str, Any]) -> Explanation:
        """`stored` holds the result's values at the node. An explanation of another number is refused."""
        sides = np.flatnonzero((self._layout.node_of == node) & self._layout.wanted).tolist()
        candidates = [
            self._assessed(criterion, zone, side)
            for zone, members in self._members.items()
            for side in sides
            if members[side]
        ]
        heights = np.array([each.utilization for each in candidates] or [np.nan])
        worst = int(np.argsort(heights, kind="stable")[-1])  # NaN comes last, as the worst
        self._require_agreement(criterion, node, heights[worst], stored["utilization"])
        explanation = Explanation(
            criterion=criterion,
            node=node,
            utilization=float(stored["utilization"]),
            flags=Flag(int(stored["flags"])),
            quoted={name: float(stored[name]) for name in QUOTED[2:] if name in stored},
        )
        if np.isnan(heights[worst]):
            return explanation
        chosen = candidates[worst]
        rivals = [f"{self._rival(each)} gives {each.utilization:#.4g}" for each in candidates]
        remarks = [f"The node has several results, and takes the worst: {'; '.join(rivals)}."] * (
            len(rivals) > 1
        )
        if f"{chosen.utilization:.4g}" != f"{explanation.utilization:.4g}":
            remarks.append(
                "The last digits below differ from those stored, by less than the search's tolerance."
            )
        return replace(
            explanation,
            remarks=[*self._remarks(chosen), *remarks],
            working=self._working(criterion, chosen),
            bisector=self._bisector(chosen),
        )

    def paths(self, nodes: np.ndarray) -> np.ndarray:
        """(paths, 2, 3) the two ends in mm of the averaging paths that start at any of `nodes`."""
        points, ends = self._layout.whole.points, []
        for zone, members in self._members.items():
            averaged = self._averaged(zone)
            for node in nodes[members[nodes]].tolist():
                if spans := self._spans(zone, node):
                    assert points is not None and averaged is not None
                    origin = self._given[node].origin if node in self._given else points[node]
                    ends.append([origin, origin + max(spans.values()) * averaged.averaging.inward[node]])
        return np.reshape(ends, (-1, 2, 3))

    def _averaged(self, zone: str) -> Averaged | None:
        material, assessor = self._assessor.zones[zone].material, self._assessor
        return self._layout.notches.averaged(self._layout.whole, material, assessor.threads, assessor.tell)

    def _assessed(self, criterion: str, name: str, side: int) -> _Candidate:
        layout, zone, sides = self._layout, self._assessor.zones[name], np.array([side])
        loading = layout.defects.scaled(layout.loading, zone.material, sides, layout.whole.node_labels)
        averaged, source = self._averaged(name), side
        assessed = loading if averaged is None else averaged.loading(loading)
        if averaged is not None and np.isfinite(block_of(assessed, sides).histories.stress).all():
            source = int(averaged.source(sides, self._members[name])[0])
        assessed = self._assessor.reduced(zone, assessed)
        # A node takes its source's stress, but meets its own defect.
        block = block_of(assessed, np.array([source]))._replace(
            scale=None if loading.scale is None else loading.scale[sides]
        )
        utilization = float(zone.criteria[criterion](block)["utilization"][0])
        return _Candidate(name, side, source, loading, averaged, block, utilization)

    def _require_agreement(self, criterion: str, node: int, found: float, stored: float) -> None:
        """Another processor rounds otherwise, and its search may then end elsewhere within the tolerance."""
        if not np.isclose(found, stored, rtol=self._assessor.options.tolerance, atol=1e-12, equal_nan=True):
            raise InputError(
                f"at node {self._model.node_labels[node]} it holds {stored:.6g} for {criterion}, "
                f"but its inputs give {found:.6g}. It was edited, or another release wrote it. "
                "Run the job again."
            )

    def _working(self, criterion: str, chosen: _Candidate) -> Working:
        evaluation, block = self._assessor.zones[chosen.zone].criteria[criterion], chosen.block
        # The run may have left out rows of a long load table. The pictures show them all.
        every_row = chosen.loading if chosen.averaged is None else chosen.averaged.loading(chosen.loading)
        history, divisor = _expanded(block_of(every_row, np.array([chosen.source])).histories)[0], 1.0
        if isinstance(evaluation, DefectEvaluation) and block.scale is not None:
            divisor = 1.0 if evaluation.limits else float(block.scale[0])
            evaluation, block = evaluation.unscaled(block)
        measured, limit = evaluation.criterion.measure(block.histories, evaluation.options), None
        if 0 < chosen.utilization < np.inf:
            factor = np.array([1 / chosen.utilization])
            at_limit = block.histories.transformed(factor, (1 - factor)[:, None] * evaluation.held(block))
            limit = Limit(float(factor[0]), evaluation.criterion.measure(at_limit, evaluation.options))
        return Working(
            criterion=evaluation.criterion,
            options=evaluation.options,
            material=self._assessor.zones[chosen.zone].material,
            history=history / divisor,
            divisor=divisor,
            measured=measured,
            utilization=chosen.utilization,
            limit=limit,
        )

    def _rival(self, candidate: _Candidate) -> str:
        sides = np.flatnonzero(self._layout.node_of == self._layout.node_of[candidate.side]).tolist()
        side = [f"side {sides.index(candidate.side) + 1}"] * (len(sides) > 1)
        zone = ["the rest" if candidate.zone == REST else candidate.zone] * (len(self._members) > 1)
        return " in ".join([*side, *zone])

    def _remarks(self, chosen: _Candidate) -> list[str]:
        loading, material = chosen.loading, self._assessor.zones[chosen.zone].material
        cases = (
            "" if loading.loads is None else f", superposed from {loading.stress.shape[1]} unit load cases"
        )
        static = "" if loading.static is None else ", with the static case added to each"
        remarks = [f"Material: {describe(material)}.", f"History: {loading.steps} instants{cases}{static}."]
        if chosen.source != chosen.side:
            label = self._layout.whole.node_labels[chosen.source]
            remarks.append(
                f"The node is within the critical distance of surface node {label}, and takes its stress."
            )
        if chosen.averaged is not None:
            spans = self._spans(chosen.zone, chosen.source)
            how = "averaged over" if self._layout.notches.method == "line" else "read at"
            lengths = [f"{name} = {length:g} mm" for name, length in spans.items()]
            second = "the torsion cases" if chosen.averaged.modes else "the shear along the notch root"
            remarks.append(
                f"The stress is {how} a depth of {f'; for {second}, of '.join(lengths)}."
                if spans
                else "No critical-distance path serves this node, so the stress is its own."
            )
        if chosen.block.scale is not None:
            remarks.append(
                f"Its defect size and hardness multiply the limits by {chosen.block.scale[0]:.4g}."
            )
        return remarks

    def _spans(self, zone: str, node: int) -> dict[str, float]:
        """The lengths of the paths that start at the node, by their names."""
        notches, averaged = self._layout.notches, self._averaged(zone)
        if averaged is None or averaged.averaging.weights[node, node] == 1:
            return {}
        assert notches.method is not None
        settings = notches.settings(self._assessor.zones[zone].material)
        lengths = {"L": settings["critical_distance"]}
        if (torsion := averaged.averaging.torsion) and torsion.difference[[node]].count_nonzero():
            lengths["L_T"] = settings["critical_distance_torsion"]
        written = "2 {}" if notches.method == "line" else "{} / 2"
        return {written.format(name): REACH[notches.method] * length for name, length in lengths.items()}

    @cached_property
    def _body(self) -> tuple[Solid, FreeSurface] | None:
        whole, notches, threads = self._layout.whole, self._layout.notches, self._assessor.threads
        if whole.points is None or not whole.cells:
            return None
        try:
            formulation = formulation_of(whole, notches.formulation)
            if not (formulation or any(map(is_solid, whole.cells))):
                return None
            solid = build_solid(whole.points, whole.cells, threads, formulation)
            return solid, surface_of(solid, notches.symmetry, threads)
        except InputError:  # a run without critical distances asks less of its mesh
            return None

    @cached_property
    def _given(self) -> dict[int, PlacedPath]:
        notches = self._layout.notches
        if not (notches.method and notches.paths) or self._body is None:
            return {}
        placed = (place(path, *self._body, self._layout.whole.node_labels) for path in notches.paths)
        return {path.node: path for path in placed}

    def _bisector(self, chosen: _Candidate) -> Bisector | None:
        if self._body is None:
            return None
        (solid, surface), node, spans = self._body, chosen.source, self._spans(chosen.zone, chosen.source)
        direction = (surface if chosen.averaged is None else chosen.averaged.averaging).inward[node]
        if not direction.any():
            return None
        path = self._given.get(node) or PlacedPath(GivenPath(), node, solid.points[node], direction, None)
        depths = [faces.depth[(faces.nodes == node).any(axis=1)] for faces in surface.faces]
        length = 2 * max(spans.values()) if spans else 4 * np.concatenate(depths).max()
        depth = np.linspace(0, length, _DEPTHS)
        weights = path.weights(solid, surface, np.maximum(depth, 1e-9 * length), mean=False)
        inside = np.flatnonzero(np.logical_and.accumulate(filled(weights)))
        if len(inside) < 2:
            return None
        columns = np.unique(weights[inside].indices)
        nodes, order = np.unique(columns % solid.node_count, return_inverse=True)

        def along(stress: StressArray) -> np.ndarray:
            values = np.asarray(stress[nodes], float)[order].reshape(len(columns), -1)
            return (weights[inside][:, columns] @ values).reshape(len(inside), -1, 6)

        raw = chosen.loading
        sampled = Loading(along(raw.stress), raw.loads, None if raw.static is None else along(raw.static))
        return Bisector(depth[inside], _expanded(block_of(sampled, inside).histories), spans)


def _expanded(histories: Histories) -> np.ndarray:
    return histories.loads @ histories.stress if len(histories.loads) else histories.stress
