"""Which nodes lie just beneath the surface, and beneath which of its nodes."""

import math
from typing import NamedTuple

import numpy as np
from numba import int64

from ..compiling import kernel, lean
from ..tensors import Vector, dot
from .tree import Tree, next_near
from .vectors import cross, minus, moved, norm, row

TIE = 1e-3
"""Lengths that agree to this share are equal, so that rounded coordinates decide nothing."""

_DISTANCE, _AIM, _OUTLYING = range(3)


class Skin(NamedTuple):
    """The free surface of a mesh."""

    points: np.ndarray
    inward: np.ndarray
    parts: np.ndarray
    """(nodes,) the same number for nodes that elements join."""
    middle: np.ndarray
    """(1, 3) the mean of the nodes."""
    nodes: np.ndarray
    """(faces, 9) each face's nodes, with repeats to fill the row."""
    normals: np.ndarray
    """(faces, 3) inward, at the middle of each face."""
    grids: np.ndarray
    """(faces, n, n, 3) points on each curved face, close enough to be joined by flat triangles."""
    reaches: np.ndarray
    """(faces,) the depth down to which nodes lie just beneath each."""
    tree: Tree


@kernel
def find_nodes_above(skin: Skin, nodes: np.ndarray, reach: float, above: np.ndarray) -> None:
    """Fill `above` with each node's nearest surface node, or itself if no face reaches it.

    `reach` is the greatest of the faces' reaches.
    """
    for index in range(len(nodes)):
        node = nodes[index]
        face = _face_within(skin, node, reach * (1 + TIE))
        above[index] = node if face < 0 else _nearest_above(skin, node, face)


@lean
def _face_within(skin: Skin, node: int, reach: float) -> int:
    point, cursor = row(skin.points, node), int64(1)
    while True:
        face, cursor = next_near(skin.tree, cursor, point, reach)
        if face < 0:
            return face
        same_part = skin.parts[skin.nodes[face, 0]] == skin.parts[node]
        if same_part and _reaches(skin.grids[face], point, skin.reaches[face] * (1 + TIE)):
            return face


@lean
def _nearest_above(skin: Skin, node: int, near_face: int) -> int:
    """The nearest surface node of the same part; or `node`, if that lies across a gap and faces it.

    Of equally near ones, that whose normal points most nearly at the node, then that furthest from
    the middle of the model, then the first. Each pass settles one of these measures, so the order
    of the walk is immaterial.
    """
    point = row(skin.points, node)
    radius = norm(minus(point, row(skin.points, skin.nodes[near_face, 0])))
    best, aim, outlying = node, -1.0, 0.0
    for measure in range(4):
        best, tied, cursor = node, False, int64(1)
        while True:
            face, cursor = next_near(skin.tree, cursor, point, radius * (1 + TIE))
            if face < 0:
                break
            for place in range(skin.nodes.shape[1]):
                other = skin.nodes[face, place]
                down = minus(point, row(skin.points, other))
                distance = norm(down)
                if distance > radius * (1 + TIE) or skin.parts[other] != skin.parts[node]:
                    continue
                if measure == _DISTANCE:
                    radius = min(radius, distance)
                    continue
                cosine = dot(down, row(skin.inward, other)) / distance
                if cosine < aim - TIE or dot(down, row(skin.normals, face)) < -TIE * distance:
                    continue
                from_middle = norm(minus(row(skin.points, other), row(skin.middle, 0)))
                if measure == _AIM:
                    aim = max(aim, cosine)
                elif measure == _OUTLYING:
                    outlying = max(outlying, from_middle)
                elif from_middle < outlying - TIE * radius:
                    continue
                tied = tied or (best != node and best != other)
                best = other if best == node else min(best, other)
        if measure != _DISTANCE and not tied:
            break
    return best


@lean
def _reaches(grid: np.ndarray, point: Vector, reach: float) -> bool:
    for i in range(len(grid) - 1):
        for j in range(len(grid) - 1):
            one, other = minus(row(grid[i + 1], j), point), minus(row(grid[i], j + 1), point)
            for k in range(2):
                if triangle_distance(minus(row(grid[i + k], j + k), point), one, other) <= reach:
                    return True
    return False


@lean
def triangle_distance(a: Vector, b: Vector, c: Vector) -> float:
    """From the origin. The triangle may have collapsed."""
    normal = cross(minus(b, a), minus(c, a))
    if min(dot(cross(a, b), normal), dot(cross(b, c), normal), dot(cross(c, a), normal)) > 0:
        return abs(dot(a, normal)) / norm(normal)
    return math.sqrt(min(_to_edge_squared(a, b), _to_edge_squared(b, c), _to_edge_squared(c, a)))


@lean
def _to_edge_squared(a: Vector, b: Vector) -> float:
    edge = minus(b, a)
    along = -dot(a, edge)
    nearest = moved(a, min(along / dot(edge, edge), 1.0), edge) if along > 0 else a
    return dot(nearest, nearest)
