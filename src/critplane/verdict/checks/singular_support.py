"""Point loads and the rims of supports are singular too. They overstate the stress, so they hide nothing."""

from collections.abc import Iterator

from ...errors import Doubt
from ..evidence import Evidence
from ..mesh_quality import SHARP_EDGE


def check(evidence: Evidence) -> Iterator[Doubt]:
    if not evidence.is_over_limit:
        return
    for cause, nodes in evidence.mesh.singular.items():
        over = evidence.mesh.beside(nodes) & (evidence.level > 1)
        if cause != SHARP_EDGE and over.any():
            node = evidence.worst(over)
            yield evidence.remark(
                "singular_support",
                f"The {evidence.value_at(node)} at {evidence.place(node)} lies at {cause}, where the "
                "model's stress "
                "is singular. If the part is not held or loaded so harshly, leave the place out with "
                "--exclude "
                "and --exclude-within.",
                node,
                could_hide_failure=False,
            )
