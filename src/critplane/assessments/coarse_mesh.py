"""Under critical distances: flag the hot spots whose elements are too coarse, and say what size would do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import warn
from ..result import Flag
from ..study.study import Study
from .assessment import Assessment, Findings, Found

HOT = 0.7
"""Of the greatest severity, or of 1 if that is less. A coarse mesh can understate stress by so much."""


@dataclass
class CoarseMeshAssessment(Assessment):
    """It concludes before the assessments whose maps it flags."""

    names: Sequence[str] = ()

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        labels = study.geometry.labels
        flagged, hottest = np.zeros(len(labels), bool), []
        for name in self.names:
            peak = max(np.fmax.reduce(maps[name]["severity"], initial=0) for maps in found.values())
            for region in study.regions:
                if region.averaged is None:
                    continue
                arrays, check = found[region.name][name], region.averaged.averaging.check
                severity = np.zeros(len(labels))
                severity[region.sides] = arrays["severity"]
                spots = check.hot_spots(severity, HOT * min(peak, 1))
                coarse = np.flatnonzero(spots.coarseness > 1)
                if len(coarse):
                    affected = check.with_hotter(spots.nodes[coarse], severity)
                    arrays["flags"][affected[arrays["source"]]] |= np.uint16(Flag.COARSE_MESH)
                    flagged |= affected
                    worst = coarse[severity[spots.nodes[coarse]].argmax()]
                    side, size, radius, _, advised = (column[worst] for column in spots)
                    hottest.append((severity[side], labels[side], size, radius, advised))
        if hottest:
            _, label, size, radius, advised = max(hottest)
            notch = (
                f"a root radius of about {radius:.2g}"
                if radius
                else "a sharp edge and this critical distance"
            )
            warn(
                f"the mesh is too coarse at {np.count_nonzero(flagged)} highly stressed surface nodes, "
                f"which are flagged COARSE_MESH. At node {label} the elements measure {size:.2g}, too much "
                f"for {notch}. Make them {advised:.2g} or less, across the root and in depth."
            )
