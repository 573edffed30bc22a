"""Assessing one node again, by the run's own steps, and keeping all that lies on the way."""

from collections.abc import Mapping, Sequence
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
from .assessment import Evaluation, loading_for
from .limit_evaluation import LimitEvaluation


class AssessedSide(NamedTuple):
    """One side of a node, in one material."""

    region: MaterialRegion
    side: int
    source: int
    block: Block
    value: float


def traced(
    study: Study,
    by_region: Mapping[str, Sequence[Evaluation]],
    name: str,
    node: int,
    stored: dict[str, Any],
    quantity: str,
    exponent: float = 1,
) -> tuple[Explanation, AssessedSide | None]:
    """An explanation without its working, and the side that gives the node's result, if it has one.

    `stored` holds the result's values at the node. An explanation of another number is refused.
    """
    sides = np.flatnonzero((study.geometry.node_of == node) & study.wanted).tolist()
    candidates = [
        _assessed(study, region, by_region[region.name], name, side, exponent)
        for region in study.regions
        for side in sides
        if region.members[side]
    ]
    heights = np.array([each.value for each in candidates] or [np.nan])
    worst = int(np.argsort(heights, kind="stable")[-1])  # NaN comes last, as the worst
    flags = Flag(int(stored["flags"]))
    value = float(heights[worst] if Flag.SCREENED in flags else stored[quantity])
    # Another processor rounds otherwise, and its search may then end elsewhere within the tolerance.
    if not np.isclose(
        heights[worst],
        value,
        exponent * study.options.tolerance,
        1e-12 * study.options.repeats,
        equal_nan=True,
    ):
        raise InputError(
            f"at node {study.model.node_labels[node]} it holds {value:.6g} for {name}, "
            f"but its inputs give {heights[worst]:.6g}. It was edited, or another release wrote it. "
            "Run the job again."
        )
    quoted = {key: float(stored[key]) for key in QUOTED if key in stored and key != quantity}
    explanation = Explanation(
        criterion=name, node=node, quantity=quantity, value=value, flags=flags & ~Flag.SCREENED, quoted=quoted
    )
    if np.isnan(heights[worst]):
        return explanation, None
    chosen = candidates[worst]
    remarks = _remarks(study, chosen)
    if len(candidates) > 1:
        rivals = "; ".join(f"{_rival(study, each)} gives {each.value:#.4g}" for each in candidates)
        remarks.append(f"The node has several results, and takes the worst: {rivals}.")
    if Flag.SCREENED in flags:
        remarks.append(f"The map holds an upper bound of {stored[quantity]:.4g}. Here it is counted in full.")
    elif f"{chosen.value:.4g}" != f"{value:.4g}":
        remarks.append("The last digits below differ from those stored, by less than the search's tolerance.")
    return replace(explanation, remarks=remarks), chosen


def explain_node(
    study: Study,
    by_region: dict[str, dict[str, LimitEvaluation]],
    name: str,
    node: int,
    stored: dict[str, Any],
) -> Explanation:
    from ..study.paths import bisector_at  # late, since it needs SciPy

    evaluations = {region: list(each.values()) for region, each in by_region.items()}
    explanation, chosen = traced(study, evaluations, name, node, stored, "utilization")
    if chosen is None:
        return explanation
    evaluation = by_region[chosen.region.name][name]
    if evaluation.choice.reason:
        explanation.remarks.append(
            f"Criterion: {evaluation.choice.kind.name}, since {evaluation.choice.reason}."
        )
    bisector = bisector_at(study, chosen.region, chosen.source)
    return replace(explanation, working=_working(evaluation, chosen), bisector=bisector)


def _assessed(
    study: Study,
    region: MaterialRegion,
    evaluations: Sequence[Evaluation],
    name: str,
    side: int,
    exponent: float,
) -> AssessedSide:
    loading, sides = loading_for(study, region, evaluations), np.array([side])
    own = loading.block(sides)
    sources = region.sources(sides) if np.isfinite(own.histories.stress).all() else sides
    # A node takes its source's stress, but meets its own defect.
    block = loading.block(sources)._replace(limit_scale=own.limit_scale)
    evaluate = next(each for each in evaluations if each.name == name)
    return AssessedSide(
        region, side, int(sources[0]), block, float(evaluate(block)["severity"][0] ** exponent)
    )


def _working(evaluation: LimitEvaluation, chosen: AssessedSide) -> Working:
    applied, block, divisors = evaluation.unscaled(chosen.block)
    divisor, at_limit = 1.0 if divisors is None else float(divisors[0]), None
    if 0 < chosen.value < np.inf:
        factor = np.array([1 / chosen.value])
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
        limit_scale=1.0 if chosen.block.limit_scale is None else float(chosen.block.limit_scale[0]),
        measured=applied.measured(block),
        utilization=chosen.value,
        limit=at_limit,
    )


def _rival(study: Study, candidate: AssessedSide) -> str:
    node_of, words = study.geometry.node_of, []
    sides = np.flatnonzero(node_of == node_of[candidate.side]).tolist()
    if len(sides) > 1:
        words.append(f"side {sides.index(candidate.side) + 1}")
    if len(study.regions) > 1:
        words.append("the rest" if candidate.region.name == REST else candidate.region.name)
    return " in ".join(words)


def _remarks(study: Study, chosen: AssessedSide) -> list[str]:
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
    product = chosen.region.strength_factor[chosen.side]
    if factors := [f"{name} {values[chosen.side]:.3f}" for name, values in chosen.region.factors.items()]:
        remarks.append(f"Its strength factors multiply the limits by {product:.4g}: {', '.join(factors)}.")
    if study.options.has_defect_field and chosen.block.limit_scale is not None:
        scale = chosen.block.limit_scale[0] / product
        remarks.append(f"Its defect size and hardness multiply the limits by {scale:.4g}.")
    return remarks
