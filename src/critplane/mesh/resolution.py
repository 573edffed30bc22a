"""How large the elements of the free surface are, beside the radius of the notch that they lie in."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .creases import SHARP_IF_FLAT
from .faces import Faces, spanned
from .surface import FreeSurface
from .vectors import unit


class FaceSizes(NamedTuple):
    """A row for each face at each node."""

    nodes: np.ndarray
    sizes: np.ndarray
    """Across the root or in depth, whichever is greater. Length along the root does no harm."""
    radii: np.ndarray
    """Zero at a sharp edge, and infinite where the surface is not concave."""
    node_counts: np.ndarray


@dataclass(frozen=True, eq=False)
class Resolution:
    points: np.ndarray
    surface: FreeSurface
    by_edges: bool = False
    """Whether to take the curvature along the faces' edges, as the flag COARSE_MESH does. On long, thin
    triangles that finds too large a radius."""

    def at(self, wanted: np.ndarray) -> FaceSizes:
        """For a mask over the points."""
        nothing = FaceSizes(np.empty(0, np.int64), np.empty(0), np.empty(0), np.empty(0, int))
        return FaceSizes(*map(np.concatenate, zip(nothing, *self._faces_at(wanted), strict=True)))

    def _faces_at(self, wanted: np.ndarray) -> Iterator[FaceSizes]:
        edges = self.surface.creases.nodes[self.surface.creases.sharp, :2]
        for every in self.surface.faces:
            faces = every[wanted[every.nodes].any(axis=1)]
            widths, radii = self._along_edges(faces) if self.by_edges else self._across_root(faces)
            # A face on which a sharp edge merely ends has its depth along the root.
            face, edge = (self._incidence(faces.corners) @ self._incidence(edges).T).nonzero()
            along = unit(self.points[edges[edge, 1]] - self.points[edges[edge, 0]])
            beside = (along * faces.middle_normals(self.points)[face]).sum(axis=1) ** 2 < 0.4
            sharp = np.isin(np.arange(len(radii)), face[beside])
            sizes = np.maximum(np.where(sharp, self._least_widths(faces), widths), faces.depth)
            radii[sharp] = 0
            face, place = np.nonzero(wanted[faces.nodes])
            yield FaceSizes(
                faces.nodes[face, place], sizes[face], radii[face], np.full(len(face), faces.nodes.shape[1])
            )

    def _across_root(self, faces: Faces) -> tuple[np.ndarray, np.ndarray]:
        """The width and the radius of each face in the direction in which it is most concave."""
        places, normals = self.points[faces.corners], self._normals(faces)
        places, normals = (
            places - places.mean(axis=1, keepdims=True),
            normals - normals.mean(axis=1, keepdims=True),
        )
        middle = faces.middle_normals(self.points)
        in_plane = np.eye(3) - middle[:, :, None] * middle[:, None]
        # Inward normals diverge where the surface is concave.
        bending = np.linalg.pinv(places @ in_plane, rcond=1e-6) @ normals @ in_plane
        curvatures, directions = np.linalg.eigh(bending + np.swapaxes(bending, 1, 2))
        curvature, widths = curvatures[:, -1] / 2, np.ptp(places @ directions[:, :, -1:], axis=1)[:, 0]
        return widths, np.divide(
            1, curvature, out=np.full(len(widths), np.inf), where=curvature * widths > 1e-6
        )

    def _along_edges(self, faces: Faces) -> tuple[np.ndarray, np.ndarray]:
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
        return faces.normals(self.points, faces.element.linear.nodes).reshape(-1, 3)

    def _incidence(self, nodes: np.ndarray) -> sparse.csr_array:
        """(rows, points) which nodes each row of `nodes` holds."""
        starts = np.arange(len(nodes) + 1) * nodes.shape[1]
        return sparse.csr_array((np.ones(nodes.size), nodes.ravel(), starts), (len(nodes), len(self.points)))

    def _least_widths(self, faces: Faces) -> np.ndarray:
        tangents = faces.tangents(self.points, faces.element.centre)
        return np.linalg.norm(spanned(tangents), axis=1) / np.linalg.norm(tangents, axis=2).max(axis=1)
