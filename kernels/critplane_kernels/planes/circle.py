"""The minimum circumscribed circle of LANES shear paths at once, without a branch between lanes."""

from typing import TypeAlias

import numpy as np

from ..compiling import inline, lean
from ..lanes import LANES, Lanes, any_greater, if_greater, larger, load, smaller, splat, sqrt

Point: TypeAlias = tuple[Lanes, Lanes]
Circle: TypeAlias = tuple[Lanes, Point, Point, Point]
"""Squared radius, centre, and the two points that it rests on besides the origin."""

_MOST_ROUNDS = 48  # only rounding keeps a circle from settling, and both bounds hold all the same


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
def _tighter(best: Circle, centre: Point, p: Point, q: Point, held: tuple[Point, Point, Point]) -> Circle:
    """`best`, or the circle about `centre` that holds the origin and `held`, if that is smaller."""
    new = larger(
        larger(_length2(centre), _length2(_less(held[0], centre))),
        larger(_length2(_less(held[1], centre)), _length2(_less(held[2], centre))),
    )
    old = best[0]
    return (
        smaller(new, old),  # a NaN from three points in line is never smaller
        _pick(old, new, centre, best[1]),
        _pick(old, new, p, best[2]),
        _pick(old, new, q, best[3]),
    )


@inline
def _circumcentre(p: Point, q: Point) -> Point:
    """Centre of the circle through the origin, p and q."""
    inverse = 0.5 / (p[0] * q[1] - p[1] * q[0])
    p2, q2 = _length2(p), _length2(q)
    return (q[1] * p2 - p[1] * q2) * inverse, (p[0] * q2 - q[0] * p2) * inverse


@inline
def _circle_through_origin(a: Point, b: Point, c: Point) -> Circle:
    """The smallest circle that rests on the origin and holds a, b and c."""
    held = (a, b, c)
    best = (splat(np.inf), a, a, a)
    best = _tighter(best, (a[0] * 0.5, a[1] * 0.5), a, a, held)
    best = _tighter(best, (b[0] * 0.5, b[1] * 0.5), b, b, held)
    best = _tighter(best, (c[0] * 0.5, c[1] * 0.5), c, c, held)
    best = _tighter(best, _circumcentre(a, b), a, b, held)
    best = _tighter(best, _circumcentre(a, c), a, c, held)
    return _tighter(best, _circumcentre(b, c), b, c, held)


@inline
def _farthest(path: np.ndarray, steps: int, centre: Point) -> tuple[Lanes, Point]:
    distance2, farthest = splat(-1.0), centre
    for step in range(steps):
        point = load(path, 2 * step * LANES), load(path, (2 * step + 1) * LANES)
        candidate = _length2(_less(point, centre))
        farthest = _pick(candidate, distance2, point, farthest)
        distance2 = larger(candidate, distance2)
    return sqrt(distance2), farthest


@lean
def smallest_circle(path: np.ndarray, steps: int, cutoff: Lanes, slack: Lanes) -> tuple[Lanes, Lanes, Point]:
    """Two bounds of the radius, closer than `slack` unless both are below `cutoff`, and the centre.

    A circle around a few of the points is the lower bound, and its centre's distance to the
    farthest point the upper. Taking that point in closes the gap (Elzinga and Hearn 1972).
    The path's mean must be the origin.
    """
    origin = (splat(0.0), splat(0.0))
    upper, c = _farthest(path, steps, origin)
    if not any_greater(upper, cutoff):
        return origin[0], upper, origin
    _, a = _farthest(path, steps, c)
    b, centre = a, ((a[0] + c[0]) * 0.5, (a[1] + c[1]) * 0.5)
    lower = sqrt(_length2(_less(a, centre)))
    for _ in range(_MOST_ROUNDS):
        reach, new = _farthest(path, steps, centre)
        upper = smaller(upper, reach)
        if not any_greater(upper, larger(cutoff, lower + slack)):
            break
        radius2, centre, a, b = _circle_through_origin(_less(a, new), _less(b, new), _less(c, new))
        back = _less(origin, new)
        lower, centre, a, b, c = sqrt(radius2), _less(centre, back), _less(a, back), _less(b, back), new
    return smaller(lower, upper), upper, centre
