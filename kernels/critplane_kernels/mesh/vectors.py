"""The vector algebra that geometry needs beyond that of stress."""

import math

import numpy as np

from ..compiling import inline
from ..tensors import Vector, dot


@inline
def row(array: np.ndarray, index: int) -> Vector:
    return array[index, 0], array[index, 1], array[index, 2]


@inline
def minus(u: Vector, v: Vector) -> Vector:
    return u[0] - v[0], u[1] - v[1], u[2] - v[2]


@inline
def moved(u: Vector, factor: float, v: Vector) -> Vector:
    """u + factor v."""
    return u[0] + factor * v[0], u[1] + factor * v[1], u[2] + factor * v[2]


@inline
def cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@inline
def norm(u: Vector) -> float:
    return math.sqrt(dot(u, u))
