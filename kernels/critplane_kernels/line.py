"""Histories that keep close to one straight line, as those of proportional loads do.

Distances are in the norm sqrt(a : a), which no stress on any plane exceeds.
"""

import math
from typing import NamedTuple

import numpy as np

from .compiling import lean
from .history import Extent, farthest_step, measure, put
from .tensors import ONE, ZERO, Tensor, contract, plus, tensor_at, times

_THIN = 0.2  # of the line's length


class Line(NamedTuple):
    end: int
    other_end: int
    stray: float
    """No step is farther from the line between the ends. Infinite unless the history is thin and finite."""


@lean
def fit_line(history: np.ndarray) -> Line:
    start = tensor_at(history, ZERO)
    end = farthest_step(history, start)
    direction = plus(tensor_at(history, end), -1.0, start)
    length2 = contract(direction, direction)
    inverse, other_end, lowest, stray2 = 1 / max(length2, 1e-300), 0, 0.0, 0.0
    for step in range(len(history)):
        offset = plus(tensor_at(history, step), -1.0, start)
        along = contract(offset, direction)
        across2 = contract(offset, offset) - along * inverse * along
        if not across2 <= _THIN**2 * length2:
            return Line(0, 0, math.inf)
        stray2 = max(stray2, across2)
        if along < lowest:
            other_end, lowest = step, along
    return Line(end, other_end, 2 * math.sqrt(stray2))  # the other end may stray the other way


@lean
def shortened(
    history: np.ndarray, line: Line, share: float, ends: np.ndarray
) -> tuple[np.ndarray, Extent, float]:
    """The history, or `ends` filled with its ends if no step strays by more than `share` of their
    alternating shear. Then its extent, and how far a dropped step strays.
    """
    if line.stray < math.inf and len(history) > 2:
        put(ends, ZERO, tensor_at(history, line.end))
        put(ends, ONE, tensor_at(history, line.other_end))
        extent = measure(ends)
        if line.stray <= share * extent.alternating_shear:
            return ends, extent, line.stray
    return history, measure(history), 0.0


@lean
def main_axis(history: np.ndarray, end: int) -> tuple[Tensor, Tensor]:
    """The middle and the half of a thin history's longest chord, given a step near one end."""
    first = tensor_at(history, farthest_step(history, tensor_at(history, end)))
    second = tensor_at(history, farthest_step(history, first))
    half = times(0.5, plus(second, -1.0, first))
    return plus(first, 1.0, half), half


@lean
def steps_near_ends(
    history: np.ndarray, middle: Tensor, half: Tensor, least: float, kept: np.ndarray
) -> tuple[int, float, float]:
    """Fill `kept` with the steps that can be extreme where a plane sees `least` or more of `half`.

    Returns their number, and how far the kept and the dropped steps stray from the chord.
    """
    inverse, count, kept2, dropped2 = 1 / contract(half, half), 0, 0.0, 0.0
    for step in range(len(history)):
        offset = plus(tensor_at(history, step), -1.0, middle)
        along = max(-1.0, min(1.0, contract(offset, half) * inverse))
        across = plus(offset, -along, half)
        across2 = contract(across, across)
        if across2 + 1e-20 * least * least >= ((1 - along * along) * least / 2) ** 2:
            kept[count], count, kept2 = step, count + 1, max(kept2, across2)
        else:
            dropped2 = max(dropped2, across2)
    return count, math.sqrt(kept2), math.sqrt(dropped2)
