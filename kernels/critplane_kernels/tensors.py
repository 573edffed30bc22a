"""Symmetric tensors as tuples (xx, yy, zz, xy, yz, xz), and vectors as tuples (x, y, z)."""

import math
from typing import TypeAlias, cast

import numpy as np

from .compiling import inline, lean

Tensor: TypeAlias = tuple[float, float, float, float, float, float]
Vector: TypeAlias = tuple[float, float, float]

ZERO, ONE = cast(int, np.int64(0)), cast(int, np.int64(1))
"""To pass as indices. For each literal, Numba would compile the function anew."""


@inline
def tensor_at(history: np.ndarray, step: int) -> Tensor:
    h = history
    return h[step, 0], h[step, 1], h[step, 2], h[step, 3], h[step, 4], h[step, 5]


@inline
def plus(a: Tensor, factor: float, b: Tensor) -> Tensor:
    """a + factor b."""
    return (
        a[0] + factor * b[0],
        a[1] + factor * b[1],
        a[2] + factor * b[2],
        a[3] + factor * b[3],
        a[4] + factor * b[4],
        a[5] + factor * b[5],
    )


@inline
def times(factor: float, a: Tensor) -> Tensor:
    return factor * a[0], factor * a[1], factor * a[2], factor * a[3], factor * a[4], factor * a[5]


@inline
def hydrostatic(a: Tensor) -> float:
    return (a[0] + a[1] + a[2]) * (1 / 3)


@inline
def second_invariant(a: Tensor) -> float:
    """J2 of the deviator. No shear stress on any plane exceeds its root."""
    direct = (a[0] - a[1]) ** 2 + (a[1] - a[2]) ** 2 + (a[2] - a[0]) ** 2
    return direct * (1 / 6) + a[3] ** 2 + a[4] ** 2 + a[5] ** 2


@inline
def contract(a: Tensor, b: Tensor) -> float:
    """a : b. No stress on any plane exceeds the root of a : a."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + 2 * (a[3] * b[3] + a[4] * b[4] + a[5] * b[5])


@lean
def principal_values(a: Tensor) -> Vector:
    """Descending. In closed form, so good to 1e-8 only where two of them coincide."""
    mean, size = hydrostatic(a), math.sqrt(second_invariant(a) / 3)
    if size == 0:
        return mean, mean, mean
    xx, yy, zz, xy, yz, xz = times(1 / size, (a[0] - mean, a[1] - mean, a[2] - mean, *a[3:]))
    determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
    angle = math.acos(min(1.0, max(-1.0, determinant / 2))) / 3
    first, third = 2 * size * math.cos(angle), 2 * size * math.cos(angle + 2 * math.pi / 3)
    return mean + first, mean - first - third, mean + third


@inline
def blend(p: float, u: Vector, q: float, v: Vector) -> Vector:
    """p u + q v."""
    return p * u[0] + q * v[0], p * u[1] + q * v[1], p * u[2] + q * v[2]


@inline
def dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inline
def unit(u: Vector) -> Vector:
    inverse = 1 / math.sqrt(dot(u, u))
    return u[0] * inverse, u[1] * inverse, u[2] * inverse


@inline
def tangents(n: Vector) -> tuple[Vector, Vector]:
    """Two unit vectors at right angles to the unit vector n and to each other (Duff et al. 2017)."""
    sign = math.copysign(1.0, n[2])
    g = -1 / (sign + n[2])
    mixed = n[0] * n[1] * g
    return (1 + sign * n[0] * n[0] * g, sign * mixed, -sign * n[0]), (mixed, sign + n[1] * n[1] * g, -n[1])


@lean
def principal_axes(a: Tensor) -> tuple[Vector, Vector, Vector, Vector]:
    """The principal values, descending, then the direction of each, by Jacobi's rotations."""
    xx, yy, zz, xy, yz, xz = a
    x, y, z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
    negligible = 1e-30 * contract(a, a)
    for _ in range(60):
        if xy * xy + yz * yz + xz * xz <= negligible:
            break
        if xy != 0:
            ratio = (yy - xx) / (2 * xy)
            tan = math.copysign(1.0, ratio) / (abs(ratio) + math.sqrt(ratio * ratio + 1))
            cos = 1 / math.sqrt(tan * tan + 1)
            sin = tan * cos
            xx, yy, xy = xx - tan * xy, yy + tan * xy, 0.0
            xz, yz = cos * xz - sin * yz, sin * xz + cos * yz
            x, y = blend(cos, x, -sin, y), blend(sin, x, cos, y)
        # Rename the axes, so that the next rotation meets the next pair.
        xx, yy, zz, xy, yz, xz = yy, zz, xx, yz, xz, xy
        x, y, z = y, z, x
    if xx < yy:
        xx, yy, x, y = yy, xx, y, x
    if yy < zz:
        yy, zz, y, z = zz, yy, z, y
    if xx < yy:
        xx, yy, x, y = yy, xx, y, x
    return (xx, yy, zz), x, y, z
