"""From the findings of a run to its verdict."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..assessments.assessment import Findings
from ..errors import Doubt
from ..study.study import Study
from .checks import CHECKS
from .evidence import Evidence
from .listing import count_what_could_be_listed, hot_spots
from .outcome import STATIC_STRENGTH, Note, Outcome, Verdict
from .places import node_name


def judge(study: Study, findings: Findings, doubts_of_input: list[Doubt]) -> Outcome:
    evidence = Evidence(study, findings)
    count_what_could_be_listed(evidence)
    remarks = [remark for check in CHECKS for remark in check(evidence)]
    doubts = [each for each in dict.fromkeys([*doubts_of_input, *remarks]) if not isinstance(each, Note)]
    failures = list(_failures(evidence))
    word, headline = "pass", evidence.maps[0].headlines[0]
    if failures:
        is_over = any((shown.values[evidence.judged] > 1).any() for shown in evidence.maps)
        word, headline = "fail", evidence.maps[0].headlines[1] if is_over else "The part is not shown to hold"
    elif doubts:
        word, headline = "doubtful", f"{headline}, but a failure may be hidden"
    verdict = Verdict(
        word=word,
        headline=headline,
        reasons=failures or [_greatest(evidence)],
        doubts=doubts,
        notes=[each for each in remarks if isinstance(each, Note)],
        over_own_limit=list(_over_own_limit(evidence)),
    )
    results = {
        name: replace(result, verdict=verdict.word, doubts=tuple(doubts), notes=tuple(verdict.notes))
        for name, result in findings.results.items()
    }
    return Outcome(study.model, results, evidence.maps, study.excluded, verdict, partial(hot_spots, evidence))


def _failures(evidence: Evidence) -> Iterator[str]:
    judged = evidence.judged
    if evidence.is_over_limit:
        yield _greatest(evidence)
    if (broken := _beyond_static_strength(evidence)).any():
        assert evidence.static_utilization is not None
        node = evidence.worst(broken, evidence.static_utilization)
        stress = max(evidence.peaks.principal[node], evidence.peaks.mises[node])
        yield (
            f"The static strength is exceeded{_at(evidence, node)}: "
            f"the stress reaches {stress:.4g} MPa, and the "
            f"static utilization {evidence.static_utilization[node]:#.3g}."
        )
    if unknown := max(np.count_nonzero(judged & np.isnan(shown.values)) for shown in evidence.maps):
        yield f"{unknown} of the {judged.sum()} nodes have no valid stress, so they cannot be shown to hold."
    elif not judged.any():
        yield "No node was judged."
    for shown in evidence.maps:
        used_life = shown.fields.get("damage", shown.values)
        if used_life is not shown.values and (used_life[judged] > evidence.limit).any():
            node = evidence.worst(judged, used_life)
            yield f"The damage by {shown.name} reaches {used_life[node]:.4g}{_at(evidence, node)}."
        if shown.pores and (large := np.count_nonzero(shown.pores.danger > evidence.limit)):
            yield f"By {shown.name}, {large} of the pores are larger than the stress allows."
    if (pores := evidence.maps[0].pores) and (outside := np.count_nonzero(pores.location == "outside")):
        yield f"{outside} of the pores lie outside the mesh, so they cannot be shown to be harmless."


def _greatest(evidence: Evidence) -> str:
    node = evidence.worst(evidence.judged)
    shown = evidence.worst_map_at(node)
    text = (
        f"The greatest {shown.quantity} is {shown.values[node]:#.4g}, by {shown.name}{_at(evidence, node)}."
    )
    if (
        "load_factor" in shown.fields
        and shown.values[node]
        and np.isfinite(shown.fields["load_factor"][node])
    ):
        text += f" Its load factor is {shown.fields['load_factor'][node]:#.3g}."
    if evidence.limit < 1:
        text += f" The job's own limit is {evidence.limit:g}."
    return text


def _at(evidence: Evidence, node: int) -> str:
    return f" at {node_name(evidence.model, node)}" if len(evidence.judged) > 1 else ""


def _beyond_static_strength(evidence: Evidence) -> np.ndarray:
    if evidence.static_utilization is None:
        return np.zeros(len(evidence.judged), bool)
    return evidence.judged & (evidence.static_utilization > 1)


def _over_own_limit(evidence: Evidence) -> Iterator[str]:
    limit = evidence.options.own_limit
    if limit is None:
        return
    for shown in evidence.maps:
        pores = shown.pores
        has_large_pore = pores and ((pores.danger > limit) | (pores.location == "outside")).any()
        if has_large_pore or not (shown.values[evidence.judged] <= limit).all():
            yield shown.name
    if _beyond_static_strength(evidence).any():
        yield STATIC_STRENGTH
