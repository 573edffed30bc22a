"""The moves of a climb over planes. They serve every damage method, which is called in between.

A plane is a row of six numbers: the two axes of `signals.resolved`. Its level is the logarithm of
its damage over the S-N slope, so that a difference in level is a relative change in stress.
"""

import math

import numpy as np

from ..compiling import inline, kernel
from ..tensors import Vector, blend, dot, unit
from .rainflow import as_index

FIRST_STEP = math.radians(9)
STENCIL = np.array(
    [(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (1, 1, 0), (0, 0, 1), (0, 0, -1), (1, 0, 1), (0, 1, 1)],
    float,
)
"""In steps: tilts of the first axis towards the second and across it, and a twist about the first."""
TILTS = 5
"""The rows of the stencil that do not twist."""
CURVATURE, ROUGHNESS = 5, 0.1
"""A start may lag by CURVATURE * step**2 + ROUGHNESS * step, and still win."""
_SHRINK = 0.4
_REACH = 2.0  # steps, for which a fitted parabola is trusted


@inline
def plane_at(planes: np.ndarray, row: int) -> tuple[Vector, Vector]:
    p = planes
    return (p[row, 0], p[row, 1], p[row, 2]), (p[row, 3], p[row, 4], p[row, 5])


@kernel
def turn(planes: np.ndarray, steps: np.ndarray, moves: np.ndarray, turned: np.ndarray) -> None:
    """Each plane after each of its `moves`, shaped (planes, moves, 3) and meant as in the stencil."""
    for row in range(len(planes)):
        n, d = plane_at(planes, row)
        across = (n[1] * d[2] - n[2] * d[1], n[2] * d[0] - n[0] * d[2], n[0] * d[1] - n[1] * d[0])
        for move in range(moves.shape[1]):
            tilt = blend(moves[row, move, 0], d, moves[row, move, 1], across)
            normal = unit(blend(1.0, n, steps[row], tilt))
            twisted = blend(1.0, d, steps[row] * moves[row, move, 2], across)
            direction = unit(blend(1.0, twisted, -dot(twisted, normal), normal))
            for axis in range(3):
                turned[row, move, axis], turned[row, move, 3 + axis] = normal[axis], direction[axis]


@inline
def _summit_along(slope: float, curvature: float) -> float:
    if curvature < 0 and abs(slope) < -curvature * _REACH:
        return -slope / curvature
    return math.copysign(_REACH, slope) if slope else 0.0


@kernel
def summits(rises: np.ndarray, moves: np.ndarray) -> None:
    """The move to the top of the quadratic through each row of rises at the stencil, axis by axis."""
    for row in range(len(rises)):
        r = rises[row]
        gx, gy, xx, yy, xy = (
            (r[0] - r[1]) / 2,
            (r[2] - r[3]) / 2,
            r[0] + r[1],
            r[2] + r[3],
            r[4] - r[0] - r[2],
        )
        gz = zz = xz = yz = x = y = z = 0.0
        if len(r) > TILTS:
            gz, zz, xz, yz = (r[5] - r[6]) / 2, r[5] + r[6], r[7] - r[0] - r[5], r[8] - r[2] - r[5]
        for _ in range(20):
            x = _summit_along(gx + xy * y + xz * z, xx)
            y = _summit_along(gy + xy * x + yz * z, yy)
            z = _summit_along(gz + xz * x + yz * y, zz)
        moves[row, 0, 0], moves[row, 0, 1], moves[row, 0, 2] = x, y, z


@kernel
def advance(
    planes: np.ndarray, levels: np.ndarray, steps: np.ndarray, nodes: np.ndarray, climbing: np.ndarray,
    trials: np.ndarray, trial_levels: np.ndarray, slope: float, slack: float, twists: bool,
) -> None:  # fmt: skip
    """Move the `climbing` starts to their best trials, and give those that cannot win a step of 0.

    `nodes` ascends. `slack` is how far the levels may be off, if they are estimates.
    """
    for place in range(len(climbing)):
        row, best = climbing[place], as_index(0)
        for trial in range(trials.shape[1]):
            if trial_levels[place, trial] > trial_levels[place, best]:
                best = trial
        gain = trial_levels[place, best] - levels[row]
        (n, d), (m, e) = plane_at(planes, row), plane_at(trials[place], best)
        went_far = min(dot(n, m), dot(d, e) if twists else 1.0) < math.cos(0.9 * steps[row])
        if gain > 1e-13:
            levels[row] = trial_levels[place, best]
            for column in range(6):
                planes[row, column] = trials[place, best, column]
        if not (went_far and gain * slope > 1e-3):
            steps[row] *= _SHRINK
    for row in range(len(nodes)):
        other = row
        while other and nodes[other - 1] == nodes[row]:
            other -= 1
        cosine, allowed = math.cos(steps[row]), (CURVATURE * steps[row] + ROUGHNESS) * steps[row] + slack
        n, d = plane_at(planes, row)
        while steps[row] and other < len(nodes) and nodes[other] == nodes[row]:
            lead = levels[other] - levels[row]
            m, e = plane_at(planes, other)
            is_close = abs(dot(n, m)) > cosine and (abs(dot(d, e)) > cosine or not twists)
            if lead > allowed or (is_close and (lead > 0 or (lead == 0 and other < row))):
                steps[row] = 0.0
            other += 1
