"""The best plane along the cone on which the shear of a nearly uniaxial history all but ties."""

import math

import numpy as np

from ..compiling import lean
from ..lanes import LANES, first_lane, greatest, lane, lanes_greater, larger, smaller
from ..tensors import Vector, blend, unit
from .objective import Objective, score
from .packing import Workspace
from .resolve import APART, around, spanned, stresses_on

_TILT = 0.02  # in the tangent of the cone's opening, to either side of the ridge
_ZOOMS = 2


@lean
def best_on_ridge(work: Workspace, objective: Objective, axes: tuple[Vector, Vector, Vector]) -> Vector:
    """`axes` are the cone's axis and the other two principal directions, on which ties peak.

    It scores arcs of LANES azimuths, each at the top of its own parabola across the ridge.
    """
    best, azimuth, opening, spacing = -np.inf, 0.0, 1.0, math.pi / LANES
    for arc in range(2 + _ZOOMS):
        if arc >= 2:
            spacing *= 2 / LANES
        first = arc * math.pi if arc < 2 else azimuth - spacing * (LANES // 2)
        across, along = around(first, spacing, work.path)
        inner = middle = outer = across
        for side in range(-1, 2):
            tilt = 1 + side * _TILT
            normals = spanned(axes[0], across * tilt, axes[1], along * tilt, axes[2])
            shear, amplitude, peak = stresses_on(work, normals, objective.hull, APART)
            inner, middle, outer = middle, outer, score(objective, shear, amplitude, peak)
        slope, curvature = (outer - inner) * 0.5, larger(middle * 2.0 - inner - outer, 1e-6)
        shift = larger(smaller(slope / curvature, 2.0), -2.0)
        top = middle + shift * (slope - shift * curvature * 0.5)
        index = first_lane(~lanes_greater(greatest(top), top))
        if lane(top, index) > best:
            best, azimuth, opening = lane(top, index), first + index * spacing, 1 + lane(shift, index) * _TILT
    return unit(blend(1.0, axes[0], opening, blend(math.cos(azimuth), axes[1], math.sin(azimuth), axes[2])))
