"""The edges along which two faces of the free surface meet, and the angle between them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .faces import Faces
from .symmetry import SymmetryPlane
from .vectors import unit

# Flat facets stand for a curve up to a greater angle. No circle divides evenly into either.
SHARP_IF_FLAT, SHARP_IF_CURVED = np.radians(41), np.radians(21)


@dataclass(frozen=True, eq=False)
class Creases:
    nodes: np.ndarray
    """(edges, 3) the two ends, and the mid-side node or -1."""
    angles: np.ndarray
    """(edges,) by which the surface turns: positive if re-entrant, negative if convex."""
    bisectors: np.ndarray
    """(edges, 3, 3) midway between the faces' inward normals, at each of the three places."""
    shares: np.ndarray
    """(edges,) 1, or a half for an edge that a face shares with its mirror image."""

    @property
    def sharp(self) -> np.ndarray:
        """(edges,) bool: re-entrant, and by more than a mesh of a rounded root would be."""
        return self.angles > np.where(self.nodes[:, 2] < 0, SHARP_IF_FLAT, SHARP_IF_CURVED)


def creases_of(
    points: np.ndarray, surface: Sequence[Faces], planes: Sequence[SymmetryPlane], on_planes: np.ndarray
) -> Creases:
    sides = [
        _side(points, faces, corner) for faces in surface for corner in range(len(faces.element.corners))
    ]
    nothing = np.empty((0, 3), np.int64), np.empty((0, 3, 3))
    nodes, normals = map(np.concatenate, zip(nothing, *sides, strict=True))
    keys = nodes[:, :2].min(axis=1) << 32 | nodes[:, :2].max(axis=1)
    order = np.argsort(keys)
    _, first, counts = np.unique(keys[order], return_index=True, return_counts=True)

    own, lone = order[first[counts == 2]], order[first[counts == 1]]
    beyond = normals[order[first[counts == 2] + 1]][:, [1, 0, 2]]  # the other face runs the other way
    shared = len(own)
    for plane, on_plane in zip(planes, on_planes.T, strict=True):
        cut = lone[on_plane[nodes[lone, :2]].all(axis=1)]
        own, beyond = np.append(own, cut), np.concatenate([beyond, normals[cut] @ plane.mirror])

    nodes, normals = nodes[own], normals[own]
    along = unit(points[nodes[:, 1]] - points[nodes[:, 0]])
    sines = (np.cross(normals[:, 2], beyond[:, 2]) * along).sum(axis=1)
    angles = np.arctan2(sines, (normals[:, 2] * beyond[:, 2]).sum(axis=1))
    return Creases(nodes, angles, unit(normals + beyond), np.where(np.arange(len(own)) < shared, 1, 0.5))


def summed_bisectors(creases: Creases, node_count: int) -> np.ndarray:
    """(nodes, 3) the sum of the bisectors of the sharp edges at each node. No size enters it."""
    total, sharp = np.zeros((node_count, 3)), creases.sharp
    nodes, bisectors = creases.nodes[sharp], creases.bisectors[sharp] * creases.shares[sharp, None, None]
    np.add.at(total, nodes[nodes >= 0], bisectors[nodes >= 0])
    return total


def _side(points: np.ndarray, faces: Faces, corner: int) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of each face's edge from this corner to the next, and the face's normals there."""
    shape, count = faces.element, len(faces.element.corners)
    ends = [corner, (corner + 1) % count]
    middles = faces.nodes[:, count + corner] if shape.parent else np.full(len(faces.nodes), -1)
    normals = faces.normals(points, np.array([*shape.nodes[ends], shape.middle_of(ends)]))
    return np.column_stack([faces.nodes[:, ends], middles]), normals
