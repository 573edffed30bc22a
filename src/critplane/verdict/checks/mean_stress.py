"""Most criteria take their mean-stress effect from the reversed limits, whatever the card has measured."""

from collections.abc import Iterator

import numpy as np

from ...criteria.choosing import criteria_named
from ...errors import Doubt
from ...loading.sinusoid import sinusoid
from ...material import Material, called
from ...material.mean_stress import stated_pulsating_limit
from ...model import AS_MATRIX, TWICE_SHEAR
from ...result import FatigueMap
from ..evidence import Evidence

_AGREES = 0.02


def check(evidence: Evidence) -> Iterator[Doubt]:
    for region in evidence.study.regions:
        card, nodes = region.material, evidence.study.geometry.at_nodes(region.members) & evidence.judged
        if not ((pulsating := stated_pulsating_limit(card)) and card.axial_limit and nodes.any()):
            continue
        for shown in evidence.maps:
            utilization = _at_pulsating_limit(evidence, shown, card, pulsating)
            if not utilization or abs(utilization - 1) <= _AGREES:
                continue
            error = 1 / utilization - 1
            message = (
                f"{shown.name} ignores the pulsating limit of {called(card)}, {pulsating:.4g} MPa. "
                f"It puts it at {pulsating / utilization:.4g} MPa, "
                f"which is {100 * abs(error):.0f} % too {'high' if error > 0 else 'low'}."
            )
            suspects = nodes & (evidence.load_level * (1 + error) > 1) & (not evidence.is_over_limit)
            level = evidence.load_level * (1 + error * evidence.measured(suspects, _tensile_mean_shares))
            node, is_doubt = evidence.worst(nodes, level), bool((level[suspects] > 1).any())
            if is_doubt:
                message += f" Allow for that at {evidence.place(node)}, with {evidence.value_at(node)}."
            if "utilization" in shown.fields:
                message += " The criteria auto, caim and liu_zenner follow the card."
            yield evidence.remark(
                "mean_stress", message, node if is_doubt else None, could_hide_failure=is_doubt
            )


def _at_pulsating_limit(evidence: Evidence, shown: FatigueMap, card: Material, pulsating: float) -> float:
    """The utilization there. For a damage method, it is relative to that at the reversed limit."""
    load = sinusoid({"xx": pulsating}, mean={"xx": pulsating})
    if "utilization" in shown.fields:
        kind = next(each for each in criteria_named(evidence.options.criterion) if each.name == shown.name)
        return float(evidence.assess_load(load, card, criterion=[kind]).values[0])
    assert card.axial_limit
    keys = {"damage": [shown.name], "mean_stress_rule": evidence.options.mean_stress_rule}
    at_limit = evidence.assess_load(sinusoid({"xx": card.axial_limit}), card, **keys).values[0]
    if not 0 < at_limit < 1:
        return 1.0
    return float(1 / evidence.assess_load(load, card, repeats=1 / at_limit, **keys).fields["load_factor"][0])


def _tensile_mean_shares(histories: np.ndarray) -> np.ndarray:
    """The greatest principal mean stress over the amplitude, from 0 to 1."""
    # The mean lies midway between the extremes, however long the load rests at one of them.
    one = _farthest(histories, histories.mean(axis=1))
    means = (one + _farthest(histories, one)) / 2
    amplitudes = np.abs(np.linalg.eigvalsh((one - means)[:, AS_MATRIX])).max(axis=1)
    return np.clip(
        np.linalg.eigvalsh(means[:, AS_MATRIX])[:, -1] / np.where(amplitudes, amplitudes, np.inf), 0, 1
    )


def _farthest(histories: np.ndarray, origins: np.ndarray) -> np.ndarray:
    steps = ((histories - origins[:, None]) ** 2 @ TWICE_SHEAR).argmax(axis=1)
    return histories[np.arange(len(histories)), steps]
