"""Flagging the hot spots whose elements are too coarse, and saying what size would do."""

from typing import NamedTuple

import numpy as np

from ..errors import warn
from ..result import Flag
from .averaged import Averaged
from .evaluation import Arrays

HOT = 0.7
"""Of the greatest utilization, or of 1 if that is less. A coarse mesh can understate stress by so much."""


class Part(NamedTuple):
    """The nodes of one material, and each criterion's results there."""

    nodes: np.ndarray
    found: dict[str, Arrays]
    averaged: Averaged | None


def flag_coarse_mesh(parts: list[Part], labels: np.ndarray) -> None:
    """Add to the flags in `parts`, and warn once, of the worst spot."""
    flagged, hottest = np.zeros(len(labels), bool), []
    for criterion in parts[0].found if any(part.averaged for part in parts) else ():
        peak = max(np.fmax.reduce(part.found[criterion]["utilization"], initial=0) for part in parts)
        for nodes, found, averaged in parts:
            if averaged is None:
                continue
            arrays, utilization = found[criterion], np.zeros(len(labels))
            utilization[nodes] = arrays["utilization"]
            check = averaged.averaging.check
            spots = check.hot_spots(utilization, HOT * min(peak, 1))
            coarse = np.flatnonzero(spots.coarseness > 1)
            if len(coarse):
                affected = check.with_hotter(spots.nodes[coarse], utilization)
                arrays["flags"][affected[arrays["source"]]] |= np.uint16(Flag.COARSE_MESH)
                flagged |= affected
                worst = coarse[utilization[spots.nodes[coarse]].argmax()]
                node, size, radius, _, advised = (column[worst] for column in spots)
                hottest.append((utilization[node], labels[node], size, radius, advised))
    if hottest:
        _, label, size, radius, advised = max(hottest)
        notch = (
            f"a root radius of about {radius:.2g}" if radius else "a sharp edge and this critical distance"
        )
        warn(
            f"the mesh is too coarse at {np.count_nonzero(flagged)} highly stressed surface nodes, which are "
            f"flagged COARSE_MESH. At node {label} the elements measure {size:.2g}, too much for {notch}. "
            f"Make them {advised:.2g} or less, across the root and in depth."
        )
