"""Whether the elements at a hot spot are fine enough for the notch and the critical distance.

The error of the averaged stress follows the ratio of element size to r + L / 4, for a root radius r.
benchmarks/notch_convergence.py measures it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..mesh.resolution import Resolution
from ..mesh.surface import FreeSurface

_PEAK = 0.99  # of the greatest utilization round a node, so that a whole ridge counts
_FLAT = 0.05  # a coarseness so low is that of rounding, or of no notch to speak of
_RINGS = 2  # of faces: a lesser peak within them is only the scatter of a greater one


class Limits(NamedTuple):
    """Element sizes, in units of r + L / 4."""

    flagged: float
    advised: float


QUADRATIC, LINEAR = Limits(0.375, 0.125), Limits(0.1, 0.05)


class Spots(NamedTuple):
    """Surface nodes, each with the coarsest face round it."""

    nodes: np.ndarray
    sizes: np.ndarray
    """Across the root or in depth, whichever is greater. Length along the root does no harm."""
    radii: np.ndarray
    """Zero at a sharp edge, and infinite where the surface is not concave."""
    coarseness: np.ndarray
    """The size over the greatest that passes."""
    advised: np.ndarray
    """The size that would do."""


@dataclass(frozen=True, eq=False)
class MeshCheck:
    points: np.ndarray
    surface: FreeSurface
    node_count: int
    length: float
    """The shorter critical distance."""

    def hot_spots(self, utilization: np.ndarray, hot: float) -> Spots:
        """The peaks of `utilization` (nodes,) among the nodes in notches, where it reaches `hot` nearby."""
        values = self._at_points(utilization)
        near = (self._greatest_nearby(values) >= hot) & (values > hot / 2)
        faces = Resolution(self.points, self.surface, by_edges=True).at(near)
        flagged, advised = np.where(faces.node_counts[:, None] > 4, QUADRATIC, LINEAR).T * (
            faces.radii + self.length / 4
        )
        spots = Spots(faces.nodes, faces.sizes, faces.radii, faces.sizes / flagged, advised)
        order = np.lexsort((-spots.coarseness, spots.nodes))
        coarsest = order[np.unique(spots.nodes[order], return_index=True)[1]]
        coarsest = coarsest[spots.coarseness[coarsest] > _FLAT]

        # Other nodes do not compete: on a side face, whose paths run along the root, they would always win.
        nodes, in_notches = spots.nodes[coarsest], np.zeros_like(values)
        in_notches[nodes] = values[nodes]
        peaks = (values[nodes] >= _PEAK * self._greatest_nearby(in_notches)[nodes]) & (
            nodes < self.node_count
        )
        return Spots(*(column[coarsest[peaks]] for column in spots))

    def with_hotter(self, nodes: np.ndarray, utilization: np.ndarray) -> np.ndarray:
        """(nodes,) bool: these nodes, and those nearby whose utilization is no less."""
        values = self._at_points(utilization)
        negated = np.full(len(values), -np.inf)
        negated[nodes] = -values[nodes]
        return (values >= -self._greatest_nearby(negated))[: self.node_count]

    def _at_points(self, utilization: np.ndarray) -> np.ndarray:
        """NaN counts as zero."""
        return np.resize(np.nan_to_num(utilization), len(self.points))

    def _greatest_nearby(self, values: np.ndarray) -> np.ndarray:
        around = values.copy()
        for _ in range(_RINGS):
            greatest = [around[faces.nodes].max(axis=1, keepdims=True) for faces in self.surface.faces]
            for faces, of_face in zip(self.surface.faces, greatest, strict=True):
                np.maximum.at(around, faces.nodes, of_face)
        return around
