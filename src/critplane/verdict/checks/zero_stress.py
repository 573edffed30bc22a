"""Stress that is exactly zero in every step is more often missing output than an unloaded part."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ..evidence import Evidence

_REGION = 0.1  # of the nodes, where there are no elements to tell a region from a neutral axis


def check(evidence: Evidence) -> Iterator[Doubt]:
    is_zero = (evidence.peaks.mises == 0) & (evidence.peaks.principal == 0)
    count, judged = np.count_nonzero(is_zero & evidence.judged), np.count_nonzero(evidence.judged)
    if not count:
        return
    if count == judged:
        message = "The stress is exactly zero everywhere. Check the field, the steps and the loads."
        yield evidence.remark("zero_stress", message, could_hide_failure=True)
        return
    blocks = [block for block in evidence.model.cells.values() if block.shape[1] > 2]
    is_zero &= evidence.judged
    # Without positions nothing makes a region, so only results from a file are suspect.
    is_region = bool(evidence.model.files and count >= _REGION * judged)
    if blocks:
        blank = is_zero | np.isnan(evidence.peaks.mises)
        is_region = any((blank[block].all(axis=1) & is_zero[block].any(axis=1)).any() for block in blocks)
    if is_region:
        node = int(is_zero.argmax())
        yield evidence.remark(
            "zero_stress",
            f"{count} of {judged} nodes, such as {evidence.place(node)}, have exactly no stress in any "
            "step, as a converter leaves missing output. Request the stress there, or exclude them if they "
            "are rigid.",
            node,
            could_hide_failure=True,
        )
