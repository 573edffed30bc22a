"""A history in which nothing alternates says nothing about fatigue."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt, warn
from ...loading.extremes import amplitudes
from ..evidence import Evidence

_IDLE = 1e-4  # of the greatest stress


def check(evidence: Evidence) -> Iterator[Doubt]:
    loading = evidence.study.loading
    if loading.loads is not None and not np.ptp(loading.loads, axis=0).any():
        message = "all rows of the load table are alike, so nothing alternates. Give a whole cycle."
    elif loading.steps == 1:
        message = (
            "the history has one step, so nothing alternates and the result says nothing about fatigue. "
            "If that step is a load case, give a load table."
        )
    else:
        if _hardly_alternates(evidence):
            yield Doubt(
                "no_cycle", "Next to no stress alternates. Check the steps, and each case's unit and load."
            )
        return
    warn(message)
    yield Doubt("no_cycle", message)


def _hardly_alternates(evidence: Evidence) -> bool:
    """Beside the greatest stress. The worst node nearly always settles it."""
    if not evidence.judged.any():
        return False
    least = _IDLE * np.fmax.reduce(evidence.peaks.as_given[evidence.judged], initial=0)
    worst = evidence.only(evidence.worst(evidence.judged))
    return bool(
        evidence.measured(worst, amplitudes, every_row=True).max() < least
        and evidence.measured(evidence.judged, amplitudes).max() < least
    )
