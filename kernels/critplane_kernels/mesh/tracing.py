"""Straight paths through a mesh, followed from one element to the next.

Stress is smooth within an element and kinked between two, so a Gauss rule on each element's piece
is accurate however many elements a path spans. And no gap is too narrow to be noticed: each element
must share a node with the one before it.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64

from ..compiling import kernel, lean
from ..tensors import Vector
from .locating import allowance, locate
from .mapping import INSIDE, MOST_NODES, Mesh, add_shape, expand, invert
from .vectors import moved, row

MOST_PIECES = 2**14
"""A path with more pieces than this is given up, as if it had left the body."""

_PROBE = 1e-6  # how far past an element's end, in its thicknesses, to look for the next
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_GAUSS_PLACES, _GAUSS_WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2


class Rays(NamedTuple):
    """Straight paths."""

    nodes: np.ndarray
    """The node at each origin, which tells the two sides of a closed gap apart; or -1."""
    origins: np.ndarray
    directions: np.ndarray
    lengths: np.ndarray
    slacks: np.ndarray
    """How far each may stray outside the body."""


class Pieces(NamedTuple):
    """Room for the pieces of paths, one to an element crossed."""

    paths: np.ndarray
    elements: np.ndarray
    weights: np.ndarray
    """(pieces, MOST_NODES) the share of the element's nodes in the path's value, times its length."""


@kernel
def trace_paths(mesh: Mesh, rays: Rays, mean: bool, pieces: Pieces) -> tuple[int, int]:
    """Weights for the mean along each node's path, or else for the value at its end.

    A path that leaves the body gets no pieces. Stops when `pieces` may not hold another path, and
    returns the numbers of paths done and of pieces filled.
    """
    polynomial = np.empty((MOST_NODES, 3))
    filled = int64(0)
    for path in range(len(rays.nodes)):
        if filled + MOST_PIECES > len(pieces.paths):
            return path, filled
        end = _trace(mesh, rays, path, mean, pieces, filled, polynomial)
        for piece in range(filled, end):
            pieces.paths[piece] = path
        filled = end
    return len(rays.nodes), filled


@lean
def _trace(
    mesh: Mesh, rays: Rays, path: int, mean: bool, pieces: Pieces, first: int, polynomial: np.ndarray
) -> int:
    """Fill the pieces of one path, from `first` on. Returns their end."""
    origin, direction = row(rays.origins, path), row(rays.directions, path)
    length, slack = rays.lengths[path], rays.slacks[path]
    joined_to = rays.nodes[path : path + 1 if rays.nodes[path] >= 0 else path]
    piece, entry, probe = first, 0.0, 0.0
    for _ in range(MOST_PIECES):
        element, reference, gap = locate(mesh, origin, _at(direction, probe), slack, joined_to, polynomial)
        if element < 0:
            break
        joined_to = mesh.nodes[mesh.starts[element] : mesh.starts[element + 1]]
        thickness = mesh.thickness[element]
        if probe == 0:  # any element at the start serves to give a scale
            probe = min(_PROBE * thickness, length / 2)
            continue

        # A path that grazes the boundary may stray further, by degrees, until its allowance is spent.
        limit = min(max(INSIDE * thickness, 8 * gap), allowance(mesh, element, slack))
        expand(mesh, element, origin, polynomial)
        weights = pieces.weights[piece]
        stray = min(length, probe + mesh.diameter[element])
        while True:
            end, at_end = _leave(mesh, element, polynomial, direction, limit, probe, reference, stray)
            stray = _integrate(mesh, element, polynomial, direction, limit, entry, end, reference, weights)
            if stray <= probe:
                break

        pieces.elements[piece] = element
        if end == length:
            if not mean:
                _clear(weights)
                add_shape(mesh, element, at_end, length, weights)
            return piece + 1
        if mean:
            piece += 1
        entry, probe = end, min(end + _PROBE * thickness, length)
    return first


@lean
def _leave(
    mesh: Mesh,
    element: int,
    polynomial: np.ndarray,
    direction: Vector,
    limit: float,
    inside: float,
    reference: Vector,
    far: float,
) -> tuple[float, Vector]:
    """Where the path leaves the element between `inside` and `far`, or else `far`; and the reference there.

    The gap is zero inside and nearly linear outside, so the secant through the last two points
    outside closes in quickly. If it falls short, it does so by little: try just beyond, then bisect.
    """
    trial = far
    far_gap = farther = farther_gap = math.nan
    share = 0.5
    for _ in range(100):
        # Start from inside: in a curved element, a start on the boundary can stay there.
        guess, gap = invert(mesh, element, polynomial, _at(direction, trial), reference)
        if gap <= limit:
            inside, reference = trial, guess
            if gap > limit / 4:
                break
            share = min(4 * share, 0.5)
            trial = math.nan
        else:
            farther, farther_gap, far, far_gap = far, far_gap, trial, gap
            trial = far - (far_gap - limit / 2) * (farther - far) / (farther_gap - far_gap)
            if inside < trial < far:
                share = 0.1 * (far - trial) / mesh.diameter[element]
        if far - inside <= 0.1 * _PROBE * mesh.thickness[element]:
            break
        if not inside < trial < far:
            trial = inside + share * (far - inside)
    return inside, reference


@lean
def _integrate(
    mesh: Mesh,
    element: int,
    polynomial: np.ndarray,
    direction: Vector,
    limit: float,
    entry: float,
    end: float,
    reference: Vector,
    weights: np.ndarray,
) -> float:
    """Set `weights` to the shape functions' integrals from `entry` to `end`.

    A straight path can leave a curved element and return. Gives the last place seen outside, or 0.
    """
    _clear(weights)
    stray = 0.0
    for index in range(len(_GAUSS_PLACES)):
        place = entry + (end - entry) * _GAUSS_PLACES[index]
        reference, gap = invert(mesh, element, polynomial, _at(direction, place), reference)
        add_shape(mesh, element, reference, (end - entry) * _GAUSS_WEIGHTS[index], weights)
        if gap > 2 * limit:
            stray = place
    return stray


@lean
def _at(direction: Vector, distance: float) -> Vector:
    return moved((0.0, 0.0, 0.0), distance, direction)


@lean
def _clear(weights: np.ndarray) -> None:
    for node in range(len(weights)):
        weights[node] = 0.0
