"""Normal stress and shear amplitude on LANES planes at once, in float32."""

from typing import TypeAlias

import numpy as np

from ..compiling import inline, lean
from ..lanes import LANES, Lanes, if_greater, lane, larger, smaller, splat, sqrt, store
from ..tensors import Vector
from .circle import smallest_circle
from .hull import hull_bounds
from .packing import Workspace, steps_in

Normals: TypeAlias = tuple[Lanes, Lanes, Lanes]

EXACT = 3e-7
"""A slack that asks for all the accuracy of float32, in units of the packed history."""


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
def normal_stress(work: Workspace, normals: Normals) -> tuple[Lanes, Lanes]:
    """Its amplitude and its peak. Once inlined, an unused amplitude costs nothing."""
    weights, packed = weights_of(normals, normals), work.packed
    least = greatest = resolved(weights, packed, 1) + packed[1, 5]
    row = steps_in(work)
    while row > 1:
        stress = resolved(weights, packed, row) + packed[row, 5]
        least, greatest, row = smaller(least, stress), larger(greatest, stress), row - work.normal_stride
    mean = resolved(weights, packed, 0) + packed[0, 5]
    return (greatest - least) * 0.5, greatest + mean


@inline
def _trace_along(work: Workspace, weights: tuple[Lanes, ...], axis: int) -> Lanes:
    store(work.path, axis * LANES, resolved(weights, work.packed, 1))
    row, at = steps_in(work), (2 + axis) * LANES
    while row > 1:
        store(work.path, at, resolved(weights, work.packed, row))
        row, at = row - work.shear_stride, at + 2 * LANES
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
def trace_shear(work: Workspace, normals: Normals) -> tuple[Lanes, Lanes]:
    """Fill `work.path` with each plane's shear path about its mean, and return that mean."""
    u, v = in_plane_axes(normals)
    first = _trace_along(work, weights_of(normals, u), 0)
    return first, _trace_along(work, weights_of(normals, v), 1)


@inline
def _shear_of_one_step(packed: np.ndarray, normals: Normals) -> Lanes:
    x, y, z = normals
    xx, yy, xy, yz, xz = packed[1, 0], packed[1, 1], packed[1, 2], packed[1, 3], packed[1, 4]
    tx, ty, tz = x * xx + y * xy + z * xz, x * xy + y * yy + z * yz, x * xz + y * yz
    a, b, c = ty * z - tz * y, tz * x - tx * z, tx * y - ty * x
    return sqrt(a * a + b * b + c * c)


@lean
def _path_bounds(
    work: Workspace, normals: Normals, hull: bool, cutoff: Lanes, slack: Lanes
) -> tuple[Lanes, Lanes]:
    trace_shear(work, normals)
    points = (steps_in(work) + 2 * work.shear_stride - 2) // work.shear_stride
    if hull:
        return hull_bounds(work.path, points, cutoff, slack, work.hull_sides, work.hull_intervals)
    return smallest_circle(work.path, points, cutoff, slack)[:2]


@inline
def shear_amplitude_bounds(
    work: Workspace, normals: Normals, hull: bool, cutoff: Lanes, slack: Lanes
) -> tuple[Lanes, Lanes]:
    """Lower and upper bounds of the amplitude, closer than `slack` unless both are below `cutoff`."""
    if steps_in(work) == 2:  # a straight line about the origin, on which both measures agree
        half_length = _shear_of_one_step(work.packed, normals)
        return half_length, half_length
    return _path_bounds(work, normals, hull, cutoff, slack)


@inline
def shear_amplitude(work: Workspace, normals: Normals, hull: bool) -> Lanes:
    return shear_amplitude_bounds(work, normals, hull, splat(0.0), splat(10 * EXACT if hull else EXACT))[0]
