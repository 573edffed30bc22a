"""The size law knows no wall, so it may allow a defect that the part could not hold."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ..evidence import Evidence

_PROBES = (0.25, 0.5, 1)  # of the size, so that a second wall behind a gap is not taken for the first


def check(evidence: Evidence) -> Iterator[Doubt]:
    by_map = [
        shown.allowable_defect_size for shown in evidence.maps if shown.allowable_defect_size is not None
    ]
    if not by_map or (surface := evidence.mesh.surface) is None:
        return
    sizes, solid = np.min(by_map, axis=0) / 1000, evidence.study.geometry.whole_body.solid
    nodes = np.flatnonzero(evidence.judged & surface.inward[: len(sizes)].any(axis=1) & (sizes > 0))
    reach = np.minimum(sizes[nodes], 1e9)[:, None] * surface.inward[nodes]
    fits = np.all(
        [solid.holds(solid.points[nodes] + share * reach, grazing=True) for share in _PROBES], axis=0
    )
    if not fits.all():
        node = int(nodes[~fits][sizes[nodes[~fits]].argmin()])
        yield evidence.remark(
            "defect_exceeds_wall",
            f"At {np.count_nonzero(~fits)} of {len(nodes)} surface nodes the allowable defect is larger "
            f"than the wall is thick, from {1000 * sizes[node]:.5g} µm at {evidence.place(node)}. The size "
            "law does not hold there: limit defects by the section that they leave.",
            node,
            could_hide_failure=False,
        )
