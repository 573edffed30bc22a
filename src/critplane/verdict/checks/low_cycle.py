"""S-N curves from elastic stress do not hold for the few largest cycles of a short life."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ...result import MEANINGS, Flag
from ..evidence import Evidence

_COULD_REACH_LIMIT = 0.1  # of the limit, for a life may be wrong by so much there


def check(evidence: Evidence) -> Iterator[Doubt]:
    for shown in evidence.maps:
        flagged = evidence.judged & (shown.flags & Flag.LOW_CYCLE_LIFE != 0)
        if flagged.any():
            node = evidence.worst(flagged, shown.values)
            is_near = bool(shown.values[node] > _COULD_REACH_LIMIT * evidence.limit)
            count, where = np.count_nonzero(flagged), evidence.place(node)
            if count > 1:
                where = f"{count} nodes, such as {where}"
            yield evidence.remark(
                "low_cycle",
                f"At {where}, {MEANINGS[Flag.LOW_CYCLE_LIFE]}. Count them with --damage strain_life, or for "
                "gray iron downing.",
                node,
                could_hide_failure=is_near and not evidence.is_over_limit,
            )
            return
