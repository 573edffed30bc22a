"""The smallest ball around points in five dimensions, by an active-set method on its dual.

The centre is a weighted mean of at most six points on the sphere. The farthest point joins them,
and points whose weights would turn negative leave. Each round makes the ball larger.
"""

import math
from typing import NamedTuple

import numpy as np

from .compiling import helper, inline, lean

DIMENSIONS = 5
_ROOM = DIMENSIONS + 2
_INSIDE = 1e-11  # of the squared radius
_MOST_ROUNDS = 200


class Ball(NamedTuple):
    """Scratch arrays, of which `centre` holds the answer."""

    centre: np.ndarray
    support: np.ndarray
    weights: np.ndarray
    target: np.ndarray
    gram: np.ndarray


@helper
def new_ball() -> Ball:
    square = np.empty((_ROOM, _ROOM))
    return Ball(np.empty(DIMENSIONS), np.empty(_ROOM, np.int64), np.empty(_ROOM), np.empty(_ROOM), square)


@inline
def _distance2(points: np.ndarray, index: int, centre: np.ndarray) -> float:
    total = 0.0
    for axis in range(DIMENSIONS):
        total += (points[index, axis] - centre[axis]) ** 2
    return total


@lean
def _circumcentre_weights(points: np.ndarray, ball: Ball, count: int) -> None:
    """Set `target` to the weights of the point, in the support's own flat, that is as far from all."""
    gram, target, origin = ball.gram, ball.target, ball.support[0]
    for row in range(1, count):
        for column in range(1, row + 1):  # Cholesky's factor of the edges' Gram matrix, row by row
            product = 0.0
            for axis in range(DIMENSIONS):
                edge = points[ball.support[row], axis] - points[origin, axis]
                product += edge * (points[ball.support[column], axis] - points[origin, axis])
            rest = product
            for inner in range(1, column):
                rest -= gram[row, inner] * gram[column, inner]
            if column < row:
                gram[row, column] = rest / gram[column, column]
            else:
                # A point in the flat of the others sends the target far off, so that one of them leaves.
                gram[row, row], target[row] = math.sqrt(max(rest, 1e-15 * product)), product / 2
        for inner in range(1, row):
            target[row] -= gram[row, inner] * target[inner]
        target[row] /= gram[row, row]
    target[0] = 1.0
    for row in range(count - 1, 0, -1):
        for inner in range(row + 1, count):
            target[row] -= gram[inner, row] * target[inner]
        target[row] /= gram[row, row]
        target[0] -= target[row]


@lean
def _settle(points: np.ndarray, ball: Ball, count: int) -> int:
    """Move the weights towards the circumcentre's, dropping points on the way. Returns how many stay."""
    weights, target = ball.weights, ball.target
    for _ in range(_ROOM):
        _circumcentre_weights(points, ball, count)
        share, leaving = 1.0, -1
        for index in range(count):
            if target[index] < 0 and weights[index] < share * (weights[index] - target[index]):
                share, leaving = weights[index] / (weights[index] - target[index]), index
        for index in range(count):
            weights[index] += share * (target[index] - weights[index])
        if leaving < 0:
            break
        count -= 1
        for index in range(leaving, count):
            weights[index], ball.support[index] = weights[index + 1], ball.support[index + 1]
    return count


@lean
def smallest_ball(points: np.ndarray, ball: Ball) -> tuple[float, bool]:
    """A radius about `ball.centre` that holds all points, and whether it is proven to be the least."""
    ball.support[0], ball.weights[0], count, outer = 0, 1.0, 1, 0.0
    for _ in range(_MOST_ROUNDS):
        for axis in range(DIMENSIONS):
            ball.centre[axis] = 0.0
            for index in range(count):
                ball.centre[axis] += ball.weights[index] * points[ball.support[index], axis]
        inner = 0.0  # no ball's squared radius is less than this weighted spread
        for index in range(count):
            inner += ball.weights[index] * _distance2(points, ball.support[index], ball.centre)
        farthest, outer = 0, 0.0
        for index in range(len(points)):
            distance2 = _distance2(points, index, ball.centre)
            if distance2 > outer:
                farthest, outer = index, distance2
        stalled = count == _ROOM
        for index in range(count):
            stalled |= ball.support[index] == farthest
        if stalled or outer <= inner * (1 + _INSIDE):
            break
        ball.support[count], ball.weights[count] = farthest, 0.0
        count = _settle(points, ball, count + 1)
    return math.sqrt(outer), outer <= inner * (1 + 1e-8)
