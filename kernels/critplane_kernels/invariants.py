"""The smallest hypersphere around each node's deviatoric path, and what is measured from its centre."""

import math

import numpy as np

from .ball import DIMENSIONS, Ball, new_ball, smallest_ball
from .compiling import kernel, lean
from .history import Extent, expand, history_length, measure
from .status import NOT_FINITE, UNSETTLED
from .tensors import Tensor, hydrostatic, plus, principal_values, second_invariant, tensor_at, times

_ROOT3 = math.sqrt(3)


@lean
def _hypersphere(
    history: np.ndarray, extent: Extent, points: np.ndarray, ball: Ball
) -> tuple[Tensor, float, int]:
    """Its centre as a deviator, its radius in sqrt(J2), and the node's status."""
    scale = extent.alternating_shear or 1.0
    for step in range(len(history)):
        xx, yy, zz, xy, yz, xz = times(1 / scale, plus(tensor_at(history, step), -1.0, extent.mean))
        points[step, 0], points[step, 1] = (2 * xx - yy - zz) / (2 * _ROOT3), (yy - zz) / 2
        points[step, 2], points[step, 3], points[step, 4] = xy, yz, xz
    radius, proven = smallest_ball(points, ball)
    c, pressure = ball.centre, hydrostatic(extent.mean)
    offset = (2 * c[0] / _ROOT3, c[1] - c[0] / _ROOT3, -c[1] - c[0] / _ROOT3, c[2], c[3], c[4])
    centre = plus(plus(extent.mean, -pressure, (1.0, 1.0, 1.0, 0.0, 0.0, 0.0)), scale, offset)
    return centre, radius * scale, 0 if proven else UNSETTLED


@kernel
def hyperspheres(stress: np.ndarray, loads: np.ndarray, found: np.ndarray, status: np.ndarray) -> None:
    """Fill `found` with the radius, the least and the peak hydrostatic stress, and the centre."""
    steps = history_length(stress, loads)
    room, points, ball = np.empty((steps, 6)), np.empty((steps, DIMENSIONS)), new_ball()
    for node in range(len(stress)):
        history = expand(stress[node], loads, room)
        extent, status[node] = measure(history), NOT_FINITE
        if extent.finite:
            centre, found[node, 0], status[node] = _hypersphere(history, extent, points, ball)
            found[node, 1], found[node, 2] = extent.least_hydrostatic, extent.peak_hydrostatic
            for component in range(6):
                found[node, 3 + component] = centre[component]


@kernel
def worst_instants(
    stress: np.ndarray, loads: np.ndarray, weights: np.ndarray, found: np.ndarray, status: np.ndarray
) -> None:
    """Fill `found` with Tresca's shear about the centre and the hydrostatic stress, where
    shear + weight * hydrostatic stress is greatest.
    """
    steps = history_length(stress, loads)
    room, points, ball = np.empty((steps, 6)), np.empty((steps, DIMENSIONS)), new_ball()
    for node in range(len(stress)):
        history = expand(stress[node], loads, room)
        extent, status[node] = measure(history), NOT_FINITE
        if not extent.finite:
            continue
        centre, _, status[node] = _hypersphere(history, extent, points, ball)
        worst = -np.inf
        for step in range(steps):
            tensor = plus(tensor_at(history, step), -1.0, centre)
            pressure = hydrostatic(tensor)
            if math.sqrt(second_invariant(tensor)) + weights[node] * pressure > worst:  # at least Tresca's
                first, _, third = principal_values(tensor)
                value = (first - third) / 2 + weights[node] * pressure
                if value > worst:
                    worst, found[node, 0], found[node, 1] = value, (first - third) / 2, pressure
