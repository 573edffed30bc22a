"""Branch and bound over all plane orientations.

A cell is a square on one of three cube faces, and stands for the planes whose normals pass
through it. A cell that cannot hold the global maximum is dropped; the others split in four.
Each level has a stack of its own, refilled only when empty, so the search never runs out of room.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..compiling import helper, inline, lean
from ..lanes import (
    LANES,
    Lanes,
    first_lane,
    greatest,
    if_greater,
    lane_count,
    lanes_greater,
    larger,
    load,
    magnitude,
    splat,
    sqrt,
    store,
)
from ..tensors import Vector
from .objective import Objective, bound_cells
from .packing import Workspace, aligned, with_strides
from .resolve import Normals, normal_in

_DIVISIONS = 4  # of a cube face's side, at the first level
_LEVELS = 12
_ROOM = 32 * LANES
_U, _V, _FACE, _BOUND = (row * _ROOM for row in range(4))
_LEVEL_SIZE = 4 * _ROOM + LANES
_SKIPPING = 0.8, 0.3  # what skipped steps may hide, in units of a cell's half side squared

RESOLUTION = 4e-6
"""The finest difference in the objective that float32 can settle, in units of the packed history."""
ROUNDING = 2e-6
"""Of float32 in the objective, with a wide margin."""
STRAIGHT = 1e-4
"""The most error to accept from taking a history for a straight line."""
PRECISION, CROWD = 8e-5, 4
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
    bends: tuple[float, float]
    """Taking only every m-th step hides no more than bend m² / 8: in shear, and in normal stress."""
    patient: bool
    """False gives up as soon as it is not the cells' size that keeps the proof open."""


@helper
def new_stacks() -> tuple[np.ndarray, np.ndarray]:
    return aligned(_LEVELS * _LEVEL_SIZE), np.empty(_LEVELS, np.int64)


@inline
def _put(cells: np.ndarray, at: int, u: float, v: float, face: float) -> None:
    # Unsigned, since Numba would otherwise test each index for counting from the end.
    cells[np.uint64(at + _U)], cells[np.uint64(at + _V)], cells[np.uint64(at + _FACE)] = u, v, face


@inline
def _get(cells: np.ndarray, at: int) -> tuple[float, float, float]:
    return cells[np.uint64(at + _U)], cells[np.uint64(at + _V)], cells[np.uint64(at + _FACE)]


@inline
def _geometry(cells: np.ndarray, at: int, half: float) -> tuple[Normals, Lanes]:
    """The normals at the centres of LANES cells, and at least sin² of the angle to their farthest corners."""
    u, v, face = load(cells, at + _U), load(cells, at + _V), load(cells, at + _FACE)
    inverse2 = 1.0 / (u * u + v * v + 1.0)
    along = sqrt(inverse2)
    a, b = u * along, v * along
    x = if_greater(face, 1.5, a, if_greater(face, 0.5, b, along))
    y = if_greater(face, 1.5, b, if_greater(face, 0.5, along, a))
    z = if_greater(face, 1.5, along, if_greater(face, 0.5, a, b))
    # For a centre p and a step d to a corner, sin² = |p × d|² / (|p|² |p + d|²). Inner corners are farther.
    d2 = np.float32(2 * half * half)
    near = (magnitude(u) - magnitude(v)) * half
    far = (magnitude(u) + magnitude(v)) * half
    sin2 = larger(_corner(magnitude(near), d2, inverse2), _corner(far, d2, inverse2))
    return (x, y, z), sin2 * inverse2


@inline
def _corner(dot: Lanes, d2: Lanes, inverse2: Lanes) -> Lanes:
    """sin² |p|² for p · d = -dot. It bounds 1 / (1 - x) by 1 + x + 1.5 x², which holds for x < 1/3."""
    x = (dot * 2.0 - d2) * inverse2
    return (d2 - dot * dot * inverse2) * ((x * 1.5 + 1.0) * x + 1.0)


@inline
def _threshold(cells: np.ndarray, at: int, count: int, low: float, high: float, crowd: int) -> float:
    """A bound between `low` and `high`, as low as leaves at most `crowd` cells above it."""
    threshold = low
    for _ in range(6 if count > crowd else 0):
        above, top = 0, splat(low)
        for batch in range(at + _BOUND, at + _BOUND + count, LANES):
            bounds = load(cells, batch)
            above, top = above + lane_count(lanes_greater(bounds, threshold)), larger(top, bounds)
        if above <= crowd:
            break
        threshold += 0.3 * (greatest(top) - threshold)
        if threshold >= high:
            return high
    return threshold


@inline
def _split(cells: np.ndarray, start: int, count: int, threshold: float, quarter: Any) -> tuple[int, int]:
    """Split cells above the threshold, last batch first, while the next level has room.

    Returns how many cells are left to look at, and how many children there are.
    """
    children = 0
    while count and children <= _ROOM - 4 * LANES:
        count = (count - 1) // LANES * LANES
        living = lanes_greater(load(cells, start + count + _BOUND), threshold)
        while living:
            parent, child = start + count + first_lane(living), start + _LEVEL_SIZE + children
            u, v, face = _get(cells, parent)
            _put(cells, child, u - quarter, v - quarter, face)
            _put(cells, child + 1, u + quarter, v - quarter, face)
            _put(cells, child + 2, u - quarter, v + quarter, face)
            _put(cells, child + 3, u + quarter, v + quarter, face)
            living, children = living & (living - 1), children + 4
    return count, children


@inline
def _stride(work: Workspace, bend: float, allowed: float) -> tuple[int, float]:
    """The longest stride through the steps that hides no more than is allowed, and what it hides."""
    if bend > 2 * allowed:
        return 1, 0.0
    stride = int(min(math.sqrt(8 * allowed / (bend + 1e-30)), work.steps / 4))
    return max(stride, 1), bend * stride**2 / 8


@inline
def _highest(cells: np.ndarray, start: int, count: int) -> float:
    top = splat(-np.inf)
    for batch in range(start + _BOUND, start + _BOUND + count, LANES):
        top = larger(top, load(cells, batch))
    return greatest(top)


@lean
def search(
    work: Workspace, objective: Objective, goal: Goal, cells: np.ndarray, counts: np.ndarray
) -> tuple[Vector, bool]:
    """The best normal found, and whether it is proven to be within the tolerance."""
    half, count = 1 / _DIVISIONS, 0
    for side in range(3):
        for i in range(_DIVISIONS):
            for j in range(_DIVISIONS):
                _put(cells, count, (2 * i + 1) * half - 1, (2 * j + 1) * half - 1, side)
                count += 1
    best, normal, level, unsettled = -np.inf, (0.0, 0.0, 1.0), 0, -np.inf
    required = sought = RESOLUTION
    share = goal.tolerance / (1 + goal.tolerance)
    while level >= 0:
        start = level * _LEVEL_SIZE
        if count:  # new cells: fill their last batch with copies, and bound them
            counts[level] = count
            u, v, face = _get(cells, start + count - 1)
            for at in range(start + count, start + count + -count % LANES):
                _put(cells, at, u, v, face)
            shear_stride, hidden_shear = _stride(work, goal.bends[0], _SKIPPING[0] * half * half)
            normal_stride, hidden_normal = _stride(work, goal.bends[1], _SKIPPING[1] * half * half)
            sampled, hidden = with_strides(work, shear_stride, normal_stride), hidden_shear + hidden_normal
            for at in range(start, start + count, LANES):
                normals, sin2 = _geometry(cells, at, half)
                value, bound = bound_cells(
                    objective, sampled, normals, sin2, best + sought - hidden, sought / 4
                )
                store(cells, at + _BOUND, bound + hidden)
                top = greatest(value)
                if top > best:
                    best, normal = top, normal_in(normals, first_lane(~lanes_greater(top, value)))
            store(cells, start + count + _BOUND, splat(-np.inf))  # the copies must not split
            # The maximum lies between best and best + required; the tolerance is a share of either.
            required = max(share * abs(best + goal.offset) - goal.allowance, RESOLUTION)
            sought = min(goal.precision, required)

        # Cells this small survive only where rounding keeps a shear amplitude's bounds apart.
        deepest = level == _LEVELS - 1 or 64 * half * half < sought
        if deepest or (not goal.patient and 16 * half * half < required):
            unsettled = max(unsettled, _highest(cells, start, counts[level]))
            if not goal.patient and unsettled > best + required:
                break
        count = 0
        if not deepest:
            threshold = _threshold(cells, start, counts[level], best + sought, best + required, goal.crowd)
            counts[level], count = _split(cells, start, counts[level], threshold, np.float32(half / 2))
        level, half = (level + 1, half / 2) if count else (level - 1, half * 2)
    return normal, unsettled <= best + required
