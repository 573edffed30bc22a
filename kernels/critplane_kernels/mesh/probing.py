"""What a mesh holds at points between its nodes: their depth, and the weights that interpolate there."""

import math

import numpy as np
from numba import int64

from ..compiling import kernel, lean
from ..tensors import Vector
from .depth import triangle_distance
from .locating import locate
from .mapping import MOST_NODES, Mesh, add_shape
from .tree import Tree, next_near
from .vectors import minus, row


@kernel
def find_depths(
    tree: Tree, grids: np.ndarray, points: np.ndarray, first: float, reaches: np.ndarray, depths: np.ndarray
) -> None:
    """Fill `depths` with each point's distance from the faces, or its reach if that is less.

    The search starts within `first` and widens, since a walk with a long reach visits every face.
    """
    for index in range(len(points)):
        radius = min(first, reaches[index])
        depths[index] = _depth_within(tree, grids, row(points, index), radius)
        while depths[index] == radius and radius < reaches[index]:
            radius = min(3 * radius, reaches[index])
            depths[index] = _depth_within(tree, grids, row(points, index), radius)


@lean
def _depth_within(tree: Tree, grids: np.ndarray, point: Vector, radius: float) -> float:
    cursor = int64(1)
    while True:
        face, cursor = next_near(tree, cursor, point, radius)
        if face < 0:
            return radius
        grid = grids[face]
        for i in range(len(grid) - 1):
            for j in range(len(grid) - 1):
                one, other = minus(row(grid[i + 1], j), point), minus(row(grid[i], j + 1), point)
                near, far = minus(row(grid[i], j), point), minus(row(grid[i + 1], j + 1), point)
                if _box_distance(near, one, other, far) < radius:
                    radius = min(radius, triangle_distance(near, one, other))
                    radius = min(radius, triangle_distance(far, one, other))


@lean
def _box_distance(a: Vector, b: Vector, c: Vector, d: Vector) -> float:
    """From the origin to the box round four points."""
    x = max(min(a[0], b[0], c[0], d[0]), -max(a[0], b[0], c[0], d[0]), 0.0)
    y = max(min(a[1], b[1], c[1], d[1]), -max(a[1], b[1], c[1], d[1]), 0.0)
    z = max(min(a[2], b[2], c[2], d[2]), -max(a[2], b[2], c[2], d[2]), 0.0)
    return math.sqrt(x * x + y * y + z * z)


@kernel
def find_weights(
    mesh: Mesh, points: np.ndarray, slacks: np.ndarray, nodes: np.ndarray, weights: np.ndarray
) -> None:
    """Fill each point's row of `nodes` and of `weights`, which are zero. Beyond its slack they stay so."""
    polynomial, anywhere = np.empty((MOST_NODES, 3)), mesh.nodes[:0]
    for index in range(len(points)):
        element, reference, _ = locate(
            mesh, row(points, index), (0.0, 0.0, 0.0), slacks[index], anywhere, polynomial
        )
        if element >= 0:
            add_shape(mesh, element, reference, 1.0, weights[index])
            first, last = mesh.starts[element], mesh.starts[element + 1] - 1
            for place in range(MOST_NODES):
                nodes[index, place] = mesh.nodes[min(first + place, last)]
