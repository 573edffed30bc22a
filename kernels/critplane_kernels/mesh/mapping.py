"""An element's map from reference coordinates to space, and its inverse."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inline, lean
from ..tensors import Vector, dot
from .tree import Tree
from .vectors import cross, minus, moved, norm, row

MOST_NODES = 27
INSIDE = 1e-8
"""A point this near an element, in thicknesses of the element, is in it."""

_CONVERGED = 1e-11
_MARGIN = 1e-12  # keeps Newton's method off collapsed edges, where the Jacobian is singular


class Mesh(NamedTuple):
    """Elements of all kinds in one list. An element's kind indexes the last four tables."""

    points: np.ndarray
    nodes: np.ndarray
    """Element e has nodes[starts[e]:starts[e + 1]]."""
    starts: np.ndarray
    kinds: np.ndarray
    thickness: np.ndarray
    """(elements,) the least width of each."""
    diameter: np.ndarray
    """(elements,) no less than the greatest width of each."""
    tree: Tree
    powers: np.ndarray
    """(kinds, terms, 3) the powers of r, s and t in each term of the shape functions."""
    coefficients: np.ndarray
    """(kinds, terms, nodes)."""
    near_nodes: np.ndarray
    """(kinds, nodes, 3) reference coordinates a little inside each node."""
    simplex_axes: np.ndarray
    """(kinds,) how many of r, s and t, from the first, sum to 1 at most."""


@lean
def expand(mesh: Mesh, element: int, origin: Vector, polynomial: np.ndarray) -> None:
    """Fill `polynomial` (terms, 3) with the element's map, measured from `origin`."""
    kind, first = mesh.kinds[element], mesh.starts[element]
    count = mesh.starts[element + 1] - first
    for term in range(count):
        total = (0.0, 0.0, 0.0)
        for node in range(count):
            coefficient = mesh.coefficients[kind, term, node]
            if coefficient != 0:
                total = moved(total, coefficient, minus(row(mesh.points, mesh.nodes[first + node]), origin))
        polynomial[term, 0], polynomial[term, 1], polynomial[term, 2] = total


@inline
def centre(mesh: Mesh, element: int) -> Vector:
    axes = mesh.simplex_axes[mesh.kinds[element]]
    share = 1 / (axes + 1)
    return share, share if axes > 1 else 0.5, share if axes > 2 else 0.5


@inline
def _map(
    mesh: Mesh, element: int, polynomial: np.ndarray, reference: Vector
) -> tuple[Vector, Vector, Vector, Vector]:
    """The position, and its slopes by r, s and t."""
    kind, count = mesh.kinds[element], mesh.starts[element + 1] - mesh.starts[element]
    position = by_r = by_s = by_t = (0.0, 0.0, 0.0)
    for term in range(count):
        r, dr = _power(reference[0], mesh.powers[kind, term, 0])
        s, ds = _power(reference[1], mesh.powers[kind, term, 1])
        t, dt = _power(reference[2], mesh.powers[kind, term, 2])
        vector = row(polynomial, term)
        position = moved(position, r * s * t, vector)
        by_r = moved(by_r, dr * s * t, vector)
        by_s = moved(by_s, r * ds * t, vector)
        by_t = moved(by_t, r * s * dt, vector)
    return position, by_r, by_s, by_t


@inline
def _newton_step(miss: Vector, by_r: Vector, by_s: Vector, by_t: Vector) -> Vector:
    step = dot(miss, cross(by_s, by_t)), dot(miss, cross(by_t, by_r)), dot(miss, cross(by_r, by_s))
    return moved((0.0, 0.0, 0.0), 1 / dot(by_r, cross(by_s, by_t)), step)


@lean
def start_for(mesh: Mesh, element: int, polynomial: np.ndarray, point: Vector, reference: Vector) -> Vector:
    """A start for `invert`, from Newton's method let loose. In a long, curved element its way to a
    point inside can lead outside, where `invert` would be held.
    """
    for _ in range(12):
        position, by_r, by_s, by_t = _map(mesh, element, polynomial, reference)
        step = _newton_step(minus(point, position), by_r, by_s, by_t)
        if not 1e-9 < norm(step) < 1e3:
            break
        reference = moved(reference, 1.0, step)
    return _clamp(reference, mesh.simplex_axes[mesh.kinds[element]])


@lean
def invert(
    mesh: Mesh, element: int, polynomial: np.ndarray, point: Vector, reference: Vector
) -> tuple[Vector, float]:
    """Reference coordinates in the element for `point`, and the distance by which they miss it.

    Newton's method from `reference`, held inside the element: the map of a curved element means
    nothing outside. So the gap is zero for a point inside, and never less than the true distance.
    """
    kind = mesh.kinds[element]
    converged, gap = _CONVERGED * mesh.thickness[element], math.inf
    found = reference
    for _ in range(30):
        position, by_r, by_s, by_t = _map(mesh, element, polynomial, reference)
        miss = minus(point, position)
        found, gap = reference, norm(miss)
        if gap <= converged:
            break
        step = _newton_step(miss, by_r, by_s, by_t)
        if not math.isfinite(norm(step)):
            break
        reference = _clamp(moved(reference, 1.0, step), mesh.simplex_axes[kind])
        taken = minus(reference, found)
        travel = abs(taken[0]) * norm(by_r) + abs(taken[1]) * norm(by_s) + abs(taken[2]) * norm(by_t)
        # Held at the boundary? Travel alone cannot tell: along a collapsed edge there is none.
        if travel < 1e-4 * gap and norm(taken) < 1e-4:
            break
    return found, gap


@lean
def add_shape(mesh: Mesh, element: int, reference: Vector, factor: float, weights: np.ndarray) -> None:
    """Add `factor` times each node's shape function to `weights`."""
    kind, count = mesh.kinds[element], mesh.starts[element + 1] - mesh.starts[element]
    for term in range(count):
        value = factor
        for axis in range(3):
            value *= _power(reference[axis], mesh.powers[kind, term, axis])[0]
        for node in range(count):
            weights[node] += value * mesh.coefficients[kind, term, node]


@inline
def _power(x: float, power: int) -> tuple[float, float]:
    """x to the power of 0, 1 or 2, and its slope."""
    if power == 0:
        return 1.0, 0.0
    return (x, 1.0) if power == 1 else (x * x, 2 * x)


@inline
def _clamp(reference: Vector, simplex_axes: int) -> Vector:
    r, s, t = max(reference[0], _MARGIN), max(reference[1], _MARGIN), max(reference[2], _MARGIN)
    top = 1 - _MARGIN
    if simplex_axes == 3:
        scale = 1 / (r + s + t + max(1 - reference[0] - reference[1] - reference[2], _MARGIN))
        return r * scale, s * scale, t * scale
    if simplex_axes == 2:
        scale = 1 / (r + s + max(1 - reference[0] - reference[1], _MARGIN))
        return r * scale, s * scale, min(t, top)
    return min(r, top), min(s, top), min(t, top)
