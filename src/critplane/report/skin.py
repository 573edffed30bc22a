"""The visible surface of a mesh as triangles, and from where to look at a node."""

from typing import NamedTuple, Self

import numpy as np

from ..errors import InputError
from ..mesh.body import Body
from ..mesh.catalogue import FACES_BY_NODE_COUNT
from ..mesh.faces import boundary_faces
from ..mesh.solid import is_solid
from ..mesh.vectors import unit
from ..model import Model

_CORNERS_OF_EIGHT = [[0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6]]
_TRIANGLES = {
    3: [[0, 1, 2]],
    4: [[0, 1, 2], [0, 2, 3]],
    6: [[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]],
    8: [*_CORNERS_OF_EIGHT, [4, 5, 6], [4, 6, 7]],
    9: [*_CORNERS_OF_EIGHT, [4, 5, 8], [5, 6, 8], [6, 7, 8], [7, 4, 8]],
}
_ELEVATIONS, _AZIMUTHS = np.radians([22, 45, 8, -22, -45, 70, -70]), np.radians(np.arange(30, 390, 30))


class Skin(NamedTuple):
    points: np.ndarray
    triangles: np.ndarray
    """(triangles, 3) nodes. There are none in a cloud of points."""

    @classmethod
    def from_model(cls, model: Model) -> Self:
        assert model.points is not None
        faces = [
            block
            for name, block in model.cells.items()
            if name.startswith(("triangle", "quad")) and block.shape[1] in FACES_BY_NODE_COUNT
        ]
        if solids := {name: block for name, block in model.cells.items() if is_solid(name) and len(block)}:
            try:
                faces += [each.nodes for each in boundary_faces(Body(model.points, solids).solid)]
            except InputError:  # a mesh that cannot be walked is still a cloud of points
                faces = []
        triangles = [block[:, _TRIANGLES[block.shape[1]]].reshape(-1, 3) for block in faces]
        return cls(model.points, np.concatenate([np.empty((0, 3), np.int64), *triangles]))

    @property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.points, axis=0))) or 1.0

    def normals(self) -> np.ndarray:
        """(triangles, 3) outward on a solid, and twice as long as the area."""
        first, second, third = self.points[self.triangles.T]
        return np.cross(third - first, second - first)

    def hides(self, node: int, toward: np.ndarray) -> bool:
        """Whether any triangle lies between the node and a distant eye in the direction `toward`."""
        x, y, height = ((self.points - self.points[node]) @ frame(toward).T).T
        x, y = x[self.triangles], y[self.triangles]
        areas = np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(x, -2, 1) * np.roll(y, -1, 1)
        hit = ((areas >= 0).all(axis=1) | (areas <= 0).all(axis=1)) & (areas.sum(axis=1) != 0)
        heights = (areas[hit] * height[self.triangles[hit]]).sum(axis=1) / areas[hit].sum(axis=1)
        return bool((heights > 0.004 * self.size).any())

    def viewpoint(self, node: int) -> np.ndarray:
        """The direction to an eye that sees the node, and the part obliquely. A flat model is faced."""
        if not np.ptp(self.points[:, 2]):
            return np.array([0.0, 0, 1])
        up, around = (each.ravel() for each in np.meshgrid(_ELEVATIONS, _AZIMUTHS))
        choices = np.c_[np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
        if not len(self.triangles):
            return choices[0]
        on_skin = np.unique(self.triangles)
        node = int(on_skin[np.linalg.norm(self.points[on_skin] - self.points[node], axis=1).argmin()])
        normals = self.normals()
        facing = choices @ unit(normals[(self.triangles == node).any(axis=1)].sum(axis=0))
        shown = np.array([np.abs(normals @ choice).sum() for choice in choices])
        is_oblique = np.abs(choices).min(axis=1) > 0.1
        merit = np.minimum(facing, 0.7) + 0.5 * shown / (shown.max() or 1) + 0.2 * is_oblique
        ranked = choices[np.argsort(0.4 * np.abs(up - _ELEVATIONS[0]) - merit, kind="stable")]
        return next((choice for choice in ranked[:24] if not self.hides(node, choice)), ranked[0])


def frame(toward: np.ndarray) -> np.ndarray:
    """Rows that point right, up and to the eye. z is up, or y if one looks along z."""
    right = unit(np.cross([0, 1.0, 0] if abs(toward[2]) > 0.99 else [0, 0, 1.0], toward))
    return np.array([right, np.cross(toward, right), toward])
