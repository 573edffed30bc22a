"""A life by a criterion takes the whole history for one cycle, however many it holds."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ...lives.counting import rainflow
from ...model import TWICE_SHEAR
from ..evidence import Evidence

_SLOPE = 8  # of life against stress, to weigh the lesser cycles
_MORE_THAN_ONE = 1.5


def check(evidence: Evidence) -> Iterator[Doubt]:
    if not evidence.options.wants_life or not evidence.level.any():
        return
    node = evidence.worst(evidence.judged)
    cycles = evidence.measured(evidence.only(node), _equivalent_cycles, every_row=True)
    damage = np.fmax.reduce([shown.fields.get("damage", np.zeros(len(cycles))) for shown in evidence.maps])
    if not (cycles[node] >= _MORE_THAN_ONE and cycles[node] * damage[node] > 1):
        suspects = evidence.judged & (damage <= 1) & (damage * evidence.study.loading.steps / 2 > 1)
        cycles = np.maximum(cycles, evidence.measured(suspects, _equivalent_cycles, every_row=True))
    with np.errstate(invalid="ignore"):
        counted = np.where(cycles >= _MORE_THAN_ONE, cycles * damage, 0)
    if (counted > 1).any():
        node = evidence.worst(counted > 1, counted)
    if cycles[node] >= _MORE_THAN_ONE:
        yield evidence.remark(
            "many_cycles",
            f"At {evidence.place(node)} the history is as damaging as about {cycles[node]:.0f} of its "
            "largest cycle, but life and cycles take it for one. Count the cycles with --damage.",
            node,
            could_hide_failure=bool(counted[node] > 1),
        )


def _equivalent_cycles(histories: np.ndarray) -> np.ndarray:
    """How many of its largest cycle each is worth: along its path's main direction, or its most travelled."""
    cycles = np.zeros(len(histories))
    for row, history in enumerate(histories * np.sqrt(TWICE_SHEAR)):  # so that no frame is favoured
        ranges = [
            rainflow(history @ np.linalg.eigh(changes.T @ changes)[1][:, -1], repeating=True).range
            for changes in (history - history.mean(axis=0), history - np.roll(history, 1, axis=0))
        ]
        largest = np.concatenate(ranges).max(initial=0)
        cycles[row] = max(((each / largest) ** _SLOPE).sum() for each in ranges)
    return cycles
