"""What a run comes to, and every reason to read on."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..life.damage_result import DamageResult
from ..model import Model
from ..result import Flag
from .explanation import node_name
from .job_report import passes
from .maps import Map


class Conclusion(NamedTuple):
    kind: str
    """Either "passed", "doubtful" or "failed"."""
    headline: str
    reasons: list[str]


def worst_first(maps: list[Map]) -> list[Map]:
    return sorted(maps, key=lambda each: -np.nan_to_num(each.peak, nan=-1))


def conclusion_of(model: Model, maps: list[Map], record: Mapping[str, Any]) -> Conclusion:
    worst, limit = worst_first(maps)[0], record["job"]["fail_above"]
    is_damage = worst.quantity == "damage"
    doubts = list(_doubts(maps, record))
    reasons = [*_findings(model, worst, maps), *doubts]
    is_allowed = limit is None or all(passes(each.result, each.values, limit) for each in maps)
    if limit is not None:
        reasons.append(
            f"The job's own limit, fail_above = {limit:g}, is {'met' if is_allowed else 'not met'}."
        )
    if worst.peak > 1 or (is_damage and worst.peak == 1):
        return Conclusion(
            "failed", "The life is used up" if is_damage else "The fatigue limit is exceeded", reasons
        )
    if any(_large_pores(each) for each in maps):
        return Conclusion("failed", "Pores are larger than the stress allows", reasons)
    if np.isnan(worst.peak) or not all(passes(each.result, each.values, 1) for each in maps):
        return Conclusion("doubtful", "No verdict: some results are missing", reasons)
    headline = "The life is not used up" if is_damage else "Below the fatigue limit"
    if not is_allowed:
        return Conclusion("failed", f"{headline}, but over the job's own limit", reasons)
    return (
        Conclusion("doubtful", f"{headline}, with reservations", reasons)
        if doubts
        else Conclusion("passed", headline, reasons)
    )


def _large_pores(shown: Map) -> int:
    pores = getattr(shown.result, "pores", None)
    return 0 if pores is None else int(np.count_nonzero(pores.danger > 1))


def _findings(model: Model, worst: Map, maps: list[Map]) -> Iterator[str]:
    if worst.spots:
        place = f"at {node_name(model, worst.spots[0])}, by {worst.name}"
        if isinstance(worst.result, DamageResult):
            repeats = worst.result.settings["repeats"]
            margin = f"after {repeats:g} repeat{'s' * (repeats != 1)}"
        else:
            held = f", with the {hold} stress held" if (hold := worst.result.settings["hold"]) else ""
            margin = f"a safety factor of {1 / worst.peak:#.4g}{held}"
        yield f"The greatest {worst.quantity} is {worst.peak:#.4g}, {margin}, {place}."
    if over := [f"{count} by {each.name}" for each in maps if (count := np.count_nonzero(each.values > 1))]:
        yield f"Nodes above 1, of {len(worst.values)}: {', '.join(over)}."
    if large := max(map(_large_pores, maps)):
        yield f"Pores that are too large: {large}."


def _doubts(maps: list[Map], record: Mapping[str, Any]) -> Iterator[str]:
    for flag, what in {
        Flag.INVALID_STRESS: "have no valid stress",
        Flag.NOT_ASSESSED: "were not assessed",
    }.items():
        if count := max(each.flag_counts.get(flag, 0) for each in maps):
            yield f"{count} of {len(maps[0].values)} nodes {what}."
    for each in maps:
        if each.peak == 0:
            yield f"The {each.quantity} by {each.name} is 0 everywhere. Check the loads."
        if count := int(np.count_nonzero(each.flagged)):
            highest = each.values[each.flagged].max()
            yield f"{each.name} flags {count} of the nodes, with a {each.quantity} up to {highest:#.3g}."
    if count := len(set(record["warnings"])):
        yield f"The run gave {count} warning{'s' * (count > 1)}."
