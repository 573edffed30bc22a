"""Newton's method on the winning plane, from a ring of planes around it."""

import math

import numpy as np

from ..compiling import inline, lean
from ..lanes import LANES, Lanes, lane, load
from ..tensors import Vector, blend, tangents, unit
from .objective import Objective, score
from .packing import Workspace
from .resolve import APART, EXACT, RING, Normals, normal_stress, spanned, stresses_on

_RADIUS = 3e-3  # radians: wide enough for float32 to show the curvature, and clear of most kinks
_LEAST_CURVATURE = 0.05  # anything flatter is lost in rounding
_LONGEST_STEP, _SHORTEST_STEP = 0.02, 2e-4
_ROUNDS = 5
_UNRESOLVED = 1.5e-3  # radians: a turn that changes a peak's height by no more than float32 can settle

# Lane 0 is the centre, and the others are the ring.
_ANGLES = np.linspace(0, 2 * math.pi, LANES)[:-1]
_COS, _SIN = (np.append(0, wave(_ANGLES)).astype(np.float32) for wave in (np.cos, np.sin))


@inline
def _ring(centre: Vector, u: Vector, v: Vector) -> Normals:
    return spanned(centre, load(_COS, 0) * _RADIUS, u, load(_SIN, 0) * _RADIUS, v)


@inline
def _newton_step(value: Lanes, along_flat: float) -> tuple[float, float]:
    """The step to the top of the paraboloid that fits the ring's harmonics.

    `along_flat` multiplies its part in the direction of least curvature.
    """
    mean = first_u = first_v = second_u = second_v = 0.0
    for index in range(1, LANES):
        rise = (lane(value, index) - lane(value, 0)) * (1 / (LANES - 1))
        cos, sin = _COS[index], _SIN[index]
        mean += rise
        first_u, first_v = first_u + rise * cos, first_v + rise * sin
        second_u, second_v = second_u + rise * (cos * cos - sin * sin), second_v + rise * 2 * cos * sin
    slope_u, slope_v = first_u * (2 / _RADIUS), first_v * (2 / _RADIUS)
    # Downward curvatures are `middle` ± `spread`; (cos2, sin2) is twice the angle of the flat one.
    size = math.sqrt(second_u**2 + second_v**2) + 1e-30
    middle, spread = -mean * (2 / _RADIUS**2), size * (4 / _RADIUS**2)
    cos2, sin2 = second_u / size, second_v / size
    flat = along_flat / max(middle - spread, _LEAST_CURVATURE)
    steep = 1 / max(middle + spread, _LEAST_CURVATURE)
    both, extra = (flat + steep) / 2, (flat - steep) / 2
    return (
        both * slope_u + extra * (cos2 * slope_u + sin2 * slope_v),
        both * slope_v + extra * (sin2 * slope_u - cos2 * slope_v),
    )


@lean
def polish(work: Workspace, objective: Objective, start: Vector) -> tuple[Vector, float, float, float]:
    """A normal at least as good as `start`, its shear amplitude, and its normal stress amplitude and peak."""
    trial = unit(start)
    best, found = -np.inf, (trial, 0.0, 0.0, 0.0)
    for _ in range(_ROUNDS):
        u, v = tangents(trial)
        shear, amplitude, peak = stresses_on(work, _ring(trial, u, v), objective.hull, RING)
        value = score(objective, shear, amplitude, peak)
        if lane(value, 0) < best - EXACT:
            break
        best = max(best, lane(value, 0))
        found = trial, float(lane(shear, 0)), float(lane(amplitude, 0)), float(lane(peak, 0))
        along_u, along_v = _newton_step(value, 1.0)
        length = math.sqrt(along_u**2 + along_v**2)
        if length < _SHORTEST_STEP:
            break
        trial = unit(blend(1.0, trial, min(1.0, _LONGEST_STEP / length), blend(along_u, u, along_v, v)))
    return found


@lean
def towards_greatest_shear(work: Workspace, hull: bool, start: Vector) -> tuple[Vector, float, float, float]:
    """Take back the slight turn that a weight for settling ties gives a plane, across its ridge.

    The turn costs next to no shear, but would add 0.1 % of it to the normal stress.
    """
    u, v = tangents(start)
    shear = stresses_on(work, _ring(start, u, v), hull, APART)[0]
    along_u, along_v = _newton_step(shear, 0.0)
    share = min(1.0, _UNRESOLVED / (math.sqrt(along_u**2 + along_v**2) + 1e-30))
    normal = unit(blend(1.0, start, share, blend(along_u, u, along_v, v)))
    amplitude, peak = normal_stress(work, _ring(normal, u, v))
    return normal, float(lane(shear, 0)), float(lane(amplitude, 0)), float(lane(peak, 0))
