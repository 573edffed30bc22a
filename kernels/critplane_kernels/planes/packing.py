"""A history in float32, ready to be resolved on planes, and the scratch arrays that go with it."""

from typing import NamedTuple

import numpy as np

from ..compiling import helper, inline, lean
from ..history import Extent
from ..lanes import LANES
from ..tensors import hydrostatic, plus, tensor_at
from .hull import TURNS

EXTRA = 6
"""A column of the packed history that is free for an objective's own use."""


class Workspace(NamedTuple):
    """One thread's scratch arrays, reused from node to node."""

    packed: np.ndarray
    """A row for the mean, then one per step about the mean: xx - zz, yy - zz, xy, yz, xz, zz."""
    spare: np.ndarray
    """Room for a packed history of fewer steps."""
    chosen: np.ndarray
    """Room for a list of steps."""
    ends: np.ndarray
    """Room for a history of two steps, in float64."""
    path: np.ndarray
    hull_sides: np.ndarray
    hull_intervals: np.ndarray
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
    packed, spare = np.zeros((steps + 1, 8), np.float32), np.zeros((steps + 1, 8), np.float32)
    chosen, ends = np.empty(steps, np.int64), np.empty((2, 6))
    path, sides = aligned(2 * max(steps, 2) * LANES), aligned(2 * (TURNS + 1) * LANES)
    return Workspace(packed, spare, chosen, ends, path, sides, np.empty((2 * TURNS, 4), np.int64), 1, 1)


@inline
def steps_in(work: Workspace) -> int:
    return len(work.packed) - 1


@lean
def _holding(work: Workspace, packed: np.ndarray) -> Workspace:
    return Workspace(packed, *work[1:])


@lean
def with_strides(work: Workspace, shear: int, normal: int) -> Workspace:
    return Workspace(*work[:-2], shear, normal)


@lean
def pack(history: np.ndarray, extent: Extent, scale: float, work: Workspace) -> Workspace:
    """Centre and scale in float64, so that float32 spends its digits on what varies between planes.

    A normal stress from the packed history is (stress - extent.peak_hydrostatic) / scale.
    """
    inverse, packed = 1 / scale, work.packed[: len(history) + 1]
    for row in range(len(packed)):
        if row == 0:
            tensor, level = extent.mean, 0.0
        else:
            tensor = plus(tensor_at(history, row - 1), -1.0, extent.mean)
            level = hydrostatic(tensor_at(history, row - 1)) - extent.peak_hydrostatic
        xx, yy = (tensor[0] - tensor[2]) * inverse, (tensor[1] - tensor[2]) * inverse
        packed[row, 0], packed[row, 1] = xx, yy
        packed[row, 2], packed[row, 3] = tensor[3] * inverse, tensor[4] * inverse
        packed[row, 4], packed[row, 5] = tensor[5] * inverse, level * inverse - (xx + yy) * (1 / 3)
    return _holding(work, packed)


@lean
def with_chosen_steps(work: Workspace, count: int) -> Workspace:
    """Only the first `count` steps in `work.chosen`, about their own mean. It uses up `work.spare`."""
    packed, fewer = work.packed, work.spare[: count + 1]
    for column in range(EXTRA):
        total = np.float32(0.0)
        for index in range(count):
            total += packed[work.chosen[index] + 1, column]
        mean = total / np.float32(count)
        fewer[0, column] = packed[0, column] + mean
        for index in range(count):
            fewer[index + 1, column] = packed[work.chosen[index] + 1, column] - mean
    for index in range(count):
        fewer[index + 1, EXTRA] = packed[work.chosen[index] + 1, EXTRA]
    return _holding(work, fewer)
