"""The free surface leaves out faces that touch other elements, such as a bore with its bush."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ..evidence import Evidence


def check(evidence: Evidence) -> Iterator[Doubt]:
    study, geometry = evidence.study, evidence.study.geometry
    if not (evidence.options.surface and geometry.body.has_volume):
        return
    in_contact = geometry.body.surface.in_contact[: len(geometry.labels)] & study.in_sets & ~study.wanted
    nodes = geometry.at_nodes(in_contact) & ~study.excluded
    if not nodes.any():
        return
    maps = evidence.assess_again(nodes)
    level = np.max([evidence.level_of(shown) for shown in maps], axis=0)
    node = evidence.worst(nodes, level)
    if level[node] > min(evidence.level.max(), 1):
        shown = max(maps, key=lambda each: each.values[node])
        yield evidence.remark(
            "contact_face",
            f"--surface leaves out a face in contact or at another material, which has {shown.quantity} "
            f"{shown.values[node]:#.4g} at {evidence.place(node)}. Run without --surface.",
            node,
            could_hide_failure=bool(level[node] > 1),
        )
