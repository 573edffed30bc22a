"""One node's stress history in float64: expanded from load cases, measured and shortened."""

import math
from typing import NamedTuple

import numpy as np

from .compiling import lean
from .tensors import Tensor, contract, hydrostatic, plus, second_invariant, tensor_at


class Extent(NamedTuple):
    """Where a history lies and how large it is. None of the sizes depends on the frame."""

    mean: Tensor
    alternating_shear: float
    """The greatest sqrt(J2) about the mean."""
    total_shear: float
    """The greatest sqrt(J2)."""
    least_hydrostatic: float
    peak_hydrostatic: float
    finite: bool


@lean
def history_length(stress: np.ndarray, loads: np.ndarray) -> int:
    """An empty load table means that `stress` holds steps, not unit load cases."""
    return len(loads) if len(loads) else stress.shape[1]


@lean
def expand(stress: np.ndarray, loads: np.ndarray, history: np.ndarray) -> None:
    """Fill `history` from one node's steps, or from its unit load cases and the load table."""
    for step in range(len(history)):
        if len(loads):
            tensor = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
            for case in range(len(stress)):
                tensor = plus(tensor, loads[step, case], tensor_at(stress, case))
        else:
            tensor = tensor_at(stress, step)
        _put(history, step, tensor)


@lean
def _put(history: np.ndarray, step: int, tensor: Tensor) -> None:
    h = history
    h[step, 0], h[step, 1], h[step, 2], h[step, 3], h[step, 4], h[step, 5] = tensor


@lean
def measure(history: np.ndarray) -> Extent:
    mean, share = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 1 / len(history)
    for step in range(len(history)):
        mean = plus(mean, share, tensor_at(history, step))
    alternating, total, least, peak = 0.0, 0.0, math.inf, -math.inf
    for step in range(len(history)):
        tensor = tensor_at(history, step)
        alternating = max(alternating, second_invariant(plus(tensor, -1.0, mean)))
        total = max(total, second_invariant(tensor))
        least, peak = min(least, hydrostatic(tensor)), max(peak, hydrostatic(tensor))
    finite = math.isfinite(contract(mean, mean) + alternating + total)  # the mean keeps any NaN
    return Extent(mean, math.sqrt(alternating), math.sqrt(total), least, peak, finite)


@lean
def only_pressure_varies(extent: Extent) -> bool:
    pressure = max(extent.peak_hydrostatic, -extent.least_hydrostatic)
    return extent.alternating_shear <= 1e-12 * (extent.total_shear + pressure)


@lean
def farthest_step(history: np.ndarray, origin: Tensor) -> int:
    farthest, greatest = 0, -1.0
    for step in range(len(history)):
        offset = plus(tensor_at(history, step), -1.0, origin)
        if contract(offset, offset) > greatest:
            farthest, greatest = step, contract(offset, offset)
    return farthest


@lean
def shorten(history: np.ndarray, mean: Tensor, allowed: float) -> tuple[int, float]:
    """If the history runs along one straight line, move the line's ends to its first two steps.

    Returns how many steps are left, and how far any dropped step lies from the line between the
    ends, which is at most `allowed`.
    """
    if len(history) <= 2:
        return len(history), 0.0
    end = tensor_at(history, farthest_step(history, mean))
    direction = plus(end, -1.0, mean)
    inverse = 1 / max(contract(direction, direction), 1e-300)
    other_end, lowest, stray = end, 1.0, 0.0
    for step in range(len(history)):
        offset = plus(tensor_at(history, step), -1.0, mean)
        along = contract(offset, direction) * inverse
        across = plus(offset, -along, direction)
        stray = max(stray, 4 * contract(across, across))  # the other end may stray the other way
        if stray > allowed * allowed:
            return len(history), 0.0
        if along < lowest:
            other_end, lowest = tensor_at(history, step), along
    _put(history, 0, end)
    _put(history, 1, other_end)
    return 2, math.sqrt(stray)
