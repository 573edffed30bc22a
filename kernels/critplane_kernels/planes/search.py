"""Branch and bound over all plane orientations.

A cell is a square on one of three cube faces, and stands for the planes whose normals pass
through it. A cell that cannot hold the global maximum is dropped; the others split in four.
Each level has a stack of its own, refilled only when empty, so the search never runs out of room.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inline, lean
from ..lanes import LANES, Lanes, any_greater, if_greater, lane, larger, load, magnitude, store
from ..tensors import Vector
from .objective import Objective
from .resolve import Normals, Workspace, aligned, normal_in, normalised

_DIVISIONS = 4  # of a cube face's side, at the first level
_LEVELS = 12
_ROOM = 32 * LANES
_U, _V, _FACE, _BOUND = (row * _ROOM for row in range(4))
_LEVEL_SIZE = 4 * _ROOM

RESOLUTION = 4e-6
"""The finest difference in the objective that float32 can settle, in units of the packed history."""
ROUNDING = 2e-6
"""Of float32 in the objective, with a wide margin."""
STRAIGHT = 3e-5
"""The most error to accept from taking a history for a straight line."""
PRECISION, CROWD = 2e-5, 12
"""Enough to tell apart the ripples that a sampled cycle leaves on a peak."""


class Goal(NamedTuple):
    """How close to the maximum to get, in units of the packed history."""

    tolerance: float
    """Guaranteed, as a share of |objective + offset|."""
    offset: float
    allowance: float
    """Error made before the search, which the tolerance has to cover too."""
    precision: float
    """Sought as well, by splitting up to `crowd` cells at a time that the tolerance would let go."""
    crowd: int


@helper
def new_stacks() -> tuple[np.ndarray, np.ndarray]:
    return aligned(_LEVELS * _LEVEL_SIZE), np.empty(_LEVELS, np.int64)


@inline
def _put(cells: np.ndarray, at: int, u: float, v: float, face: float) -> None:
    cells[at + _U], cells[at + _V], cells[at + _FACE] = u, v, face


@inline
def _geometry(cells: np.ndarray, at: int, half: float) -> tuple[Normals, Lanes]:
    """The normals at the centres of LANES cells, and sin² of the angle to their farthest corners."""
    u, v, face = load(cells, at + _U), load(cells, at + _V), load(cells, at + _FACE)
    x = if_greater(face, 1.5, u, if_greater(face, 0.5, v, 1.0))
    y = if_greater(face, 1.5, v, if_greater(face, 0.5, 1.0, u))
    z = if_greater(face, 1.5, 1.0, if_greater(face, 0.5, u, v))
    # For a centre p and a step d to a corner, sin² = |p × d|² / (|p|² |p + d|²). Inner corners are farther.
    p2, d2 = u * u + v * v + 1.0, 2 * half * half
    one, other = magnitude(u + v) * half, magnitude(u - v) * half
    sin2 = larger(
        (p2 * d2 - one * one) / (p2 - one * 2.0 + d2), (p2 * d2 - other * other) / (p2 - other * 2.0 + d2)
    )
    return normalised(x, y, z), sin2 / p2


@inline
def _threshold(cells: np.ndarray, at: int, count: int, low: float, high: float, crowd: int) -> float:
    """A bound between `low` and `high`, as low as leaves at most `crowd` cells above it."""
    if count <= crowd:
        return low
    threshold = low
    for _ in range(6):
        above, top = 0, low
        for bound in cells[at + _BOUND : at + _BOUND + count]:
            above += bound > threshold
            top = max(top, bound)
        if above <= crowd:
            break
        threshold += 0.3 * (top - threshold)
        if threshold >= high:
            return high
    return threshold


@lean
def search(
    work: Workspace, objective: Objective, goal: Goal, cells: np.ndarray, counts: np.ndarray
) -> tuple[Vector, bool]:
    """The best normal found, and whether it is proven to be within the tolerance."""
    half, count = 1 / _DIVISIONS, 0
    for face in range(3):
        for i in range(_DIVISIONS):
            for j in range(_DIVISIONS):
                _put(cells, count, (2 * i + 1) * half - 1, (2 * j + 1) * half - 1, face)
                count += 1
    best, normal, level, unsettled = -np.inf, (0.0, 0.0, 1.0), 0, -np.inf
    required = sought = RESOLUTION
    while level >= 0:
        start = level * _LEVEL_SIZE
        if count:  # new cells: fill their last batch with copies, and bound them
            counts[level] = count
            for at in range(start + count, start + count + -count % LANES):
                _put(cells, at, cells[at - 1 + _U], cells[at - 1 + _V], cells[at - 1 + _FACE])
            for at in range(start, start + count, LANES):
                normals, sin2 = _geometry(cells, at, half)
                value, bound = objective.bound_cells(work, normals, sin2, best + sought, sought / 4)
                store(cells, at + _BOUND, bound)
                if any_greater(value, best):
                    for index in range(LANES):
                        if lane(value, index) > best:
                            best, normal = lane(value, index), normal_in(normals, index)
            # The maximum lies between best and best + required; the tolerance is a share of either.
            share = goal.tolerance / (1 + goal.tolerance)
            required = max(share * abs(best + goal.offset) - goal.allowance, RESOLUTION)
            sought = min(goal.precision, required)

        threshold = _threshold(cells, start, counts[level], best + sought, best + required, goal.crowd)
        # Cells this small survive only where rounding keeps a shear amplitude's bounds apart.
        deepest = level == _LEVELS - 1 or 64 * half * half < sought
        count, quarter = 0, half / 2
        while counts[level] and count < _ROOM:
            counts[level] -= 1
            parent = start + counts[level]
            if deepest:
                unsettled = max(unsettled, cells[parent + _BOUND])
            elif cells[parent + _BOUND] > threshold:
                u, v, face = cells[parent + _U], cells[parent + _V], cells[parent + _FACE]
                child = start + _LEVEL_SIZE + count
                _put(cells, child, u - quarter, v - quarter, face)
                _put(cells, child + 1, u + quarter, v - quarter, face)
                _put(cells, child + 2, u - quarter, v + quarter, face)
                _put(cells, child + 3, u + quarter, v + quarter, face)
                count += 4
        level, half = (level + 1, quarter) if count else (level - 1, half * 2)
    return normal, unsettled <= best + required
