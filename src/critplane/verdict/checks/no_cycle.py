"""A history in which nothing alternates says nothing about fatigue."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt, warn
from ..evidence import Evidence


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
        return
    warn(message)
    yield Doubt("no_cycle", message)
