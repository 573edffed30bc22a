"""Whether the elements at a hot spot are fine enough for the notch and the critical distance.

The error of the averaged stress follows the ratio of element size to r + L / 4, for a root radius r.
benchmarks/notch_convergence.py measures it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..mesh.creases import SHARP_IF_FLAT
from ..mesh.faces import Faces, spanned
from ..mesh.surface import FreeSurface
from ..mesh.vectors import unit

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
        nothing = Spots(np.empty(0, np.int64), *np.empty((4, 0)))
        spots = Spots(*map(np.concatenate, zip(nothing, *self._faces_at(near), strict=True)))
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

    def _faces_at(self, wanted: np.ndarray) -> Iterator[Spots]:
        edges = self.surface.creases.nodes[self.surface.creases.sharp, :2]
        for every in self.surface.faces:
            faces = every[wanted[every.nodes].any(axis=1)]
            widths, radii = self._across_root(faces)
            # A face on which a sharp edge merely ends has its depth along the root.
            face, edge = (self._incidence(faces.corners) @ self._incidence(edges).T).nonzero()
            along = unit(self.points[edges[edge, 1]] - self.points[edges[edge, 0]])
            beside = (along * faces.middle_normals(self.points)[face]).sum(axis=1) ** 2 < 0.4
            sharp = np.isin(np.arange(len(radii)), face[beside])
            sizes = np.maximum(np.where(sharp, self._least_widths(faces), widths), faces.depth)
            radii[sharp] = 0
            limits, scales = QUADRATIC if faces.element.parent else LINEAR, radii + self.length / 4
            face, place = np.nonzero(wanted[faces.nodes])
            measures = sizes, radii, sizes / (limits.flagged * scales), limits.advised * scales
            yield Spots(faces.nodes[face, place], *(measure[face] for measure in measures))

    def _across_root(self, faces: Faces) -> tuple[np.ndarray, np.ndarray]:
        """The length and the radius of the edge of each face along which the normal turns most."""
        edges, turns = (
            np.roll(field, -1, axis=1) - field for field in (self.points[faces.corners], self._normals(faces))
        )
        angles = (turns * unit(edges)).sum(axis=2)  # inward normals diverge where the surface is concave
        widths = np.linalg.norm(edges, axis=2)[np.arange(len(edges)), angles.argmax(axis=1)]
        greatest = angles.max(axis=1)
        return widths, np.divide(widths, greatest, out=np.full(len(widths), np.inf), where=greatest > 0)

    def _normals(self, faces: Faces) -> np.ndarray:
        """(faces, corners, 3) the mean normal at each corner, less the faces beyond an edge of the body."""
        wanted = np.zeros(len(self.points), bool)
        wanted[faces.corners] = True
        own = self._corner_normals(faces)
        total = np.zeros_like(own)
        for every in self.surface.faces:
            others = every[wanted[every.corners].any(axis=1)]
            ones, theirs = (self._incidence(each.corners.reshape(-1, 1)) for each in (faces, others))
            corner, other = (ones @ theirs.T).nonzero()
            normals = self._corner_normals(others)[other]
            smooth = (own[corner] * normals).sum(axis=1) > np.cos(SHARP_IF_FLAT)
            np.add.at(total, corner[smooth], normals[smooth])
        return unit(total).reshape(*faces.corners.shape, 3)

    def _corner_normals(self, faces: Faces) -> np.ndarray:
        """(faces × corners, 3)."""
        places = faces.element.linear.nodes
        return np.stack([faces.normals(self.points, place) for place in places], axis=1).reshape(-1, 3)

    def _incidence(self, nodes: np.ndarray) -> sparse.csr_array:
        """(rows, points) which nodes each row of `nodes` holds."""
        starts = np.arange(len(nodes) + 1) * nodes.shape[1]
        return sparse.csr_array((np.ones(nodes.size), nodes.ravel(), starts), (len(nodes), len(self.points)))

    def _least_widths(self, faces: Faces) -> np.ndarray:
        tangents = faces.tangents(self.points, faces.element.centre)
        return np.linalg.norm(spanned(tangents), axis=1) / np.linalg.norm(tangents, axis=2).max(axis=1)
