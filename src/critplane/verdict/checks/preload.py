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
    # Both ways agree on which nodes exceed 1, but not on those that exceed a lower limit.
    suspects = evidence.only(node)
    if evidence.limit < 1 and not evidence.is_over_limit:
        suspects |= evidence.is_highly_stressed
    held = next(each for each in evidence.assess_again(suspects, hold="static") if each.name == shown.name)
    if (held.values > evidence.limit).any():
        node = evidence.worst(suspects, held.values)
    if np.isclose(held.values[node], shown.values[node], _SAME) and held.values[node] <= evidence.limit:
        return
    yield evidence.remark(
        "preload",
        f"The safety factor of {shown.fields['safety_factor'][node]:#.3g} at {evidence.place(node)} "
        "multiplies the static case too. With --hold static it is "
        f"{held.fields['safety_factor'][node]:#.3g} there.",
        node,
        could_hide_failure=bool(shown.values[node] <= evidence.limit < held.values[node]),
    )
