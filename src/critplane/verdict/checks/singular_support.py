"""Point loads and the rims of supports are singular too. They overstate the stress, so they hide nothing."""

from collections.abc import Iterator

from ...errors import Doubt
from ...study.singular import SHARP_EDGE
from ..evidence import Evidence


def check(evidence: Evidence) -> Iterator[Doubt]:
    if not evidence.is_over_limit:
        return
    for cause, nodes in evidence.study.singular.by_cause.items():
        over = evidence.study.singular.beside(nodes) & (evidence.level > 1)
        if cause != SHARP_EDGE and over.any():
            node = evidence.worst(over)
            yield evidence.remark(
                "singular_support",
                f"The {evidence.value_at(node)} at {evidence.place(node)} lies at {cause}, where the "
                "model's stress is singular. If the part is not held or loaded so harshly, leave the place "
                "out with --exclude and --exclude-within.",
                node,
                could_hide_failure=False,
            )
