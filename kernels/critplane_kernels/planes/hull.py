"""The maximum rectangular hull of LANES shear paths at once, over all turns of the rectangle."""

import math

import numpy as np

from ..compiling import inline, lean
from ..lanes import (
    LANES,
    Lanes,
    any_greater,
    first_lane,
    greatest,
    if_greater,
    lanes_greater,
    larger,
    load,
    magnitude,
    smaller,
    splat,
    sqrt,
    store,
)
from ..tensors import ZERO

TURNS = 2048
"""Parts of a quarter turn. The narrowest interval has two, and can hide 3e-7 of the half diagonal."""

_ANGLES = np.linspace(0, math.pi / 2, TURNS + 1)
_COS, _TAN = np.cos(_ANGLES).astype(np.float32), np.tan(_ANGLES).astype(np.float32)
_TO_MIDDLE, _TO_SLOPE = ((0.5 / wave(_ANGLES + 1e-12)).astype(np.float32) for wave in (np.cos, np.sin))


@inline
def _half_sides(path: np.ndarray, steps: int, mirrored: bool, turn: int) -> tuple[Lanes, Lanes]:
    """Half the sides of the rectangle around the path that is turned by -45° plus `turn` parts."""
    away = abs(turn - TURNS // 2)
    slope = splat(_TAN[away] if turn > TURNS // 2 else -_TAN[away])
    # Leaving the cosine to the end saves a product per step.
    low_a, high_a, low_b, high_b = splat(np.inf), splat(-np.inf), splat(np.inf), splat(-np.inf)
    if mirrored:
        for step in range(steps):
            x, y = load(path, 2 * step * LANES), load(path, (2 * step + 1) * LANES)
            high_a = larger(high_a, magnitude(x + slope * y))
            high_b = larger(high_b, magnitude(y - slope * x))
        return high_a * _COS[away], high_b * _COS[away]
    for step in range(steps):
        x, y = load(path, 2 * step * LANES), load(path, (2 * step + 1) * LANES)
        a, b = x + slope * y, y - slope * x
        low_a, high_a = smaller(low_a, a), larger(high_a, a)
        low_b, high_b = smaller(low_b, b), larger(high_b, b)
    factor = splat(_COS[away]) * 0.5
    return (high_a - low_a) * factor, (high_b - low_b) * factor


@inline
def _most_between(sides: np.ndarray, left: int, right: int, half_width: int) -> Lanes:
    """An upper bound of the squared half diagonal between two turns, or 0 if it peaks at one of them.

    A side is a support function, so it stays below the sinusoid through its two known values.
    The bound is the peak of those sinusoids' summed squares, and exact where no corner changes.
    """
    a0, b0 = load(sides, 2 * left * LANES), load(sides, (2 * left + 1) * LANES)
    a1, b1 = load(sides, 2 * right * LANES), load(sides, (2 * right + 1) * LANES)
    to_middle, to_slope = _TO_MIDDLE[half_width], _TO_SLOPE[half_width]
    a, b = (a0 + a1) * to_middle, (b0 + b1) * to_middle
    slope_a, slope_b = (a1 - a0) * to_slope, (b1 - b0) * to_slope
    middle2, mixed = a * a + b * b, a * slope_a + b * slope_b
    excess = (middle2 - (slope_a * slope_a + slope_b * slope_b)) * 0.5
    peak = middle2 + (sqrt(excess * excess + mixed * mixed) - excess)
    return if_greater(excess * _TAN[2 * half_width], magnitude(mixed), peak, 0.0)


@inline
def hull_bounds(
    path: np.ndarray, steps: int, mirrored: bool, cutoff: Lanes, slack: Lanes, intervals: np.ndarray
) -> tuple[Lanes, Lanes]:
    """Lower and upper bounds of the half diagonal, closer than `slack` unless both are below `cutoff`.

    Intervals of the turn are halved, widest first, while any lane could gain from it.
    `path` has room for TURNS + 1 more pairs of vectors, and `intervals` for 2 TURNS rows of
    (first turn, width, slot of the left sides, slot of the right sides).
    """
    sides = path[2 * steps * LANES :]
    a, b = _half_sides(path, steps, mirrored, ZERO)
    store(sides, 0, a)
    store(sides, LANES, b)
    store(sides, 2 * LANES, b)  # a quarter turn later it is the same rectangle
    store(sides, 3 * LANES, a)
    lower2 = upper2 = a * a + b * b
    enough = cutoff
    intervals[0, 0], intervals[0, 1], intervals[0, 2], intervals[0, 3] = 0, TURNS, 0, 1
    taken, queued, slot = 0, 1, 2
    while taken < queued:
        first, half_width = intervals[taken, 0], intervals[taken, 1] // 2
        left, right = intervals[taken, 2], intervals[taken, 3]
        taken += 1
        if taken > 1:  # the whole quarter turn is too wide for the bound
            most2 = _most_between(sides, left, right, half_width)
            if half_width == 1 or not any_greater(most2, enough * enough):
                upper2 = larger(upper2, most2)
                continue
        a, b = _half_sides(path, steps, mirrored, first + half_width)
        store(sides, 2 * slot * LANES, a)
        store(sides, (2 * slot + 1) * LANES, b)
        lower2 = larger(lower2, a * a + b * b)
        enough = larger(cutoff, sqrt(lower2) + slack)
        q = intervals
        q[queued, 0], q[queued, 1], q[queued, 2], q[queued, 3] = first, half_width, left, slot
        queued += 1
        q[queued, 0], q[queued, 1], q[queued, 2], q[queued, 3] = first + half_width, half_width, slot, right
        queued, slot = queued + 1, slot + 1
    return sqrt(lower2), sqrt(larger(lower2, upper2))


@inline
def _resting_on(x1: Lanes, y1: Lanes, x2: Lanes, y2: Lanes) -> Lanes:
    """The greatest squared half diagonal of rectangles through ±p and ±q: (|p + q| + |p - q|)² / 4."""
    sum2 = (x1 + x2) * (x1 + x2) + (y1 + y2) * (y1 + y2)
    difference2 = (x1 - x2) * (x1 - x2) + (y1 - y2) * (y1 - y2)
    return (sum2 + difference2) * 0.25 + sqrt(sum2 * difference2) * 0.5


@lean
def hull_by_pairs(path: np.ndarray, steps: int) -> Lanes:
    """The half diagonal of the first lane's mirrored path, and what the same two steps give in the others.

    The rectangles round an ellipse tie at every turn, so trying all pairs of a few steps is quicker.
    """
    x, y = 2 * steps * LANES, 3 * steps * LANES  # where the first lane is laid out
    for index in range(steps + LANES):
        at = 2 * min(index, steps - 1) * LANES
        path[x + index], path[y + index] = path[at], path[at + LANES]
    best, one, other = np.float32(-1.0), 0, 0
    for step in range(steps):
        for first in range(step, steps, LANES):
            own_x, own_y = splat(path[x + step]), splat(path[y + step])
            diagonal2 = _resting_on(own_x, own_y, load(path, x + first), load(path, y + first))
            if any_greater(diagonal2, splat(best)):
                best = greatest(diagonal2)
                one, other = step, min(first + first_lane(~lanes_greater(best, diagonal2)), steps - 1)
    p, q = 2 * one * LANES, 2 * other * LANES
    return sqrt(_resting_on(load(path, p), load(path, p + LANES), load(path, q), load(path, q + LANES)))
