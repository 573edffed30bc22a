"""The faces that belong to one element only, and their geometry."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..errors import warn
from .catalogue import FACES_BY_NODE_COUNT
from .element import Element
from .solid import Solid
from .vectors import unit


@dataclass(frozen=True, eq=False)
class Faces:
    """Faces of one shape."""

    element: Element
    nodes: np.ndarray
    """(faces, nodes) with the corners running anticlockwise as seen from inside the body."""
    thickness: np.ndarray
    """(faces,) the least width of the elements behind them."""
    depth: np.ndarray
    """(faces,) how far those elements reach into the body."""

    def __getitem__(self, chosen: np.ndarray) -> "Faces":
        return Faces(self.element, self.nodes[chosen], self.thickness[chosen], self.depth[chosen])

    @property
    def corners(self) -> np.ndarray:
        """(faces, 3 or 4) the corner nodes."""
        return self.nodes[:, : len(self.element.corners)]

    def positions(self, points: np.ndarray, reference: np.ndarray) -> np.ndarray:
        """(faces, ..., 3) at reference coordinates (..., 3)."""
        places = self.element.shape(reference.reshape(-1, 3)) @ points[self.nodes]
        return places.reshape(len(self.nodes), *reference.shape)

    def tangents(self, points: np.ndarray, reference: np.ndarray) -> np.ndarray:
        """(..., faces, 2, 3) by r and by s, at reference coordinates (..., 3)."""
        places = points.take(self.nodes.T, axis=0)
        slopes = self.element.slopes(reference)[..., :2, :]
        return np.einsum("...an,nfx->...afx", slopes, places - places[0]).swapaxes(-3, -2)

    def regular_tangents(self, points: np.ndarray, references: np.ndarray) -> np.ndarray:
        """The same at (places, 3), from a little way in where the map is singular: a quarter-point or
        straight corner.
        """
        middle, tangents = (
            spanned(self.tangents(points, self.element.centre)),
            self.tangents(points, references),
        )
        is_singular = np.einsum("pfx,fx->pf", spanned(tangents), middle) < 0.01 * (middle**2).sum(axis=1)
        for place in np.flatnonzero(is_singular.any(axis=1)):
            inside, faces = 0.9 * references[place] + 0.1 * self.element.centre, is_singular[place]
            tangents[place, faces] = self[faces].tangents(points, inside)
        return tangents

    def normals(self, points: np.ndarray, references: np.ndarray) -> np.ndarray:
        """(faces, places, 3) inward, of unit length."""
        return unit(spanned(self.regular_tangents(points, references))).swapaxes(0, 1)

    def middle_normals(self, points: np.ndarray) -> np.ndarray:
        """(faces, 3) inward, of unit length."""
        return unit(spanned(self.tangents(points, self.element.centre)))


def spanned(tangents: np.ndarray) -> np.ndarray:
    """The normal to each pair of tangents (..., 2, 3), as long as the area between them."""
    return np.cross(tangents[..., 0, :], tangents[..., 1, :])


def boundary_faces(solid: Solid) -> list[Faces]:
    """The unshared faces. A collapsed quadrilateral comes as a triangle, or not at all if it has no area."""
    keys = np.concatenate(
        [
            _keys(cells[:, face[: len(FACES_BY_NODE_COUNT[len(face)].corners)]])
            for element, cells in solid.cells.items()
            for face in element.face_nodes
        ]
    )
    unshared = _unshared(keys)

    found = defaultdict(list)
    thickness = solid.mesh.thickness
    for element, cells in solid.cells.items():
        for face in element.face_nodes:
            chosen = np.flatnonzero(unshared[: len(cells)])
            unshared = unshared[len(cells) :]
            nodes, depth = _wound_inward(solid.points, element, cells[chosen], face)
            for faces in _uncollapsed(Faces(FACES_BY_NODE_COUNT[len(face)], nodes, thickness[chosen], depth)):
                found[faces.element].append(faces[_have_area(solid.points, faces)])
        thickness = thickness[len(cells) :]
    return [
        Faces(shape, *map(np.concatenate, zip(*((f.nodes, f.thickness, f.depth) for f in lot), strict=True)))
        for shape, lot in found.items()
    ]


def _keys(corners: np.ndarray) -> np.ndarray:
    """(faces, 2) the same for faces with the same set of corners. Zero first for fewer than three."""
    ordered = np.zeros((len(corners), 4), dtype=np.int64)
    ordered[:, -corners.shape[1] :] = np.sort(corners, axis=1) + 1
    repeated = ordered[:, 1:] == ordered[:, :-1]
    if repeated.any():
        ordered[:, 1:][repeated] = 0
        ordered.sort(axis=1)
    return ordered[:, ::2] << 32 | ordered[:, 1::2]


def _unshared(keys: np.ndarray) -> np.ndarray:
    order = np.lexsort(keys.T)
    order = order[keys[order, 0] != 0]
    ordered = keys[order]
    as_next = (ordered[1:, 0] == ordered[:-1, 0]) & (ordered[1:, 1] == ordered[:-1, 1])
    if (as_next[1:] & as_next[:-1]).any():
        warn("some faces belong to more than two elements. Elements listed twice hide the free surface.")
    unshared = np.zeros(len(keys), dtype=bool)
    unshared[order] = True
    unshared[order[1:][as_next]] = unshared[order[:-1][as_next]] = False
    return unshared


def _wound_inward(
    points: np.ndarray, element: Element, cells: np.ndarray, face: list[int]
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of one face of each cell, in the sense whose normal points into the cell; and its depth."""
    shape = FACES_BY_NODE_COUNT[len(face)]
    corners = len(shape.corners)
    middle = element.middle_of(face[:corners])
    places = points[cells] - points[cells[:, :1]]
    step = 0.01 * (element.centre - middle)  # on the face itself a quarter-point element is singular
    into_cell = step @ element.slopes(middle + step) @ places
    normals = spanned(shape.slopes(shape.centre)[:2] @ places[:, face])
    backwards = (
        face[:1] + face[corners - 1 : 0 : -1] + face[corners : 2 * corners][::-1] + face[2 * corners :]
    )
    inward = (normals * into_cell).sum(axis=1, keepdims=True) > 0
    # Through the map's slopes, since the corners of a long, curved element would show its bend as depth.
    to_corners = np.nan_to_num(element.linear.nodes - middle) @ element.slopes(middle + step) @ places
    depth = np.abs(to_corners @ unit(normals)[:, :, None]).max(axis=(1, 2))
    return np.where(inward, cells[:, face], cells[:, backwards]), depth


def _uncollapsed(faces: Faces) -> Iterator[Faces]:
    if len(faces.element.corners) == 4:
        for corner in range(4):
            collapsed = faces.nodes[:, corner] == faces.nodes[:, (corner + 1) % 4]
            if collapsed.any():
                kept = [(corner + step) % 4 for step in (1, 2, 3)]
                kept += [4 + node for node in kept if faces.nodes.shape[1] > 4]
                nodes = faces.nodes[collapsed][:, kept]
                yield replace(faces[collapsed], element=FACES_BY_NODE_COUNT[len(kept)], nodes=nodes)
                faces = faces[~collapsed]
    yield faces


def _have_area(points: np.ndarray, faces: Faces) -> np.ndarray:
    tangents = faces.tangents(points, faces.element.centre)
    return np.linalg.norm(spanned(tangents), axis=1) > 1e-8 * (tangents**2).sum(axis=(1, 2))
