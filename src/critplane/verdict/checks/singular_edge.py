"""At a sharp re-entrant edge the elastic stress has no limit, and the mesh decides the number."""

from collections.abc import Iterator

from ...errors import Doubt
from ...study.singular import SHARP_EDGE
from ..evidence import Evidence


def check(evidence: Evidence) -> Iterator[Doubt]:
    if not evidence.may_be_understated.any() or SHARP_EDGE not in evidence.study.singular.by_cause:
        return
    at_edge = evidence.may_be_understated & (evidence.coarseness.radius == 0)
    if at_edge.any():
        node = evidence.worst(at_edge, evidence.load_level)
        yield evidence.remark(
            "singular_edge",
            f"The stress at the sharp edge by {evidence.place(node)} is singular, so its "
            f"{evidence.value_at(node)} would keep rising with a finer mesh. Model the real fillet, "
            "use --tcd, or exclude the edge if the part does not have it.",
            node,
            could_hide_failure=not evidence.is_over_limit,
        )
