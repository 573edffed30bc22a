"""A method that counts one stress on each plane is blind to what another does out of phase with it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...errors import Doubt, InputError
from ...result import MEANINGS, Flag
from ..evidence import Evidence

_BLIND = ("tension", "shear", "strain_life")
_ASKED = ("findley", "modified_swt")
_MOST_HIDDEN = 1.45
"""In stress, under a path as wide as it is long. On published limits of steel these methods miss up to 28
%.
"""
_LEAST_WIDTH = 0.1
_LOOKED_AT = 50


def check(evidence: Evidence) -> Iterator[Doubt]:
    names = [shown.name for shown in evidence.maps if "load_factor" in shown.fields]
    if not set(names) & set(_BLIND) or set(names) & set(_ASKED) or evidence.is_over_limit:
        return
    level = evidence.load_level
    suspects = np.zeros(len(level), bool)
    for node in np.argsort(-level, kind="stable")[
        : min(_LOOKED_AT, np.count_nonzero(level * _MOST_HIDDEN > 1))
    ]:
        width = _width(evidence.history_at(node))
        # Shear of half the normal stress is as harmful as any.
        suspects[node] = (
            width > _LEAST_WIDTH and level[node] * np.interp(width, [0, 0.5], [1, _MOST_HIDDEN]) > 1
        )
    cause = f"the stress is so far out of proportion that {' and '.join(names)} may miss part of it"
    cure, opinions = "Give the card both S-N curves, and count by findley or modified_swt.", []
    for name in _ASKED if suspects.any() else ():
        with suppress(InputError):  # the card does not serve this method
            opinions += evidence.assess_again(suspects, damage=[name], mean_stress_rule=None)
    if opinions:
        suspects &= np.max([each.values for each in opinions], axis=0) > evidence.limit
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


def _width(history: np.ndarray) -> float:
    """Of the path of the stress, as a share of its length. It is 0 for a proportional load."""
    changes = (history - history.mean(axis=0)) * np.sqrt([1, 1, 1, 2, 2, 2])
    axes = np.linalg.eigh(changes.T @ changes)[1]
    *others, length = np.ptp(changes @ axes, axis=0)
    return max(others) / length if length else 0.0
