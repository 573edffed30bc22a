"""The minimum circumscribed circle of LANES shear paths at once, without a branch between lanes."""

from typing import TypeAlias

import numpy as np

from ..compiling import inline
from ..lanes import (
    LANES,
    Lanes,
    any_greater,
    if_greater,
    larger,
    load,
    load_tagged,
    smaller,
    splat,
    sqrt,
    tagged,
)

Point: TypeAlias = tuple[Lanes, Lanes]

_MOST_ROUNDS = 48  # only rounding keeps a circle from settling, and both bounds hold all the same
_FEW_STEPS = 16  # for so few, fetching a point by its tag costs more than it saves
_PREFERRED = 1 + 1e-6  # a nearly right triangle's circle is no larger to rounding, but has another centre
_LAST_DIGIT = 2.0**-23
_OUTSIDE = 2e-7  # a point nearer to the circle may be inside, and taking it in would spoil the circle


@inline
def _less(p: Point, q: Point) -> Point:
    return p[0] - q[0], p[1] - q[1]


@inline
def _length2(p: Point) -> Lanes:
    return p[0] * p[0] + p[1] * p[1]


@inline
def _pick(x: Lanes, y: Lanes, then: Point, otherwise: Point) -> Point:
    return if_greater(x, y, then[0], otherwise[0]), if_greater(x, y, then[1], otherwise[1])


@inline
def _dot(p: Point, q: Point) -> Lanes:
    return p[0] * q[0] + p[1] * q[1]


@inline
def _cross(p: Point, q: Point) -> Lanes:
    return p[0] * q[1] - p[1] * q[0]


@inline
def _diameter2(p: Point, q: Point) -> Lanes:
    """Of the circle through the origin, p and q, or 0 unless their triangle is acute."""
    edge = _less(q, p)
    edge2, q2 = _length2(edge), _length2(q)
    cross = _cross(p, _pick(q2, edge2, edge, q))  # the shorter of the two keeps its digits
    least_cosine = smaller(_dot(p, q), smaller(_dot(q, edge), 0.0 - _dot(p, edge)))
    return if_greater(least_cosine, 0.0, _length2(p) * q2 * edge2 / (cross * cross), 0.0)


@inline
def _circumcentre(p: Point, q: Point) -> Point:
    """Of the origin, p and q."""
    edge = _less(q, p)
    edge2, p2, q2 = _length2(edge), _length2(p), _length2(q)
    short, level = _pick(q2, edge2, edge, q), if_greater(q2, edge2, _dot(edge, p) + _dot(edge, q), q2)
    inverse = 0.5 / _cross(p, short)
    return (short[1] * p2 - p[1] * level) * inverse, (p[0] * level - short[0] * p2) * inverse


@inline
def _circle_through_origin(a: Point, b: Point, c: Point) -> tuple[Point, Point, Point]:
    """The centre of the smallest circle round a, b, c and an origin that lies outside theirs, and the two
    other points that it rests on. It is the largest of the smallest circles round two or three of them.
    """
    a2, b2, c2 = _length2(a), _length2(b), _length2(c)
    alone, far = larger(a2, b2), _pick(a2, b2, a, b)
    alone, far = larger(alone, c2), _pick(alone, c2, far, c)
    ab, ac, bc = _diameter2(a, b), _diameter2(a, c), _diameter2(b, c)
    with_a = larger(ab, ac)
    p, q = _pick(with_a, bc, a, b), _pick(ab, larger(ac, bc), b, c)
    pair = larger(with_a, bc) * _PREFERRED
    centre = _pick(pair, alone, _circumcentre(p, q), (far[0] * 0.5, far[1] * 0.5))
    return centre, _pick(pair, alone, p, far), _pick(pair, alone, q, far)


@inline
def _point(path: np.ndarray, step: int) -> Point:
    return load(path, 2 * step * LANES), load(path, (2 * step + 1) * LANES)


@inline
def _farthest(path: np.ndarray, steps: int, centre: Point) -> tuple[Lanes, Point]:
    """The squared distance of the farthest point, and that point."""
    distance2, farthest = splat(-1.0), centre
    for step in range(steps):
        point = _point(path, step)
        candidate = _length2(_less(point, centre))
        farthest = _pick(candidate, distance2, point, farthest)
        distance2 = larger(candidate, distance2)
    return distance2, farthest


@inline
def _far(path: np.ndarray, steps: int, mask: int, centre: Point) -> Point:
    """The farthest point at half the cost, to the digits that a tag under `mask` leaves."""
    distance2 = splat(0.0)
    for step in range(steps):
        distance2 = larger(tagged(_length2(_less(_point(path, step), centre)), mask, step), distance2)
    spacing = 2 * LANES
    return load_tagged(path, distance2, mask, spacing, 0), load_tagged(path, distance2, mask, spacing, LANES)


@inline
def reach_from_origin(path: np.ndarray, steps: int) -> Lanes:
    """The radius for a path that is its own mirror image through the origin."""
    distance2 = splat(0.0)
    for step in range(steps):
        distance2 = larger(distance2, _length2(_point(path, step)))
    return sqrt(distance2)


@inline
def smallest_circle(path: np.ndarray, steps: int, cutoff: Lanes, slack: Lanes) -> tuple[Lanes, Lanes, Point]:
    """Two bounds of the radius, closer than `slack` unless both are below `cutoff`, and the centre.

    A circle around a few of the points is the lower bound, and its centre's distance to the
    farthest point the upper. Taking that point in closes the gap (Elzinga and Hearn 1972).
    """
    origin, mask = (splat(0.0), splat(0.0)), 1
    while mask < steps - 1:
        mask = 2 * mask + 1
    is_short = steps <= _FEW_STEPS
    c = _farthest(path, steps, origin)[1] if is_short else _far(path, steps, mask, origin)
    a = _farthest(path, steps, c)[1] if is_short else _far(path, steps, mask, c)
    b, centre = a, ((a[0] + c[0]) * 0.5, (a[1] + c[1]) * 0.5)
    lower, upper = sqrt(_length2(_less(a, centre))), splat(np.inf)
    tightest = centre
    blur = (mask + 1) * _LAST_DIGIT / 2
    is_sharp = is_short or any_greater(lower * (4 * blur), slack)
    for _ in range(_MOST_ROUNDS):
        if is_sharp:
            reach2, new = _farthest(path, steps, centre)
        else:
            new = _far(path, steps, mask, centre)
            reach2 = _length2(_less(new, centre))
        reach = sqrt(reach2)
        tightest = _pick(upper, reach, centre, tightest)
        upper = smaller(upper, reach if is_sharp else reach * (1 + blur))
        if not any_greater(upper, larger(cutoff, lower + slack)):
            break
        offset, p, q = _circle_through_origin(_less(a, new), _less(b, new), _less(c, new))
        back, settled = _less(origin, new), lower + _OUTSIDE
        a, b = _pick(reach, settled, _less(p, back), a), _pick(reach, settled, _less(q, back), b)
        c, centre = _pick(reach, settled, new, c), _pick(reach, settled, _less(offset, back), centre)
        lower = if_greater(reach, settled, sqrt(_length2(offset)), lower)
    return smaller(lower, upper), upper, tightest
