"""Where the part yields, the mean stress of an elastic analysis is not that of the part."""

from collections.abc import Iterator

from ...errors import Doubt
from ...loading.extremes import amplitudes
from ..evidence import Evidence

_COULD_REACH_LIMIT = 0.5  # of the limit: yielding takes away no more than the mean stress gave


def check(evidence: Evidence) -> Iterator[Doubt]:
    strength, peaks = evidence.card_value("yield_strength"), evidence.peaks
    yields = evidence.judged & (peaks.mises > strength)
    if not yields.any():
        return
    # Yielding in tension lowers the mean stress. In compression it leaves tension behind.
    in_compression = yields & (peaks.principal < peaks.mises / 2)
    unaided = evidence.measured(in_compression, amplitudes) / (evidence.limit * evidence.axial_limit)
    in_compression &= (evidence.load_level > _COULD_REACH_LIMIT) | (unaided > 1)
    node = evidence.worst(in_compression if in_compression.any() else yields)
    effect = "The mean stress there is lower than assessed, and the part takes a set."
    if in_compression.any():
        effect = "That takes away compression which the assessment has counted on. Check it with plasticity."
    yield evidence.remark(
        "yielding",
        f"At {evidence.place(node)} the von Mises stress reaches {peaks.mises[node]:.4g} MPa, above the "
        f"yield strength of {strength[node]:.4g}. {effect}",
        node,
        could_hide_failure=bool(in_compression.any()) and not evidence.is_over_limit,
    )
