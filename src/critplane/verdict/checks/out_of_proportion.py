"""A method that counts one stress on each plane is blind to what another does out of phase with it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...errors import Doubt, InputError
from ...model import TWICE_SHEAR
from ...result import MEANINGS, FatigueMap, Flag
from ..evidence import Evidence

_BLIND = ("tension", "shear", "strain_life")
_ASKED = ("findley", "modified_swt")
_MOST_HIDDEN = 1.45
"""In stress, under a path as wide as it is long. These methods miss published limits by up to 28 %."""
_LEAST_WIDTH = 0.1
_ASKED_FIRST = 50


def check(evidence: Evidence) -> Iterator[Doubt]:
    names = [shown.name for shown in evidence.maps if "load_factor" in shown.fields]
    if not set(names) & set(_BLIND) or set(names) & set(_ASKED) or evidence.is_over_limit:
        return
    level = evidence.load_level
    widths = evidence.measured_in_parts(level * _MOST_HIDDEN > 1, _widths)
    # Shear of half the normal stress is as harmful as any.
    could_be = level * np.interp(widths, [0, 0.5], [1, _MOST_HIDDEN])
    suspects = (widths > _LEAST_WIDTH) & (could_be > 1)
    cause = f"the stress is so far out of proportion that {' and '.join(names)} may miss part of it"
    cure = "Give the card both S-N curves, and count by findley or modified_swt."
    # Asking is slow, and one node that fails is enough.
    likeliest = suspects & (could_be >= np.sort(could_be[suspects])[-_ASKED_FIRST:].min(initial=np.inf))
    for asked in (likeliest, suspects & ~likeliest):
        opinions, suspects = _opinions(evidence, asked), asked
        if opinions:
            suspects = asked & (np.max([each.values for each in opinions], axis=0) > evidence.limit)
        if suspects.any():
            break
    if suspects.any():
        node = evidence.worst(suspects, level)
        if opinions:
            others = " and ".join(f"{each.name} gives {each.values[node]:#.3g}" for each in opinions)
            cure = f"There {others}. Count by those too, and judge by the worse."
    else:
        is_flagged = np.any([shown.flags & Flag.OUT_OF_PROPORTION for shown in evidence.maps], axis=0)
        if not (suspects := is_flagged & (level * _MOST_HIDDEN > 1)).any():
            return
        node, cause = evidence.worst(suspects, level), MEANINGS[Flag.OUT_OF_PROPORTION]
        cure = "Check it by an elastic-plastic analysis."
    message = f"At {evidence.place(node)}, with {evidence.value_at(node)}, {cause}. {cure}"
    yield evidence.remark("out_of_proportion", message, node, could_hide_failure=True)


def _opinions(evidence: Evidence, nodes: np.ndarray) -> list[FatigueMap]:
    opinions = []
    for name in _ASKED if nodes.any() else ():
        with suppress(InputError):  # the card does not serve this method
            opinions += evidence.assess_again(nodes, damage=[name], mean_stress_rule=None)
    return opinions


def _widths(histories: np.ndarray) -> np.ndarray:
    """Of each path of the stress, as a share of its length. It is 0 for a proportional load."""
    changes = (histories - histories.mean(axis=1, keepdims=True)) * np.sqrt(TWICE_SHEAR)
    axes = np.linalg.eigh(changes.swapaxes(1, 2) @ changes)[1]
    extents = np.ptp(changes @ axes, axis=1)
    return extents[:, :-1].max(axis=1) / np.where(extents[:, -1], extents[:, -1], np.inf)
