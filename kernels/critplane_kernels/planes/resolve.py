"""Normal stress and shear amplitude on LANES planes at once, in float32."""

import math
from typing import TypeAlias, cast

import numpy as np

from ..compiling import inline, lean
from ..history import ELLIPSOID_ROWS
from ..lanes import LANES, Lanes, if_greater, lane, larger, load, magnitude, smaller, splat, sqrt, store
from ..tensors import ONE, ZERO, Vector
from .circle import reach_from_origin, smallest_circle
from .hull import hull_bounds, hull_by_pairs
from .packing import CORNERS, Workspace

Normals: TypeAlias = tuple[Lanes, Lanes, Lanes]

EXACT = 3e-7
"""A slack that asks for all the accuracy of float32, in units of the packed history."""

RING, APART = cast(bool, np.True_), cast(bool, np.False_)
"""How the lanes' planes lie. As with `tensors.ZERO`, a literal would be compiled anew."""

_MOST_PAIRED = 180  # steps
# A polygon whose sides touch the unit circle.
_CORNER_COS, _CORNER_SIN = (
    (wave(np.arange(CORNERS) * 2 * np.pi / CORNERS) / np.cos(np.pi / CORNERS)).astype(np.float32)
    for wave in (np.cos, np.sin)
)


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


@lean
def around(first: float, spacing: float, room: np.ndarray) -> tuple[Lanes, Lanes]:
    """The cosines and sines of LANES evenly spaced angles."""
    cos, sin, turn_cos, turn_sin = math.cos(first), math.sin(first), math.cos(spacing), math.sin(spacing)
    for index in range(LANES):
        room[index], room[LANES + index] = cos, sin
        cos, sin = cos * turn_cos - sin * turn_sin, sin * turn_cos + cos * turn_sin
    return load(room, 0), load(room, LANES)


@inline
def in_all_lanes(normal: Vector) -> Normals:
    return normalised(splat(normal[0]), splat(normal[1]), splat(normal[2]))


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
def direct(w: tuple[Lanes, ...], packed: np.ndarray, row: int) -> Lanes:
    """The same for a normal stress, which also feels the pressure."""
    return resolved(w, packed, row) + packed[row, 5]


@inline
def normal_stress(work: Workspace, normals: Normals) -> tuple[Lanes, Lanes]:
    """Its amplitude and its peak. Once inlined, an unused amplitude costs nothing."""
    weights, packed = weights_of(normals, normals), work.packed
    least = greatest = direct(weights, packed, ONE)
    row = work.steps
    if work.has_ellipsoid:
        low, high = _ellipsoid_normal_stress(packed, work.steps + 1, weights)
        least, greatest = smaller(least, low), larger(greatest, high)
    if work.mirrored:
        greatest = magnitude(greatest)
        while row > 1:
            greatest, row = (
                larger(greatest, magnitude(direct(weights, packed, row))),
                row - work.normal_stride,
            )
        least = 0.0 - greatest
    while row > 1:
        stress = direct(weights, packed, row)
        least, greatest, row = smaller(least, stress), larger(greatest, stress), row - work.normal_stride
    return (greatest - least) * 0.5, greatest + direct(weights, packed, ZERO)


@inline
def _ellipsoid_normal_stress(packed: np.ndarray, at: int, weights: tuple[Lanes, ...]) -> tuple[Lanes, Lanes]:
    """The least and the greatest, about the mean."""
    centre, reach2 = direct(weights, packed, at), splat(0.0)
    for row in range(at + 1, at + ELLIPSOID_ROWS):
        stress = direct(weights, packed, row)
        reach2 = reach2 + stress * stress
    return centre - sqrt(reach2), centre + sqrt(reach2)


@inline
def _trace_along(work: Workspace, weights: tuple[Lanes, ...], axis: int) -> Lanes:
    store(work.path, axis * LANES, resolved(weights, work.packed, ONE))
    row, at = work.steps, (2 + axis) * LANES
    while row > 1:
        store(work.path, at, resolved(weights, work.packed, row))
        row, at = row - work.shear_stride, at + 2 * LANES
    return resolved(weights, work.packed, ZERO)


@inline
def in_plane_axes(normals: Normals) -> tuple[Normals, Normals]:
    """As `tensors.tangents`."""
    x, y, z = normals
    sign = if_greater(0.0, z, -1.0, 1.0)
    g = -1.0 / (sign + z)
    mixed = x * y * g
    return (sign * x * x * g + 1.0, sign * mixed, 0.0 - sign * x), (mixed, sign + y * y * g, 0.0 - y)


@inline
def _along_main_shear(work: Workspace, normals: Normals, u: Normals, v: Normals) -> tuple[Normals, Normals]:
    """Turn the axes so that all planes' paths lie alike, and their rectangles need the same turns."""
    x = resolved(weights_of(normals, u), work.packed, work.main_row)
    y = resolved(weights_of(normals, v), work.packed, work.main_row)
    x = if_greater(x * x + y * y, 1e-20, x, 1.0)
    inverse = 1.0 / sqrt(x * x + y * y)
    cos, sin = x * inverse, y * inverse
    return (
        (cos * u[0] + sin * v[0], cos * u[1] + sin * v[1], cos * u[2] + sin * v[2]),
        (cos * v[0] - sin * u[0], cos * v[1] - sin * u[1], cos * v[2] - sin * u[2]),
    )


@inline
def trace_shear(work: Workspace, normals: Normals, u: Normals, v: Normals) -> tuple[Lanes, Lanes]:
    """Fill `work.path` with each plane's shear path about its mean, and return that mean."""
    first = _trace_along(work, weights_of(normals, u), ZERO)
    return first, _trace_along(work, weights_of(normals, v), ONE)


@inline
def _trace_ellipsoid(
    packed: np.ndarray,
    at: int,
    along_u: tuple[Lanes, ...],
    along_v: tuple[Lanes, ...],
    path: np.ndarray,
    first: int,
) -> None:
    """Add a polygon round the ellipse of shear to each path, from the point `first` on."""
    uu, uv, vv = splat(1e-20), splat(0.0), splat(0.0)
    for row in range(at + 1, at + ELLIPSOID_ROWS):
        x, y = resolved(along_u, packed, row), resolved(along_v, packed, row)
        uu, uv, vv = uu + x * x, uv + x * y, vv + y * y
    # Cholesky's factor maps a circle onto the ellipse.
    width = sqrt(uu)
    lean_over = uv / width
    height = sqrt(larger(vv - lean_over * lean_over, 0.0))
    x, y = resolved(along_u, packed, at), resolved(along_v, packed, at)
    for corner in range(CORNERS):
        to, cos, sin = 2 * (first + corner) * LANES, _CORNER_COS[corner], _CORNER_SIN[corner]
        store(path, to, x + width * cos)
        store(path, to + LANES, y + lean_over * cos + height * sin)


@inline
def _shear_of_one_step(packed: np.ndarray, normals: Normals) -> Lanes:
    x, y, z = normals
    xx, yy, xy, yz, xz = packed[1, 0], packed[1, 1], packed[1, 2], packed[1, 3], packed[1, 4]
    tx, ty, tz = x * xx + y * xy + z * xz, x * xy + y * yy + z * yz, x * xz + y * yz
    a, b, c = ty * z - tz * y, tz * x - tx * z, tx * y - ty * x
    return sqrt(a * a + b * b + c * c)


@inline
def shear_amplitude_bounds(
    work: Workspace, normals: Normals, hull: bool, cutoff: Lanes, slack: Lanes
) -> tuple[Lanes, Lanes]:
    """Lower and upper bounds of the amplitude, closer than `slack` unless both are below `cutoff`."""
    if (
        work.steps == 2 and not work.has_ellipsoid
    ):  # a straight line about the origin, on which both measures agree
        half_length = _shear_of_one_step(work.packed, normals)
        return half_length, half_length
    u, v = in_plane_axes(normals)
    if hull:
        u, v = _along_main_shear(work, normals, u, v)
    points = (work.steps + 2 * work.shear_stride - 2) // work.shear_stride
    if work.has_ellipsoid:
        _trace_ellipsoid(
            work.packed, work.steps + 1, weights_of(normals, u), weights_of(normals, v), work.path, points
        )
        points += CORNERS
    trace_shear(work, normals, u, v)
    if hull:
        return hull_bounds(work.path, points, work.mirrored, cutoff, slack, work.hull_intervals)
    if work.mirrored:
        radius = reach_from_origin(work.path, points)
        return radius, radius
    return smallest_circle(work.path, points, cutoff, slack)[:2]


@lean
def stresses_on(work: Workspace, normals: Normals, hull: bool, is_ring: bool) -> tuple[Lanes, Lanes, Lanes]:
    """The shear amplitude, and the normal stress's amplitude and peak, to the accuracy of float32.

    In a ring, the other lanes lie close to the first and only have to show which way its stresses rise.
    """
    if is_ring and hull and work.mirrored and work.steps <= _MOST_PAIRED:
        trace_shear(work, normals, *in_plane_axes(normals))
        shear = hull_by_pairs(work.path, work.steps)
    else:
        shear = shear_amplitude_bounds(work, normals, hull, splat(0.0), splat(10 * EXACT if hull else EXACT))[
            0
        ]
    amplitude, peak = normal_stress(work, normals)
    return shear, amplitude, peak
