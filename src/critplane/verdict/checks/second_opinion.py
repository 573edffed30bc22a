"""Each criterion has a blind spot. Where it passes a highly stressed node, others are asked.

Findley's is lenient in compression, Crossland's and Dang Van's under a static stress across the amplitude,
and Carpinteri's where its plane jumps. The three that are asked do not share one, so a node that two of
them fail is in doubt, and one that only a strict criterion fails is not.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...criteria.applied import MAY_BE_TOO_LOW
from ...errors import Doubt, InputError
from ...result import MEANINGS, Flag
from ..evidence import Evidence

USUAL_DIFFERENCE = 1.1
_ASKED = ("findley", "crossland", "modified_swt")
_INSTEAD_OF_CROSSLAND = ("findley", "modified_swt")  # it shares the blind spot of the other invariants


def check(evidence: Evidence) -> Iterator[Doubt]:
    chosen = [shown.name for shown in evidence.maps if "safety_factor" in shown.fields]
    if not chosen or evidence.is_over_limit:
        return
    suspects = evidence.is_highly_stressed.copy()
    flags = np.bitwise_and.reduce([shown.flags for shown in evidence.maps]) & MAY_BE_TOO_LOW
    threshold = np.where(flags, 1, USUAL_DIFFERENCE)
    panel = _ASKED if set(chosen) & set(_INSTEAD_OF_CROSSLAND) else _INSTEAD_OF_CROSSLAND
    opinions = []
    for name in panel:
        if suspects.any() and name not in chosen:
            with suppress(InputError):  # the card does not serve this criterion
                opinions += evidence.second_opinion(suspects, criterion=[name], amplitude=None)
                suspects &= evidence.load_level_of(opinions[-1]) > threshold
    if not opinions:
        suspects &= flags != 0
    if suspects.any():
        levels = [evidence.load_level_of(each) for each in opinions]
        node = evidence.worst(suspects, np.min(levels, axis=0) if opinions else evidence.peaks.mises)
        said = (
            f"{' and '.join(chosen)} may not see all at {evidence.place(node)}, with "
            f"{evidence.value_at(node)}"
        )
        for flag in Flag(int(flags[node])):
            said += f": {MEANINGS[flag]}"
        others = " and ".join(
            f"{each.name} gives {each.values[node]:#.4g}{evidence.what_governs(each, node)}"
            for each in opinions
        )
        cure = (
            f"There {others}. Run that too, and judge by the worse."
            if others
            else "Run another criterion too."
        )
        yield evidence.remark("second_opinion", f"{said}. {cure}", node, could_hide_failure=True)
