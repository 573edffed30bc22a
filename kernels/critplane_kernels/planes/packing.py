"""A history in float32, ready to be resolved on planes, and the scratch arrays that go with it."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import helper, inline, lean
from ..history import ELLIPSOID_ROWS, Extent, put
from ..lanes import LANES
from ..tensors import ZERO, Tensor, contract, hydrostatic, plus, tensor_at, times
from .hull import TURNS

EXTRA = 6
"""The first of two columns of the packed history that are free for an objective's own use."""
CORNERS = 12
"""Of the polygon that stands for an ellipsoid in a shear path."""


class Workspace(NamedTuple):
    """One thread's scratch arrays, reused from node to node, and what they hold."""

    packed: np.ndarray
    """A row for the mean, then one per step about the mean: xx - zz, yy - zz, xy, yz, xz, zz."""
    ends: np.ndarray
    """Room for a history of two steps, in float64."""
    path: np.ndarray
    hull_intervals: np.ndarray
    steps: int
    main_row: int
    """That of the step farthest from the mean."""
    has_ellipsoid: bool
    """Whether the steps are followed by an ellipsoid that counts as part of the history."""
    mirrored: bool
    """Whether each step stands for its mirror image through the mean too."""
    shear_stride: int
    """1, or more to look at only every so many steps and the last."""
    normal_stride: int


@helper
def aligned(size: int) -> np.ndarray:
    """A float32 array whose vectors do not straddle cache lines."""
    spare = np.empty(size + LANES, np.float32)
    start = -np.int64(spare.ctypes.data) // 4 % LANES
    return spare[start : start + size]


@helper
def new_workspace(steps: int) -> Workspace:
    packed, ends = np.empty((1 + steps + ELLIPSOID_ROWS, 8), np.float32), np.empty((2, 6))
    path = aligned(2 * (steps + CORNERS + TURNS + 2) * LANES)  # the sides of rectangles follow the path
    return Workspace(packed, ends, path, np.empty((2 * TURNS, 4), np.int64), steps, 1, False, False, 1, 1)


@inline
def with_strides(work: Workspace, shear: int, normal: int) -> Workspace:
    return Workspace(*work[:-2], shear, normal)


@lean
def pack(history: np.ndarray, extent: Extent, scale: float, work: Workspace) -> Workspace:
    """Centre and scale in float64, so that float32 spends its digits on what varies between planes.

    A normal stress from the packed history is (stress - extent.peak_hydrostatic) / scale.
    """
    inverse, packed = 1 / scale, work.packed
    for row in range(len(history) + 1):
        if row == 0:
            tensor, level = extent.mean, 0.0
        else:
            tensor = plus(tensor_at(history, row - 1), -1.0, extent.mean)
            level = hydrostatic(tensor_at(history, row - 1)) - extent.peak_hydrostatic
        put(packed, row, _packed_row(tensor, level, inverse))
    return Workspace(*work[:4], len(history), extent.farthest + 1, False, False, 1, 1)


@inline
def _packed_row(tensor: Tensor, level: float, inverse: float) -> Tensor:
    """The deviator of `tensor`, with `level` as its hydrostatic stress."""
    xx, yy = (tensor[0] - tensor[2]) * inverse, (tensor[1] - tensor[2]) * inverse
    zz = level * inverse - (xx + yy) * (1 / 3)
    return xx, yy, tensor[3] * inverse, tensor[4] * inverse, tensor[5] * inverse, zz


@lean
def with_ellipsoid(work: Workspace, ellipsoid: np.ndarray, extent: Extent, scale: float) -> Workspace:
    """Add an ellipsoid to a history that was packed with this extent and scale."""
    for row in range(ELLIPSOID_ROWS):
        tensor = tensor_at(ellipsoid, row)
        level = hydrostatic(tensor)
        if row == 0:
            tensor, level = plus(tensor, -1.0, extent.mean), level - extent.peak_hydrostatic
        put(work.packed, 1 + work.steps + row, _packed_row(tensor, level, 1 / scale))
    return Workspace(*work[:6], True, False, 1, 1)


@inline
def without_ellipsoid(work: Workspace) -> Workspace:
    return Workspace(*work[:6], False, work.mirrored, 1, 1)


@lean
def halved(work: Workspace, allowed: float) -> tuple[Workspace, float]:
    """Only the first half of a cycle whose second half mirrors it, as that of any sinusoids does.

    Also returns how far the mirror images stray from the steps, in the norm sqrt(a : a). If that is more
    than is allowed, the history stays whole.
    """
    packed, half = work.packed, work.steps // 2
    if half < 4 or work.steps % 2:
        return work, 0.0
    level, stray2 = (packed[1, 5] + packed[1 + half, 5]) / 2, 0.0
    for row in range(1, half + 1):
        xx, yy, xy, yz, xz, zz = plus(tensor_at(packed, row), 1.0, tensor_at(packed, row + half))
        zz -= 2 * level
        miss = xx + zz, yy + zz, zz, xy, yz, xz
        stray2 = max(stray2, contract(miss, miss) + (2e-7 * level) ** 2)  # a large pressure costs digits
        if stray2 > allowed**2:
            return work, 0.0
    packed[0, 5] += level
    for row in range(1, half + 1):
        packed[row, 5] -= level
        packed[row, EXTRA + 1] = packed[row + half, EXTRA]
    return Workspace(*work[:4], half, (work.main_row - 1) % half + 1, False, True, 1, 1), math.sqrt(stray2)


@lean
def with_chosen_steps(work: Workspace, chosen: np.ndarray, fewer: np.ndarray) -> Workspace:
    """Only the chosen steps, packed into `fewer` about their own mean."""
    packed, count = work.packed, len(chosen)
    mean: Tensor = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for index in range(count):
        mean = plus(mean, 1 / count, tensor_at(packed, chosen[index] + 1))
    put(fewer, ZERO, plus(mean, 1.0, tensor_at(packed, ZERO)))
    for index in range(count):
        put(fewer, index + 1, plus(times(-1.0, mean), 1.0, tensor_at(packed, chosen[index] + 1)))
    return Workspace(fewer, *work[1:4], count, 1, False, False, 1, 1)
