"""Which element holds a point."""

import math

import numpy as np
from numba import int64

from ..compiling import kernel, lean
from ..tensors import Vector
from .mapping import INSIDE, MOST_NODES, Mesh, centre, expand, invert, start_for
from .tree import next_near
from .vectors import minus, moved, norm, row

GRAZING = 0.005
"""A point this near an element, in thicknesses of the element, may be outside by rounding alone."""

_STARTS = 2


@kernel
def locate_points(mesh: Mesh, points: np.ndarray, elements: np.ndarray, gaps: np.ndarray) -> None:
    """Fill in the element that holds or grazes each point, or -1, and its distance in thicknesses."""
    polynomial, anywhere = np.empty((MOST_NODES, 3)), mesh.nodes[:0]
    for index in range(len(points)):
        element, _, gap = locate(mesh, row(points, index), (0.0, 0.0, 0.0), 0.0, anywhere, polynomial)
        elements[index] = element
        gaps[index] = gap / mesh.thickness[element]


@lean
def locate(
    mesh: Mesh, origin: Vector, offset: Vector, slack: float, joined_to: np.ndarray, polynomial: np.ndarray
) -> tuple[int, Vector, float]:
    """The element that holds origin + offset, the reference coordinates there, and the gap.

    Failing that, the nearest element within its `allowance`, or -1. Unless `joined_to` is empty,
    only elements with one of those nodes count. `polynomial` is scratch.
    """
    point = moved(origin, 1.0, offset)
    best, best_reference, best_gap = -1, (0.0, 0.0, 0.0), math.inf
    for is_second_try in (False, True):
        cursor = int64(1)
        while best < 0 or best_gap > (1.0 if is_second_try else 0.01) * INSIDE * mesh.thickness[best]:
            element, cursor = next_near(mesh.tree, cursor, point, slack)
            if element < 0:
                break
            if len(joined_to) and not _has_any(mesh, element, joined_to):
                continue
            expand(mesh, element, origin, polynomial)
            if is_second_try:
                reference, gap = _invert_from_nodes(mesh, element, polynomial, point, offset)
            else:
                reference, gap = invert(mesh, element, polynomial, offset, centre(mesh, element))
            if gap < best_gap and gap <= allowance(mesh, element, slack):
                best, best_reference, best_gap = element, reference, gap
    return best, best_reference, best_gap


@lean
def _invert_from_nodes(
    mesh: Mesh, element: int, polynomial: np.ndarray, point: Vector, offset: Vector
) -> tuple[Vector, float]:
    """From the centre of a long, curved element, Newton's method can lose its way. Start nearer."""
    first, kind = mesh.starts[element], mesh.kinds[element]
    best, best_gap, tried = (0.0, 0.0, 0.0), math.inf, 0
    for _ in range(_STARTS):
        nearest, least = 0, math.inf
        for node in range(mesh.starts[element + 1] - first):
            distance = norm(minus(row(mesh.points, mesh.nodes[first + node]), point))
            if distance < least and not tried >> node & 1:
                nearest, least = node, distance
        tried |= 1 << nearest
        start = start_for(mesh, element, polynomial, offset, row(mesh.near_nodes[kind], nearest))
        reference, gap = invert(mesh, element, polynomial, offset, start)
        if gap < best_gap:
            best, best_gap = reference, gap
    return best, best_gap


@lean
def allowance(mesh: Mesh, element: int, slack: float) -> float:
    """How far outside the element a point may be and still count as in the body."""
    return max(GRAZING * mesh.thickness[element], slack)


@lean
def _has_any(mesh: Mesh, element: int, nodes: np.ndarray) -> bool:
    for place in range(mesh.starts[element], mesh.starts[element + 1]):
        for other in range(len(nodes)):
            if mesh.nodes[place] == nodes[other]:
                return True
    return False
