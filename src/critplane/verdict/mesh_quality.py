"""By how much a coarse mesh may understate the stress.

The constants come from the refinement series of benchmarks/mesh_verdict.py.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..mesh.surface import FreeSurface
from ..mesh.vectors import unit
from ..model import TWICE_SHEAR, normal_stress_factors
from ..options import DEFAULT_TOLERANCE
from ..study.study import Study

MOST_HIDDEN = 3.0
"""The greatest factor by which the stress at a notch may exceed the mesh's."""
CONVERGED = 1.05
_FEW_PAIRS = 1e6
_NO_STRESS = 1e-12  # MPa²
# That factor against the size of the elements in root radii, for faces by their number of nodes.
_SIZES = (0, 0.125, 0.25, 0.5, 0.75, 1, 2, 4, 8)
_HIDDEN = {
    3: (1, 1.1, 1.35, 2.2, 3, 3, 3, 3, 3),
    4: (1, 1.045, 1.13, 1.4, 1.65, 1.95, 2.5, 3, 3),
    6: (1, 1.005, 1.015, 1.06, 1.13, 1.2, 1.45, 2, 3),
    8: (1, 1.005, 1.03, 1.13, 1.35, 1.35, 1.45, 2, 3),
}


class Coarseness(NamedTuple):
    """(nodes,) from the coarsest face at each."""

    hidden: np.ndarray
    """The factor by which the true stress may exceed the mesh's."""
    size: np.ndarray
    radius: np.ndarray
    advised_size: np.ndarray


class MeshQuality:
    """The masks are over the model's nodes."""

    def __init__(self, study: Study) -> None:
        self._study, self._count = study, len(study.model.node_labels)

    @property
    def surface(self) -> FreeSurface | None:
        return self._study.singular.surface

    def coarseness(self, nodes: np.ndarray) -> Coarseness:
        """At these nodes. Elsewhere nothing is hidden."""
        from ..mesh.resolution import Resolution  # late, since it needs SciPy

        assert self.surface is not None
        points = self._study.singular.body.solid.points
        wanted = np.zeros(len(points), bool)
        wanted[: self._count] = nodes
        faces = Resolution(points, self.surface).at(wanted)
        scale = faces.radii + self._shortest_distance[faces.nodes] / 4
        hidden, advised = np.ones(len(scale)), scale.copy()
        node_counts = np.minimum(faces.node_counts, 8)
        if (
            any(name.startswith("triangle") for name in self._study.model.cells)
            and self._study.singular.body.formulation
        ):
            node_counts = node_counts * 3 // 4  # the sides of its prisms are quadrilaterals
        for count, factors in _HIDDEN.items():
            rows = node_counts == count
            with np.errstate(divide="ignore"):
                hidden[rows] = np.interp(faces.sizes[rows] / scale[rows], _SIZES, factors)
            advised[rows] *= np.interp(CONVERGED, factors, _SIZES)
        at_edge = faces.radii == 0
        if at_edge.any():
            hidden[at_edge] = 1 + (hidden[at_edge] - 1) * self._edge_shares(faces.nodes[at_edge])
        found = Coarseness(np.ones(self._count), *np.full((3, self._count), np.nan))
        order = np.argsort(hidden)  # the last row of a node stays
        for values, of_faces in zip(found, (hidden, faces.sizes, faces.radii, advised), strict=True):
            values[faces.nodes[order]] = of_faces[order]
        return found

    @cached_property
    def _shortest_distance(self) -> np.ndarray:
        """The critical distance at each node, or 0."""
        study, lengths = self._study, np.zeros(self._count)
        for region in study.regions if study.options.tcd else ():
            lengths[study.geometry.node_of[region.members]] = min(
                filter(None, study.distances.lengths(region.material))
            )
        return lengths

    def _edge_shares(self, nodes: np.ndarray) -> np.ndarray:
        """How much of a right-angled notch the nearest sharp edge is, for the stress at each node.

        A shallow kink is less of one, and stress that runs along an edge does not feel it at all.
        """
        assert self.surface is not None
        creases, points = self.surface.creases, self._study.singular.body.solid.points
        ends = points[creases.nodes[creases.sharp, :2]]
        nodes, rows = np.unique(nodes, return_inverse=True)
        nearest = _nearest(points[nodes], ends.mean(axis=1), min(4, len(ends)))
        along = normal_stress_factors(unit(ends[:, 1] - ends[:, 0])[nearest])
        loading = replace(self._study.loading, loads=self._study.outermost_loads(DEFAULT_TOLERANCE / 10))
        across = np.zeros(len(nodes))
        for start in range(0, len(nodes), 256):
            part = slice(start, start + 256)
            history = np.nan_to_num(loading.block(nodes[part]).histories.expanded(), posinf=0, neginf=0)
            # A preload along the edge must not hide a cycle across it.
            for stress in (history, history - history.mean(axis=1, keepdims=True)):
                whole = stress**2 @ TWICE_SHEAR
                lengthwise = (stress @ np.swapaxes(along[part], 1, 2)) ** 2
                greatest = (whole[..., None] - lengthwise).max(axis=(1, 2))
                across[part] = np.maximum(across[part], greatest / (whole.max(axis=1) + _NO_STRESS))
        angles = creases.angles[creases.sharp][nearest].max(axis=1)
        return (np.minimum(2 * np.sqrt(across), 1) * np.sqrt(np.minimum(angles / (np.pi / 2), 1)))[rows]


def _nearest(places: np.ndarray, others: np.ndarray, count: int) -> np.ndarray:
    """(places, count) rows of `others`. Few are compared sooner than SciPy's tree is imported."""
    if len(places) * len(others) < _FEW_PAIRS:
        return ((places[:, None] - others) ** 2).sum(axis=2).argpartition(count - 1, axis=1)[:, :count]
    from scipy.spatial import KDTree

    return KDTree(others).query(places, k=range(1, count + 1))[1]
