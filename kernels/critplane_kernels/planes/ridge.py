"""The best plane along the cone on which the shear of a nearly uniaxial history all but ties."""

import math

import numpy as np

from ..compiling import lean
from ..lanes import LANES, first_lane, greatest, lane, lanes_greater, larger, load, smaller
from ..tensors import Vector, blend, unit
from .objective import Objective
from .packing import Workspace
from .resolve import normal_stress, shear_amplitude, spanned

_TILT = 0.02  # in the tangent of the cone's opening, to either side of the ridge
_ZOOMS = 2


@lean
def _best_on_arc(
    work: Workspace, objective: Objective, axes: tuple[Vector, Vector, Vector], first: float, spacing: float
) -> tuple[float, float, float]:
    """The score, azimuth and opening of the best of LANES azimuths, each at the top of its own parabola."""
    cos, sin, turn_cos, turn_sin = math.cos(first), math.sin(first), math.cos(spacing), math.sin(spacing)
    for index in range(LANES):
        work.path[index], work.path[LANES + index] = cos, sin
        cos, sin = cos * turn_cos - sin * turn_sin, sin * turn_cos + cos * turn_sin
    across, along = load(work.path, 0), load(work.path, LANES)
    inner = middle = outer = across
    for side in range(-1, 2):
        opening = 1 + side * _TILT
        normals = spanned(axes[0], across * opening, axes[1], along * opening, axes[2])
        amplitude, peak = normal_stress(work, normals)
        inner, middle = middle, outer
        outer = objective.score(shear_amplitude(work, normals, objective.hull), amplitude, peak)
    slope, curvature = (outer - inner) * 0.5, larger(middle * 2.0 - inner - outer, 1e-6)
    shift = larger(smaller(slope / curvature, 2.0), -2.0)
    top = middle + shift * (slope - shift * curvature * 0.5)
    index = first_lane(~lanes_greater(greatest(top), top))
    return lane(top, index), first + index * spacing, 1 + lane(shift, index) * _TILT


@lean
def best_on_ridge(work: Workspace, objective: Objective, axes: tuple[Vector, Vector, Vector]) -> Vector:
    """`axes` are the cone's axis and the other two principal directions, on which ties peak."""
    best, spacing = (-np.inf, 0.0, 1.0), math.pi / LANES
    for arc in range(2 + _ZOOMS):
        if arc >= 2:
            spacing *= 2 / LANES
        first = arc * math.pi if arc < 2 else best[1] - spacing * (LANES // 2)
        score, azimuth, opening = _best_on_arc(work, objective, axes, first, spacing)
        if score > best[0]:
            best = score, azimuth, opening
    _, azimuth, opening = best
    return unit(blend(1.0, axes[0], opening, blend(math.cos(azimuth), axes[1], math.sin(azimuth), axes[2])))
