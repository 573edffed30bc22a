"""Without `hold`, the safety factor multiplies the static case too."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ..evidence import Evidence

_SAME = 0.005


def check(evidence: Evidence) -> Iterator[Doubt]:
    if evidence.study.static is None or evidence.options.hold or not evidence.level.any():
        return
    node = evidence.worst(evidence.judged)
    shown = evidence.worst_map_at(node)
    if "safety_factor" not in shown.fields:
        return
    maps = evidence.assess_again(np.arange(len(evidence.judged)) == node, hold="static")
    held = next(each for each in maps if each.name == shown.name)
    if np.isclose(held.values[node], shown.values[node], _SAME) and held.values[node] <= evidence.limit:
        return
    yield evidence.remark(
        "preload",
        f"The safety factor of {shown.fields['safety_factor'][node]:#.3g} at {evidence.place(node)} "
        "multiplies the "
        f"static case too. With --hold static it is {held.fields['safety_factor'][node]:#.3g} there.",
        node,
        could_hide_failure=bool(shown.values[node] <= evidence.limit < held.values[node]),
    )
