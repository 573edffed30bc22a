"""Most criteria take their mean-stress effect from the reversed limits, whatever the card has measured."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...criteria.choosing import criteria_named
from ...errors import Doubt
from ...loading.extremes import means_and_amplitudes
from ...loading.sinusoid import sinusoid
from ...material import Material, called
from ...material.mean_stress import stated_pulsating_limit
from ...model import AS_MATRIX
from ...result import FatigueMap
from ..evidence import Evidence

_AGREES = 0.02
_MOST_MEAN = 3  # amplitudes, which is R = 0.5. Beyond it the FKM guideline sees no more effect.


class _Tested(NamedTuple):
    """Two limits of the card under one kind of load."""

    name: str
    component: str
    reversed: float
    pulsating: float


def check(evidence: Evidence) -> Iterator[Doubt]:
    for region in evidence.study.regions:
        card, nodes = region.material, evidence.study.geometry.at_nodes(region.members) & evidence.judged
        if not nodes.any():
            continue
        for tested in _tested_limits(card):
            for shown in evidence.maps:
                yield from _compare(evidence, nodes, shown, card, tested)


def _tested_limits(card: Material) -> Iterator[_Tested]:
    if card.axial_limit and (pulsating := stated_pulsating_limit(card)):
        yield _Tested("pulsating limit", "xx", card.axial_limit, pulsating)
    if card.torsion_limit and card.pulsating_torsion_limit:
        yield _Tested("pulsating torsion limit", "xy", card.torsion_limit, card.pulsating_torsion_limit)


def _compare(
    evidence: Evidence, nodes: np.ndarray, shown: FatigueMap, card: Material, tested: _Tested
) -> Iterator[Doubt]:
    utilization = _at_pulsating_limit(evidence, shown, card, tested)
    if not utilization or abs(utilization - 1) <= _AGREES:
        return
    error = 1 / utilization - 1
    message = (
        f"{shown.name} ignores the {tested.name} of {called(card)}, {tested.pulsating:.4g} MPa. "
        f"It puts it at {tested.pulsating / utilization:.4g} MPa, "
        f"which is {100 * abs(error):.0f} % too {'high' if error > 0 else 'low'}."
    )

    def hidden(mean_share: np.ndarray | float) -> np.ndarray | float:
        """The card's straight line in Haigh's diagram, against the criterion's."""
        ratio = tested.reversed / tested.pulsating
        return (1 + (ratio - 1) * mean_share) / (1 + max(ratio * utilization - 1, 0) * mean_share)

    suspects = nodes & (evidence.load_level * hidden(_MOST_MEAN) > 1) & (not evidence.is_over_limit)
    shares = evidence.measured_in_parts(suspects, partial(_mean_shares, component=tested.component))
    level = evidence.load_level * hidden(shares)
    node, is_doubt = evidence.worst(nodes, level), error > 0 and bool((level[suspects] > 1).any())
    if is_doubt:
        message += f" Allow for that at {evidence.place(node)}, with {evidence.value_at(node)}."
    if "utilization" in shown.fields:
        message += " The criteria auto, caim and liu_zenner follow the card."
    yield evidence.remark("mean_stress", message, node if is_doubt else None, could_hide_failure=is_doubt)


def _at_pulsating_limit(evidence: Evidence, shown: FatigueMap, card: Material, tested: _Tested) -> float:
    """The utilization there. For a damage method, it is relative to that at the reversed limit."""
    amplitude = {tested.component: tested.pulsating}
    load = sinusoid(amplitude, mean=amplitude)
    if "utilization" in shown.fields:
        kind = next(each for each in criteria_named(evidence.options.criterion) if each.name == shown.name)
        return float(evidence.assess_load(load, card, criterion=[kind]).values[0])
    keys = {"damage": [shown.name], "mean_stress_rule": evidence.options.mean_stress_rule}
    at_limit = evidence.assess_load(sinusoid({tested.component: tested.reversed}), card, **keys).values[0]
    if not 0 < at_limit < 1:
        return 1.0
    return float(1 / evidence.assess_load(load, card, repeats=1 / at_limit, **keys).fields["load_factor"][0])


def _mean_shares(histories: np.ndarray, component: str) -> np.ndarray:
    """The tensile mean stress over the amplitude. For torsion, only as far as compression lies across it."""
    means, amplitudes = (np.linalg.eigvalsh(each[:, AS_MATRIX]) for each in means_and_amplitudes(histories))
    mean = means[:, -1] if component == "xx" else np.minimum(means[:, -1], -means[:, 0])
    amplitude = np.abs(amplitudes).max(axis=1)
    return np.clip(mean / np.where(amplitude, amplitude, np.inf), 0, _MOST_MEAN)
