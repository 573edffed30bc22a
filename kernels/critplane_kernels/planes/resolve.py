"""Normal stress and shear amplitude on LANES planes at once, in float32."""

from typing import NamedTuple, TypeAlias

import numpy as np

from ..compiling import helper, inline, lean
from ..history import Extent, measure, shorten
from ..lanes import LANES, Lanes, if_greater, lane, larger, load, smaller, splat, sqrt, store
from ..tensors import Vector, hydrostatic, plus, tensor_at
from .circle import smallest_circle
from .hull import TURNS, hull_bounds

Normals: TypeAlias = tuple[Lanes, Lanes, Lanes]

EXACT = 3e-7
"""A slack that asks for all the accuracy of float32, in units of the packed history."""


class Workspace(NamedTuple):
    """One thread's scratch arrays, reused from node to node."""

    packed: np.ndarray
    """A row for the mean, then one per step about the mean: xx - zz, yy - zz, xy, yz, xz, zz."""
    path: np.ndarray
    hull_sides: np.ndarray
    hull_intervals: np.ndarray


@helper
def aligned(size: int) -> np.ndarray:
    """A float32 array whose vectors do not straddle cache lines."""
    spare = np.empty(size + LANES, np.float32)
    start = -np.int64(spare.ctypes.data) // 4 % LANES
    return spare[start : start + size]


@helper
def new_workspace(steps: int) -> Workspace:
    packed, intervals = np.empty((steps + 1, 6), np.float32), np.empty((2 * TURNS, 4), np.int64)
    return Workspace(packed, aligned(2 * steps * LANES), aligned(2 * (TURNS + 1) * LANES), intervals)


@lean
def pack(history: np.ndarray, extent: Extent, scale: float, packed: np.ndarray) -> None:
    """Centre and scale in float64, so that float32 spends its digits on what varies between planes.

    A normal stress from the packed history is (stress - extent.peak_hydrostatic) / scale.
    """
    inverse = 1 / scale
    for row in range(len(history) + 1):
        if row == 0:
            tensor, level = extent.mean, 0.0
        else:
            tensor = plus(tensor_at(history, row - 1), -1.0, extent.mean)
            level = hydrostatic(tensor_at(history, row - 1)) - extent.peak_hydrostatic
        xx, yy = (tensor[0] - tensor[2]) * inverse, (tensor[1] - tensor[2]) * inverse
        packed[row, 0], packed[row, 1] = xx, yy
        packed[row, 2], packed[row, 3] = tensor[3] * inverse, tensor[4] * inverse
        packed[row, 4], packed[row, 5] = tensor[5] * inverse, level * inverse - (xx + yy) * (1 / 3)


@lean
def shorten_and_pack(
    history: np.ndarray, extent: Extent, scale: float, allowed: float, work: Workspace
) -> tuple[int, Extent, float]:
    """The steps that `shorten` leaves, their extent, and how far a dropped step strays."""
    steps, stray = shorten(history, extent.mean, allowed)
    if steps < len(history):
        extent = measure(history[:steps])
    pack(history[:steps], extent, scale, work.packed)
    return steps, extent, stray


@inline
def normalised(x: Lanes, y: Lanes, z: Lanes) -> Normals:
    inverse = 1.0 / sqrt(x * x + y * y + z * z)
    return x * inverse, y * inverse, z * inverse


@inline
def spanned(centre: Vector, p: Lanes, u: Vector, q: Lanes, v: Vector) -> Normals:
    """The unit vectors along centre + p u + q v."""
    return normalised(
        p * u[0] + q * v[0] + centre[0], p * u[1] + q * v[1] + centre[1], p * u[2] + q * v[2] + centre[2]
    )


@inline
def normal_in(normals: Normals, index: int) -> Vector:
    return (
        np.float64(lane(normals[0], index)),
        np.float64(lane(normals[1], index)),
        np.float64(lane(normals[2], index)),
    )


@inline
def weights_of(n: Normals, d: Normals) -> tuple[Lanes, ...]:
    """What each packed component adds to the stress along d on the plane n."""
    return (
        n[0] * d[0],
        n[1] * d[1],
        n[0] * d[1] + n[1] * d[0],
        n[1] * d[2] + n[2] * d[1],
        n[0] * d[2] + n[2] * d[0],
    )


@inline
def resolved(w: tuple[Lanes, ...], packed: np.ndarray, row: int) -> Lanes:
    p = packed
    return w[0] * p[row, 0] + w[1] * p[row, 1] + w[2] * p[row, 2] + w[3] * p[row, 3] + w[4] * p[row, 4]


@inline
def normal_stress(packed: np.ndarray, steps: int, normals: Normals) -> tuple[Lanes, Lanes]:
    """Its amplitude and its peak. Once inlined, an unused amplitude costs nothing."""
    weights = weights_of(normals, normals)
    least, greatest = splat(np.inf), splat(-np.inf)
    for row in range(1, steps + 1):
        stress = resolved(weights, packed, row) + packed[row, 5]
        least, greatest = smaller(least, stress), larger(greatest, stress)
    mean = resolved(weights, packed, 0) + packed[0, 5]
    return (greatest - least) * 0.5, greatest + mean


@inline
def _trace_along(work: Workspace, steps: int, weights: tuple[Lanes, ...], axis: int) -> Lanes:
    for step in range(steps):
        store(work.path, (2 * step + axis) * LANES, resolved(weights, work.packed, step + 1))
    return resolved(weights, work.packed, 0)


@inline
def in_plane_axes(normals: Normals) -> tuple[Normals, Normals]:
    """As `tensors.tangents`."""
    x, y, z = normals
    sign = if_greater(0.0, z, -1.0, 1.0)
    g = -1.0 / (sign + z)
    mixed = x * y * g
    return (sign * x * x * g + 1.0, sign * mixed, 0.0 - sign * x), (mixed, sign + y * y * g, 0.0 - y)


@inline
def trace_shear(work: Workspace, steps: int, normals: Normals) -> tuple[Lanes, Lanes]:
    """Fill `work.path` with each plane's shear path about its mean, and return that mean."""
    u, v = in_plane_axes(normals)
    first = _trace_along(work, steps, weights_of(normals, u), 0)
    return first, _trace_along(work, steps, weights_of(normals, v), 1)


@lean
def shear_amplitude_bounds(
    work: Workspace, steps: int, normals: Normals, hull: bool, cutoff: Lanes, slack: Lanes
) -> tuple[Lanes, Lanes]:
    """Lower and upper bounds of the amplitude, closer than `slack` unless both are below `cutoff`."""
    trace_shear(work, steps, normals)
    if steps == 2:  # a straight line about the origin, on which both measures agree
        first, second = load(work.path, 0), load(work.path, LANES)
        half_length = sqrt(first * first + second * second)
        return half_length, half_length
    if hull:
        return hull_bounds(work.path, steps, cutoff, slack, work.hull_sides, work.hull_intervals)
    return smallest_circle(work.path, steps, cutoff, slack)[:2]


@inline
def shear_amplitude(work: Workspace, steps: int, normals: Normals, hull: bool) -> Lanes:
    return shear_amplitude_bounds(work, steps, normals, hull, splat(0.0), splat(EXACT))[0]
