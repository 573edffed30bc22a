"""Where the mesh's stress is singular, and by how much a coarse mesh may understate it.

The constants come from the refinement series of benchmarks/mesh_verdict.py.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import InputError, silenced
from ..mesh.body import Body
from ..mesh.surface import FreeSurface
from ..mesh.vectors import unit
from ..model import normal_stress_factors
from ..study.study import Study

MOST_HIDDEN = 3.0
"""The greatest factor by which the stress at a notch may exceed the mesh's."""
CONVERGED = 1.05
# That factor against the size of the elements in root radii, for faces by their number of nodes.
_SIZES = (0, 0.125, 0.25, 0.5, 0.75, 1, 2, 4, 8)
_HIDDEN = {
    3: (1, 1.1, 1.35, 2.2, 3, 3, 3, 3, 3),
    4: (1, 1.045, 1.13, 1.4, 1.65, 1.95, 2.5, 3, 3),
    6: (1, 1.005, 1.015, 1.06, 1.13, 1.2, 1.45, 2, 3),
    8: (1, 1.005, 1.03, 1.13, 1.35, 1.35, 1.45, 2, 3),
}
SHARP_EDGE = "a sharp edge"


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
    def _body(self) -> Body:
        return self._study.geometry.whole_body

    @cached_property
    def surface(self) -> FreeSurface | None:
        """None unless the model has solid elements that can be walked."""
        if not self._study.geometry.has_mesh:
            return None
        try:
            with silenced():  # a run that needs the surface has given its warnings
                return self._body.surface if self._body.has_volume else None
        except InputError:
            return None

    @cached_property
    def sharp_edges(self) -> np.ndarray:
        assert self.surface is not None
        nodes = self.surface.creases.nodes[self.surface.creases.sharp]
        return self._mask(nodes[nodes >= 0])

    @cached_property
    def singular(self) -> dict[str, np.ndarray]:
        """By what makes them so. Averaging over a critical distance leaves a sharp edge a finite stress."""
        if self.surface is None:
            return {}
        places = {} if self._study.options.tcd else {SHARP_EDGE: self.sharp_edges}
        places["the rim of a tie or contact"] = (self.surface.in_contact & self.surface.on_surface)[
            : self._count
        ]
        for deck in self._study.model.files:
            if deck.suffix.lower() == ".inp" and deck.is_file():
                from ..formats.abaqus.supports import read_supports

                held, loaded = read_supports(deck, self._study.model)
                return places | {"the rim of a support": self._rim(held), "a point load": self._lone(loaded)}
        return places

    def beside(self, nodes: np.ndarray) -> np.ndarray:
        """These nodes, and all that share an element with one."""
        near = nodes.copy()
        for block in self._study.model.cells.values() if nodes.any() else ():
            near[block[nodes[block].any(axis=1)]] = True
        return near

    def coarseness(self, nodes: np.ndarray) -> Coarseness:
        """At these nodes. Elsewhere nothing is hidden."""
        from ..mesh.resolution import Resolution  # late, since it needs SciPy

        assert self.surface is not None
        points = self._body.solid.points
        wanted = np.zeros(len(points), bool)
        wanted[: self._count] = nodes
        faces = Resolution(points, self.surface).at(wanted)
        scale = faces.radii + self._shortest_distance[faces.nodes] / 4
        hidden, advised = np.ones(len(scale)), scale.copy()
        node_counts = np.minimum(faces.node_counts, 8)
        if any(name.startswith("triangle") for name in self._study.model.cells) and self._body.formulation:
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
        from scipy.spatial import KDTree

        assert self.surface is not None
        creases, points = self.surface.creases, self._body.solid.points
        ends = points[creases.nodes[creases.sharp, :2]]
        nodes, rows = np.unique(nodes, return_inverse=True)
        nearest = KDTree(ends.mean(axis=1)).query(points[nodes], k=[1, 2, 3, 4][: len(ends)])[1]
        along = normal_stress_factors(unit(ends[:, 1] - ends[:, 0])[nearest])
        across = np.ones(len(nodes))
        for start in range(0, len(nodes), 256):
            part = slice(start, start + 256)
            stress = np.nan_to_num(self._study.loading.stress[nodes[part]])
            if (loads := self._study.loading.loads) is not None:
                stress = np.linalg.qr(loads, mode="r") @ stress  # the same sums of squares, in few rows
            whole = (stress**2 @ [1, 1, 1, 2, 2, 2]).sum(axis=1)
            lengthwise = ((stress @ np.swapaxes(along[part], 1, 2)) ** 2).sum(axis=1).min(axis=1)
            across[part] -= np.divide(lengthwise, whole, out=np.zeros(len(whole)), where=whole > 0)
        angles = creases.angles[creases.sharp][nearest].max(axis=1)
        return (
            np.minimum(2 * np.sqrt(np.maximum(across, 0)), 1) * np.sqrt(np.minimum(angles / (np.pi / 2), 1))
        )[rows]

    def _mask(self, points: np.ndarray) -> np.ndarray:
        """A flat model's solid has several copies of each node."""
        mask = np.zeros(self._count, bool)
        mask[points % self._count] = True
        return mask

    def _rim(self, held: np.ndarray) -> np.ndarray:
        """The held nodes that share a face with a free one."""
        assert self.surface is not None
        rim = np.zeros(self._count, bool)
        for faces in self.surface.faces:
            rim |= self._mask(faces.nodes[~held[faces.nodes % self._count].all(axis=1)])
        return rim & held

    def _lone(self, loaded: np.ndarray) -> np.ndarray:
        """The loaded nodes that are no part of a load spread over a face."""
        assert self.surface is not None
        lone = loaded.copy()
        for faces in self.surface.faces:
            counts = loaded[faces.nodes % self._count].sum(axis=1)
            corners = (
                3 if faces.nodes.shape[1] in (3, 6) else 4
            )  # a pressure may load the midside nodes alone
            lone &= ~self._mask(faces.nodes[counts >= corners])
        return lone
