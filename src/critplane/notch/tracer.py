"""Following one path from each node of the free surface."""

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..mesh.paths import path_weights
from ..mesh.solid import Solid
from ..mesh.surface import FreeSurface
from .given_paths import PlacedPath, written

REACH = {"line": 2.0, "point": 0.5}
"""The length of each method's path, in critical distances."""


class Tracer:
    """Its matrices are shaped (nodes, nodes), and a row is empty where no path stays in the body."""

    def __init__(
        self, solid: Solid, surface: FreeSurface, given: list[PlacedPath], method: str, threads: int
    ) -> None:
        self._solid, self._surface, self._given = solid, surface, given
        self._method, self._threads = method, threads
        self.directions = surface.inward[: solid.node_count].copy()
        self._automatic = np.linalg.norm(self.directions, axis=1) > 0
        for path in given:
            self.directions[path.node], self._automatic[path.node] = path.direction, False

    def aimed_rows(self, distance: float) -> sparse.csr_array:
        """The rows of all surface nodes. This settles `directions`, so it comes first."""
        rows = self.rows(self._surface.on_surface[: len(self.directions)], distance)
        for path in self._given:
            if not filled(rows)[path.node]:
                raise InputError(
                    f"{path.given} along {written(path.direction)} leaves the body within "
                    f"{REACH[self._method] * distance:g}. The inward normal there is "
                    f"{written(self._surface.inward[path.node])}."
                )
        # Where a sharp edge ends on a slanting or curved face, its bisector may point out of the body.
        normals = self._surface.mean_normals[: len(self.directions)]
        again = (
            self._automatic & ~filled(rows) & normals.any(axis=1) & (normals != self.directions).any(axis=1)
        )
        self.directions[again] = normals[again]
        return rows + self.rows(again, distance) if again.any() else rows

    def rows(self, wanted: np.ndarray, distance: float) -> sparse.csr_array:
        """The rows of the `wanted` (nodes,) nodes, for this critical distance."""
        solid, surface = self._solid, self._surface
        reach, mean = REACH[self._method] * distance, self._method == "line"
        starts = np.flatnonzero(wanted & self._automatic)
        directions, slacks = self.directions[starts], surface.slack[starts]
        blocks = [
            path_weights(solid, starts, directions, reach, mean=mean, slacks=slacks, threads=self._threads)
        ]
        for path in self._given:
            if wanted[path.node]:
                blocks.append(path.weights(solid, surface, np.array([reach]), mean))
                starts = np.append(starts, path.node)
        found, count = sparse.vstack(blocks, "coo"), solid.node_count
        return sparse.csr_array((found.data, (starts[found.row], found.col % count)), shape=(count, count))

    def past_mid_wall(self, averaged: np.ndarray, reaches: np.ndarray) -> np.ndarray:
        """Which of the `averaged` paths would end outside if twice as long, other than through a cut."""
        nodes = np.flatnonzero(averaged)
        starts = self._solid.points[nodes]
        ends = starts + 2 * reaches[nodes, None] * self.directions[nodes]
        outside = ~self._solid.holds(ends, grazing=True, threads=self._threads)
        for plane in self._surface.planes:
            outside &= plane.heights(starts) * plane.heights(ends) > self._surface.slack[nodes] ** 2
        return outside


def filled(rows: sparse.csr_array) -> np.ndarray:
    return np.diff(rows.indptr) > 0
