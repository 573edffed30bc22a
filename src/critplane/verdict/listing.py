"""Which hot spots a run lists, and what it says of the mesh at each."""

import numpy as np

from ..result import FatigueMap, Flag, map_of
from .evidence import Evidence
from .hot_spots import DIP, distinct_peaks
from .mesh_quality import CONVERGED
from .outcome import HotSpot

_SAME_SPOT = 0.9  # of a peak
_WORTH_LISTING = 1e-4  # of the greatest value


class _Peaks:
    """The real and the singular peaks that are listed, and the least height that would get another listed."""

    def __init__(self, evidence: Evidence, shown: FatigueMap) -> None:
        singular, count = evidence.study.singular, evidence.options.hot_spots
        height = np.where(evidence.judged, np.nan_to_num(shown.severity), 0)
        self.causes = np.full(len(height), "", object)
        for cause, nodes in {
            "the rim of what is excluded": evidence.study.excluded,
            **singular.by_cause,
        }.items():
            self.causes[singular.beside(nodes)] = cause
        is_singular = self.causes != ""
        peaks = distinct_peaks(evidence.model, height, shown.holds_own_result)

        def highest(among: np.ndarray, greatest: float) -> tuple[np.ndarray, float]:
            floor = _WORTH_LISTING ** (1 / shown.exponent) * (greatest if greatest < 1e300 else 0)
            listed = among[height[among] >= floor][:count]
            return listed, height[listed[-1]] if len(listed) == count else floor

        real = peaks[~is_singular[peaks]]
        self.real, self.least = highest(real, height[real].max(initial=0))
        self.singular, least_singular = highest(peaks[is_singular[peaks]], height.max(initial=0))
        if is_singular.any():
            self.least = min(self.least, least_singular)


def hot_spots(evidence: Evidence, shown: FatigueMap) -> list[HotSpot]:
    mesh, peaks = evidence.mesh, _Peaks(evidence, shown)
    states = [""] * len(peaks.real)
    if mesh.surface is not None:
        around = [evidence.study.singular.beside(np.arange(len(shown.values)) == node) for node in peaks.real]
        hot = [
            nodes & (shown.severity >= _SAME_SPOT * shown.severity[node])
            for node, nodes in zip(peaks.real, around, strict=True)
        ]
        hidden = mesh.coarseness(np.any(hot, axis=0)).hidden if hot else np.empty(0)
        states = ["coarse" if hidden[nodes].max() > CONVERGED else "converged" for nodes in hot]
    spots = [HotSpot(str(rank + 1), int(node), states[rank]) for rank, node in enumerate(peaks.real)]
    for rank, node in enumerate(peaks.singular):
        spots.append(HotSpot(f"S{rank + 1}", int(node), peaks.causes[node], is_singular=True))
    return spots


def count_what_could_be_listed(evidence: Evidence) -> None:
    """Search screened nodes in full, until none could be a hot spot, or part two, or join them."""
    for place, (name, result) in enumerate(evidence.findings.results.items()):
        while (is_screened := result.flags & Flag.SCREENED != 0).any():
            shown = evidence.maps[place]
            could_matter = shown.severity > (1 - DIP) * _Peaks(evidence, shown).least
            if not (nodes := is_screened & evidence.judged & could_matter).any():
                break
            (counted,) = evidence.assess_again(nodes, damage=[name])
            coarse = result.flags & Flag.COARSE_MESH  # it is judged against the whole map
            for field, values in counted.fields.items():
                shown.fields[field][nodes] = values[nodes]
            result.flags[nodes] = (result.flags & ~np.uint16(Flag.COARSE_MESH) | coarse)[nodes]
            evidence.maps[place] = map_of(result)
