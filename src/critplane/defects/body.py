"""The material in which defects lie: how deep a point is, and what a nodal field is there."""

from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np

from critplane_kernels.mesh.mapping import MOST_NODES
from critplane_kernels.mesh.probing import find_depths, find_weights
from critplane_kernels.mesh.tree import Tree

from ..errors import InputError
from ..mesh.blocks import in_blocks
from ..mesh.body import Body
from ..mesh.depth import face_grid
from ..mesh.solid import Solid
from ..mesh.symmetry import SymmetryPlane
from ..mesh.tree import build_tree

_MOST_FOLDS = 360


@dataclass(frozen=True, eq=False)
class Casting:
    solid: Solid
    symmetry: tuple[SymmetryPlane, ...]
    grids: np.ndarray
    """(faces, n, n, 3) points on each face of the free surface."""
    tree: Tree
    threads: int

    @classmethod
    def from_bodies(cls, whole: Body, by_side: Body) -> Self:
        """`whole` gives the surface. `by_side`, which is cut where materials meet, bears the stress."""
        faces = [each for each in whole.surface.faces if len(each.nodes)]
        if not faces:
            raise InputError("the mesh has no free surface to measure depth from. Check the symmetry planes.")
        grids = np.ascontiguousarray(np.concatenate([face_grid(whole.solid.points, each) for each in faces]))
        tree = build_tree(np.hstack([grids.min(axis=(1, 2)), grids.max(axis=(1, 2))]), np.arange(len(grids)))
        return cls(by_side.solid, tuple(whole.symmetry), grids, tree, whole.threads)

    @property
    def copies(self) -> int | None:
        """Of the mesh in the whole part. None unless the symmetry planes are at right angles."""
        pairs = combinations((plane.normal for plane in self.symmetry), 2)
        return 2 ** len(self.symmetry) if all(abs(np.dot(*pair)) < 1e-3 for pair in pairs) else None

    def at_points(self, values: np.ndarray) -> np.ndarray:
        """A nodal field at the points of the solid, which for a flat model has several layers."""
        return np.resize(values, len(self.solid.points))

    def depths(self, points: np.ndarray, reaches: np.ndarray | float = np.inf) -> np.ndarray:
        """The distance of each point from the free surface, or its reach if that is less."""
        points, depths = np.ascontiguousarray(points, float), np.empty(len(points))
        first = float(np.linalg.norm(np.ptp(self.solid.bounds, axis=0))) / 200
        find_depths(self.tree, self.grids, points, first, np.full(len(points), reaches, float), depths)
        return depths

    def weights(self, points: np.ndarray, slacks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Nodes and their weights, a row for each point. Zeros for one beyond its slack from the mesh."""
        nodes, weights = np.zeros((len(points), MOST_NODES), np.int64), np.zeros((len(points), MOST_NODES))
        mesh = self.solid.mesh
        in_blocks(
            lambda b: find_weights(mesh, points[b], slacks[b], nodes[b], weights[b]),
            len(points),
            4096,
            self.threads,
        )
        return nodes % self.solid.node_count, weights

    def folded(self, positions: np.ndarray) -> np.ndarray:
        """Positions in the whole part, brought round the axis and through symmetry planes into the mesh."""
        points, solid = np.array(positions, float, order="C"), self.solid
        if solid.formulation:
            points[:, 0], points[:, 2] = np.hypot(points[:, 0], points[:, 2]), solid.bounds[:, 2].mean()
        middle = solid.points[solid.meshed].mean(axis=0)
        for _ in range(_MOST_FOLDS):
            earlier = points.copy()
            for plane in self.symmetry:
                heights = plane.heights(points)
                points -= 2 * np.outer(heights * (heights * plane.heights(middle) < 0), plane.normal)
            if np.array_equal(points, earlier):
                break
        return points
