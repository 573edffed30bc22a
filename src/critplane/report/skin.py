"""The visible surface of a mesh as triangles."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..errors import InputError
from ..mesh.body import Body
from ..mesh.catalogue import FACES_BY_NODE_COUNT
from ..mesh.faces import boundary_faces
from ..mesh.solid import is_solid
from ..model import Model

_CORNERS_OF_EIGHT = [[0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6]]
_TRIANGLES = {
    3: [[0, 1, 2]],
    4: [[0, 1, 2], [0, 2, 3]],
    6: [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]],
    8: [*_CORNERS_OF_EIGHT, [4, 5, 6], [4, 6, 7]],
    9: [*_CORNERS_OF_EIGHT, [4, 5, 8], [5, 6, 8], [6, 7, 8], [7, 4, 8]],
}


@dataclass(frozen=True, eq=False)
class Skin:
    points: np.ndarray
    triangles: np.ndarray
    """(triangles, 3) nodes. There are none in a cloud of points."""
    faces: np.ndarray
    """(triangles,) the number of the element's face that each is a part of."""
    is_closed: bool
    """Whether it bounds solids alone, so that the back of a triangle is seen only from within one."""

    @classmethod
    def from_model(cls, model: Model) -> Self:
        assert model.points is not None
        faces = [
            block
            for name, block in model.cells.items()
            if name.startswith(("triangle", "quad")) and block.shape[1] in FACES_BY_NODE_COUNT
        ]
        is_closed = not faces
        if solids := {name: block for name, block in model.cells.items() if is_solid(name) and len(block)}:
            try:
                faces += [each.nodes for each in boundary_faces(Body(model.points, solids).solid)]
            except InputError:  # a mesh that cannot be walked is still a cloud of points
                faces = []
        triangles, numbers = np.empty((0, 3), np.int64), np.empty(0, np.int64)
        for block in faces:
            parts = _TRIANGLES[block.shape[1]]
            triangles = np.r_[triangles, block[:, parts].reshape(-1, 3)]
            numbers = np.r_[numbers, len(numbers) + np.arange(len(block)).repeat(len(parts))]
        return cls(model.points, triangles, numbers, is_closed)

    @cached_property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.points, axis=0))) or 1.0

    @cached_property
    def is_flat(self) -> bool:
        return not np.ptp(self.points[:, 2])

    @cached_property
    def nodes(self) -> np.ndarray:
        return np.unique(self.triangles)

    @cached_property
    def normals(self) -> np.ndarray:
        """(triangles, 3) outward on a solid, and twice as long as the area."""
        first, second, third = self.points[self.triangles.T]
        return np.cross(third - first, second - first)

    def nearest(self, node: int) -> int:
        """The node itself, unless it lies under the surface."""
        if node in self.nodes:
            return node
        return int(self.nodes[np.linalg.norm(self.points[self.nodes] - self.points[node], axis=1).argmin()])

    def reaching(self, point: np.ndarray, axes: np.ndarray, half: float) -> np.ndarray:
        """The triangles that may be seen within `half` of a point, along the first two axes of a view."""
        centres, radii = self._spheres
        near = np.flatnonzero(np.abs(centres @ axes[0] - point @ axes[0]) <= radii + half)
        return near[np.abs((centres[near] - point) @ axes[1]) <= radii[near] + half]

    @cached_property
    def _spheres(self) -> tuple[np.ndarray, np.ndarray]:
        corners = self.points[self.triangles]
        centres = corners.mean(axis=1)
        return centres, 1.001 * np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
