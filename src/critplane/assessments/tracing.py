"""Assessing one node again, by the run's own steps, and keeping all that lies on the way."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..criteria.explanation import QUOTED, AtLimit, Explanation, Working
from ..errors import InputError
from ..material import describe
from ..model import Block
from ..result import Flag
from ..study.sets import REST
from ..study.study import MaterialRegion, Study
from .assessment import loading_for
from .limit_evaluation import LimitEvaluation


class _Candidate(NamedTuple):
    """One side of a node, in one material."""

    region: MaterialRegion
    side: int
    source: int
    block: Block
    utilization: float


def explain_node(
    study: Study,
    by_region: dict[str, dict[str, LimitEvaluation]],
    name: str,
    node: int,
    stored: dict[str, Any],
) -> Explanation:
    """`stored` holds the result's values at the node. An explanation of another number is refused."""
    from ..study.paths import bisector_at  # late, since it needs SciPy

    sides = np.flatnonzero((study.geometry.node_of == node) & study.wanted).tolist()
    candidates = [
        _assessed(study, region, by_region[region.name], name, side)
        for region in study.regions
        for side in sides
        if region.members[side]
    ]
    heights = np.array([each.utilization for each in candidates] or [np.nan])
    worst = int(np.argsort(heights, kind="stable")[-1])  # NaN comes last, as the worst
    # Another processor rounds otherwise, and its search may then end elsewhere within the tolerance.
    if not np.isclose(heights[worst], stored["utilization"], study.options.tolerance, 1e-12, equal_nan=True):
        raise InputError(
            f"at node {study.model.node_labels[node]} it holds {stored['utilization']:.6g} for {name}, "
            f"but its inputs give {heights[worst]:.6g}. It was edited, or another release wrote it. "
            "Run the job again."
        )
    explanation = Explanation(
        criterion=name,
        node=node,
        utilization=float(stored["utilization"]),
        flags=Flag(int(stored["flags"])),
        quoted={key: float(stored[key]) for key in QUOTED if key in stored},
    )
    if np.isnan(heights[worst]):
        return explanation
    chosen = candidates[worst]
    remarks = _remarks(study, chosen)
    if len(candidates) > 1:
        rivals = "; ".join(f"{_rival(study, each)} gives {each.utilization:#.4g}" for each in candidates)
        remarks.append(f"The node has several results, and takes the worst: {rivals}.")
    if f"{chosen.utilization:.4g}" != f"{explanation.utilization:.4g}":
        remarks.append("The last digits below differ from those stored, by less than the search's tolerance.")
    return replace(
        explanation,
        remarks=remarks,
        working=_working(by_region[chosen.region.name][name], chosen),
        bisector=bisector_at(study, chosen.region, chosen.source),
    )


def _assessed(
    study: Study, region: MaterialRegion, evaluations: dict[str, LimitEvaluation], name: str, side: int
) -> _Candidate:
    loading, sides = loading_for(study, region, list(evaluations.values())), np.array([side])
    own = loading.block(sides)
    sources = region.sources(sides) if np.isfinite(own.histories.stress).all() else sides
    # A node takes its source's stress, but meets its own defect.
    block = loading.block(sources)._replace(limit_scale=own.limit_scale)
    return _Candidate(region, side, int(sources[0]), block, float(evaluations[name](block)["severity"][0]))


def _working(evaluation: LimitEvaluation, chosen: _Candidate) -> Working:
    applied, block, divisors = evaluation.unscaled(chosen.block)
    divisor, at_limit = 1.0 if divisors is None else float(divisors[0]), None
    if 0 < chosen.utilization < np.inf:
        factor = np.array([1 / chosen.utilization])
        scaled = block.histories.transformed(factor, (1 - factor)[:, None] * applied.held(block))
        at_limit = AtLimit(float(factor[0]), applied.criterion.measure(scaled, applied.options))
    # The run may have left out rows of a long load table. The pictures show them all.
    every_row = chosen.region.averaged_loading.block(np.array([chosen.source]))
    return Working(
        criterion=applied.criterion,
        options=applied.options,
        material=chosen.region.material,
        history=every_row.histories.expanded()[0] / divisor,
        divisor=divisor,
        measured=applied.measured(block),
        utilization=chosen.utilization,
        limit=at_limit,
    )


def _rival(study: Study, candidate: _Candidate) -> str:
    node_of, words = study.geometry.node_of, []
    sides = np.flatnonzero(node_of == node_of[candidate.side]).tolist()
    if len(sides) > 1:
        words.append(f"side {sides.index(candidate.side) + 1}")
    if len(study.regions) > 1:
        words.append("the rest" if candidate.region.name == REST else candidate.region.name)
    return " in ".join(words)


def _remarks(study: Study, chosen: _Candidate) -> list[str]:
    loading, averaged = chosen.region.loading, chosen.region.averaged
    history = f"History: {loading.steps} instants"
    if loading.loads is not None:
        history += f", superposed from {loading.stress.shape[1]} unit load cases"
    if loading.static is not None:
        history += ", with the static case added to each"
    remarks = [f"Material: {describe(chosen.region.material)}.", f"{history}."]
    if chosen.source != chosen.side:
        label = study.geometry.labels[chosen.source]
        remarks.append(
            f"The node is within the critical distance of surface node {label}, and takes its stress."
        )
    if averaged and (spans := averaged.spans_at(chosen.source)):
        how = "averaged over" if study.options.tcd == "line" else "read at"
        lengths = [f"{name} = {length:g} mm" for name, length in spans.items()]
        second = "the torsion cases" if averaged.modes else "the shear along the notch root"
        remarks.append(f"The stress is {how} a depth of {f'; for {second}, of '.join(lengths)}.")
    elif averaged:
        remarks.append("No critical-distance path serves this node, so the stress is its own.")
    if chosen.block.limit_scale is not None:
        remarks.append(
            f"Its defect size and hardness multiply the limits by {chosen.block.limit_scale[0]:.4g}."
        )
    return remarks
