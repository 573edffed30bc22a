"""The plane of greatest shear amplitude + weight * peak normal stress, at every node."""

from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from ..history import expand, history_length, measure, only_pressure_varies
from ..lanes import Lanes, larger, smaller, sqrt
from ..status import NOT_FINITE, UNSETTLED
from .found import report_first_principal, report_packed
from .objective import most_shear, twist
from .polish import polish
from .resolve import (
    Normals,
    Workspace,
    new_workspace,
    normal_stress,
    shear_amplitude_bounds,
    shorten_and_pack,
)
from .search import CROWD, PRECISION, RESOLUTION, ROUNDING, STRAIGHT, Goal, new_stacks, search


class Linear(NamedTuple):
    steps: int
    hull: bool
    weight: float
    alternating_shear: float
    total_shear: float

    @inline
    def score(self, shear: Lanes, amplitude: Lanes, peak: Lanes) -> Lanes:
        return shear + peak * self.weight

    @inline
    def bound_cells(
        self, work: Workspace, normals: Normals, sin2: Lanes, cutoff: float, slack: float
    ) -> tuple[Lanes, Lanes]:
        """With S the shear amplitude at the maximum, the loss is 2 (S + weight total_shear) sin²θ + twist."""
        direct = normal_stress(work.packed, self.steps, normals)[1] * self.weight
        lever, cubic, loss = self.weight * self.total_shear, twist(sin2, self.alternating_shear), sin2 * 2.0
        rest = direct + loss * lever + cubic

        # S is bounded twice: by the history's size, and by the shear amplitude found here.
        from_size = loss * most_shear(self.alternating_shear, self.hull)
        gain = loss / (1.0 - loss)
        from_here = gain * (sqrt(sin2) * (2 * lever) + cubic)

        room = cutoff - rest
        shear_cutoff = larger(room - from_size, (room - from_here) * (1.0 - loss))
        shear_slack = larger((from_size + loss * lever) * 0.125, slack)
        lower, upper = shear_amplitude_bounds(work, self.steps, normals, self.hull, shear_cutoff, shear_slack)
        return lower + direct, upper + smaller(from_size, gain * upper + from_here) + rest


@lean
def _linear_plane(
    history: np.ndarray,
    weight: float,
    hull: bool,
    tolerance: float,
    settle_ties: bool,
    work: Workspace,
    stacks: tuple[np.ndarray, np.ndarray],
    row: np.ndarray,
) -> int:
    extent = measure(history)
    if not extent.finite:
        return NOT_FINITE
    if only_pressure_varies(extent):
        report_first_principal(row, extent)
        return 0

    scale = extent.alternating_shear + weight * extent.total_shear
    sensitivity = (1 + weight) / scale  # the most that the objective moves with the tensor
    allowed = min(STRAIGHT, tolerance / 10) / sensitivity
    steps, extent, stray = shorten_and_pack(history, extent, scale, allowed, work)

    objective = Linear(steps, hull, weight, extent.alternating_shear / scale, extent.total_shear / scale)
    precision, crowd = (RESOLUTION, 1 << 30) if settle_ties else (PRECISION, CROWD)
    offset = weight * extent.peak_hydrostatic / scale
    goal = Goal(tolerance, offset, ROUNDING + stray * sensitivity, precision, crowd)
    normal, proven = search(work, objective, goal, stacks[0], stacks[1])
    report_packed(row, polish(work, objective, normal), scale, extent)
    return 0 if proven else UNSETTLED


@kernel
def linear_planes(
    stress: np.ndarray,
    loads: np.ndarray,
    weights: np.ndarray,
    hull: bool,
    tolerance: float,
    settle_ties: bool,
    found: np.ndarray,
    status: np.ndarray,
) -> None:
    """Fill `found` and `status` for each node of `stress`. No node's weight may be negative.

    `settle_ties` searches on to the limit of float32, for a weight so faint that it only
    chooses between planes of equal shear.
    """
    steps = history_length(stress, loads)
    history, work, stacks = np.empty((steps, 6)), new_workspace(steps), new_stacks()
    for node in range(len(stress)):
        expand(stress[node], loads, history)
        status[node] = _linear_plane(
            history, weights[node], hull, tolerance, settle_ties, work, stacks, found[node]
        )
