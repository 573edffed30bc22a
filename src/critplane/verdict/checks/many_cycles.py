"""A life by a criterion takes the whole history for one cycle, however many it holds."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ...lives.counting import rainflow
from ..evidence import Evidence

_SLOPE = 8  # of life against stress, to weigh the lesser cycles
_MORE_THAN_ONE = 1.5


def check(evidence: Evidence) -> Iterator[Doubt]:
    if not evidence.options.wants_life or not evidence.level.any():
        return
    node = evidence.worst(evidence.judged)
    history = evidence.history_at(node) * np.sqrt([1, 1, 1, 2, 2, 2])  # so that no frame is favoured
    history = history - history.mean(axis=0)
    ranges = rainflow(history @ np.linalg.eigh(history.T @ history)[1][:, -1], repeating=True).range
    if not len(ranges) or (cycles := float(((ranges / ranges.max()) ** _SLOPE).sum())) < _MORE_THAN_ONE:
        return
    damage = evidence.worst_map_at(node).fields.get("damage")
    yield evidence.remark(
        "many_cycles",
        f"At {evidence.place(node)} the history is as damaging as about {cycles:.0f} of its largest cycle, "
        "but life "
        "and cycles take it for one. Count the cycles with --damage.",
        node,
        could_hide_failure=damage is not None and bool(cycles * damage[node] > 1),
    )
