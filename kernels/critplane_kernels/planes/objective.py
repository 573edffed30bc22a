"""What the plane search maximises, and how much of it can hide between two sampled planes."""

from typing import NamedTuple

import numpy as np

from ..compiling import inline
from ..lanes import Lanes, larger, smaller, sqrt
from .resolve import Normals, Workspace, normal_stress_range, shear_amplitude_bounds


class Objective(NamedTuple):
    """shear amplitude + weight * peak normal stress, with sizes in units of the packed history."""

    steps: int
    hull: bool
    weight: float
    alternating_shear: float
    total_shear: float


@inline
def bound_cells(
    work: Workspace, objective: Objective, normals: Normals, sin2: Lanes, cutoff: float, slack: float
) -> tuple[Lanes, Lanes]:
    """A lower bound of the objective on each plane, and the most that its global maximum can be
    if that lies within the angle θ of the plane, where sin2 = sin²θ and θ < 30°.

    docs/plane-search.md derives it. With S the shear amplitude on the maximum's own plane, the
    objective here is at most 2 (S + weight total_shear) sin²θ + twist below the maximum.
    Bounds that cannot exceed `cutoff` may be left loose.
    """
    direct = normal_stress_range(work.packed, objective.steps, normals)[1] * objective.weight
    sin, lever = sqrt(sin2), objective.weight * objective.total_shear
    twist = sin * sin2 * (0.55 * objective.alternating_shear)
    loss = sin2 * 2.0
    rest = direct + loss * lever + twist

    # S is bounded twice: by the history's size, and by the shear amplitude found here.
    from_size = loss * (objective.alternating_shear * (np.sqrt(2.0) if objective.hull else 1.0))
    gain = loss / (1.0 - loss)
    from_here = gain * (sin * (2 * lever) + twist)

    room = cutoff - rest
    shear_cutoff = larger(room - from_size, (room - from_here) * (1.0 - loss))
    shear_slack = larger((from_size + loss * lever) * 0.125, slack)
    lower, upper = shear_amplitude_bounds(
        work, objective.steps, normals, objective.hull, shear_cutoff, shear_slack
    )
    return lower + direct, upper + smaller(from_size, gain * upper + from_here) + rest
