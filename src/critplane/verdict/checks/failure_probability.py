"""The card's limits hold for its own defect, and its populations may put far larger ones in the part."""

from collections.abc import Iterator

from ...errors import Doubt
from ..evidence import Evidence

_OF_THE_LIMITS = 0.5


def check(evidence: Evidence) -> Iterator[Doubt]:
    for shown in evidence.maps:
        if (shown.failure_probability or 0) > _OF_THE_LIMITS and not evidence.is_over_limit:
            yield Doubt(
                "failure_probability",
                f"By {shown.name} the failure probability is {shown.failure_probability:.3g}, so the defects "
                "to be expected are worse than those that the utilization assumes. Give them as defect_size.",
            )
