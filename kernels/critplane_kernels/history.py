"""One node's stress history in float64: expanded from load cases, and measured."""

import math
from typing import NamedTuple

import numpy as np

from .compiling import helper, inline, lean
from .tensors import ZERO, Tensor, contract, hydrostatic, plus, second_invariant, tensor_at

ELLIPSOID_ROWS = 7
"""An ellipsoid of stress is a centre and six semi-axes: all centre + sum of z[i] axis[i] with |z| <= 1."""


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
    farthest: int
    """The step with that alternating shear."""


@lean
def history_length(stress: np.ndarray, loads: np.ndarray) -> int:
    """An empty load table means that `stress` holds steps, not unit load cases."""
    return len(loads) if len(loads) else stress.shape[1]


@helper
def expand(stress: np.ndarray, loads: np.ndarray, room: np.ndarray) -> np.ndarray:
    """One node's history: its steps themselves, or its unit load cases superposed in `room`."""
    if not len(loads):
        return stress
    for step in range(len(loads)):
        put(room, step, superposed(stress, loads, step))
    return room


@inline
def superposed(stress: np.ndarray, loads: np.ndarray, step: int) -> Tensor:
    tensor = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for case in range(len(stress)):
        tensor = plus(tensor, loads[step, case], tensor_at(stress, case))
    return tensor


@inline
def put(history: np.ndarray, step: int, tensor: Tensor) -> None:
    h = history
    h[step, 0], h[step, 1], h[step, 2], h[step, 3], h[step, 4], h[step, 5] = tensor


@lean
def measure(history: np.ndarray) -> Extent:
    mean, share = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 1 / len(history)
    for step in range(len(history)):
        mean = plus(mean, share, tensor_at(history, step))
    alternating, total, least, peak, farthest = 0.0, 0.0, math.inf, -math.inf, 0
    for step in range(len(history)):
        tensor = tensor_at(history, step)
        about_mean = second_invariant(plus(tensor, -1.0, mean))
        if about_mean > alternating:
            alternating, farthest = about_mean, step
        total = max(total, second_invariant(tensor))
        least, peak = min(least, hydrostatic(tensor)), max(peak, hydrostatic(tensor))
    finite = math.isfinite(contract(mean, mean) + alternating + total)  # the mean keeps any NaN
    return Extent(mean, math.sqrt(alternating), math.sqrt(total), least, peak, finite, farthest)


@lean
def widened(extent: Extent, ellipsoid: np.ndarray) -> Extent:
    """An extent that holds an ellipsoid too."""
    # The squares of the principal semi-axes, in sqrt(J2), are the eigenvalues of these products.
    products2 = pressure2 = 0.0
    for i in range(1, ELLIPSOID_ROWS):
        one = tensor_at(ellipsoid, i)
        pressure2 += hydrostatic(one) ** 2
        for j in range(1, ELLIPSOID_ROWS):
            other = tensor_at(ellipsoid, j)
            products2 += (contract(one, other) / 2 - 1.5 * hydrostatic(one) * hydrostatic(other)) ** 2
    centre, shear, pressure = (
        tensor_at(ellipsoid, ZERO),
        math.sqrt(math.sqrt(products2)),
        math.sqrt(pressure2),
    )
    return Extent(
        extent.mean,
        max(extent.alternating_shear, math.sqrt(second_invariant(plus(centre, -1.0, extent.mean))) + shear),
        max(extent.total_shear, math.sqrt(second_invariant(centre)) + shear),
        min(extent.least_hydrostatic, hydrostatic(centre) - pressure),
        max(extent.peak_hydrostatic, hydrostatic(centre) + pressure),
        extent.finite and math.isfinite(shear),
        extent.farthest,
    )


@lean
def only_pressure_varies(extent: Extent) -> bool:
    pressure = max(extent.peak_hydrostatic, -extent.least_hydrostatic)
    return extent.alternating_shear <= 1e-12 * (extent.total_shear + pressure)


@lean
def farthest_step(history: np.ndarray, origin: Tensor) -> int:
    farthest, greatest = 0, -1.0
    for step in range(len(history)):
        offset = plus(tensor_at(history, step), -1.0, origin)
        distance2 = contract(offset, offset)
        if distance2 > greatest:
            farthest, greatest = step, distance2
    return farthest


@lean
def bends(history: np.ndarray) -> tuple[float, float]:
    """The greatest second difference between steps: its sqrt(J2), and its hydrostatic part."""
    shear = pressure = 0.0
    for step in range(1, len(history) - 1):
        bend = plus(
            plus(tensor_at(history, step - 1), 1.0, tensor_at(history, step + 1)),
            -2.0,
            tensor_at(history, step),
        )
        shear, pressure = max(shear, second_invariant(bend)), max(pressure, abs(hydrostatic(bend)))
    return math.sqrt(shear), pressure
