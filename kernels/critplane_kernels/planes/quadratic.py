"""The plane of greatest normal amplitude * tensile peak + weight * shear amplitude², at every node."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from ..history import expand, history_length, only_pressure_varies
from ..lanes import Lanes, larger, smaller, splat, sqrt
from ..line import fit_line, shortened
from ..status import NOT_FINITE, UNSETTLED
from ..tensors import principal_values, second_invariant, tensor_at
from .found import report_first_principal, report_packed
from .objective import most_shear, twist
from .packing import EXTRA, Workspace, new_workspace, pack
from .polish import polish
from .resolve import (
    EXACT,
    Normals,
    resolved,
    shear_amplitude_bounds,
    weights_of,
)
from .search import CROWD, PRECISION, ROUNDING, STRAIGHT, Goal, new_stacks, search


class Quadratic(NamedTuple):
    hull: bool
    normal_weight: float
    shear_weight: float
    level: float
    """What packing took off each normal stress."""
    alternating_shear: float
    total_shear: float
    first_principal: float

    @inline
    def score(self, shear: Lanes, amplitude: Lanes, peak: Lanes) -> Lanes:
        tension = larger(peak + self.level, 0.0)
        return amplitude * tension * self.normal_weight + shear * shear * self.shear_weight

    @inline
    def bound_cells(
        self, work: Workspace, normals: Normals, sin2: Lanes, cutoff: float, slack: float
    ) -> tuple[Lanes, Lanes]:
        chord = sqrt(sin2) * 2.0  # times sqrt(J2), the most that a normal stress changes within θ
        amplitude, peak, most_peak = _normal_stress_within(self, work.packed, normals, chord)
        most_amplitude = amplitude + chord * self.alternating_shear
        direct = amplitude * peak * self.normal_weight
        curvature = (
            self.alternating_shear * (most_peak + 2 * self.total_shear) + most_amplitude * self.total_shear
        )
        direct_loss = sin2 * curvature * (2 * self.normal_weight)
        most_direct = most_amplitude * most_peak * self.normal_weight
        if self.shear_weight == 0:
            return direct, smaller(direct + direct_loss, most_direct)

        size = most_shear(self.alternating_shear, self.hull)
        shear_loss = sin2 * (2 * size) + twist(sin2, self.alternating_shear)
        # Without tension in the cell, only the shear amplitude can peak in it.
        rest = direct + smaller(direct_loss, most_direct * 1e30) + shear_loss * (2 * size * self.shear_weight)
        shear_cutoff = sqrt(larger(cutoff - rest, 0.0) / self.shear_weight)
        shear_slack = larger(shear_loss * 0.125, max(slack / (2 * size * self.shear_weight), EXACT * size))
        lower, upper = shear_amplitude_bounds(work, normals, self.hull, shear_cutoff, shear_slack)
        most = upper + chord * (1.05 * size)
        bound = smaller(
            upper * upper * self.shear_weight + rest, most * most * self.shear_weight + most_direct
        )
        return lower * lower * self.shear_weight + direct, bound


@inline
def _normal_stress_within(
    objective: Quadratic, packed: np.ndarray, normals: Normals, chord: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The amplitude and the tensile peak on each plane, and the greatest tensile peak in its cell."""
    weights = weights_of(normals, normals)
    least, greatest, nearby = splat(np.inf), splat(-np.inf), splat(-np.inf)
    for row in range(1, len(packed)):
        stress = resolved(weights, packed, row) + packed[row, 5]
        least, greatest = smaller(least, stress), larger(greatest, stress)
        nearby = larger(nearby, stress + chord * packed[row, EXTRA])
    mean = resolved(weights, packed, 0) + (packed[0, 5] + objective.level)
    most = smaller(nearby + mean, objective.first_principal)
    return (greatest - least) * 0.5, larger(greatest + mean, 0.0), larger(most, 0.0)


@lean
def _quadratic_plane(
    history: np.ndarray,
    weights: tuple[float, float],
    hull: bool,
    tolerance: float,
    work: Workspace,
    stacks: tuple[np.ndarray, np.ndarray],
    row: np.ndarray,
) -> int:
    history, extent, stray = shortened(
        history, fit_line(history), min(STRAIGHT, tolerance / 10) / 2, work.ends
    )
    if not extent.finite:
        return NOT_FINITE
    if only_pressure_varies(extent):
        report_first_principal(row, extent)
        return 0

    # Bounds of the normal stress and its amplitude. The score is divided by the most that they allow.
    scale = 1.16 * extent.total_shear + max(extent.peak_hydrostatic, -extent.least_hydrostatic)
    swing = (
        1.16 * extent.alternating_shear + (extent.peak_hydrostatic - extent.least_hydrostatic) / 2
    ) / scale
    shear = most_shear(extent.alternating_shear, hull) / scale
    size = weights[0] * swing + weights[1] * shear * shear
    normal_weight, shear_weight = weights[0] / size, weights[1] / size
    sensitivity = (normal_weight * (1 + swing) + shear_weight * 2 * shear) / scale
    work = pack(history, extent, scale, work)

    first_principal = -np.inf
    for step in range(len(history)):
        tensor = tensor_at(history, step)
        work.packed[step + 1, EXTRA] = math.sqrt(second_invariant(tensor)) / scale
        first_principal = max(first_principal, principal_values(tensor)[0] / scale)
    objective = Quadratic(
        hull,
        normal_weight,
        shear_weight,
        extent.peak_hydrostatic / scale,
        extent.alternating_shear / scale,
        extent.total_shear / scale,
        first_principal,
    )
    goal = Goal(
        2 * tolerance, 0.0, ROUNDING + stray * sensitivity, PRECISION, CROWD, (np.inf, np.inf), True
    )  # of a square
    normal, proven = search(work, objective, goal, stacks[0], stacks[1])
    report_packed(row, polish(work, objective, normal), scale, extent)
    return 0 if proven else UNSETTLED


@kernel
def quadratic_planes(
    stress: np.ndarray,
    loads: np.ndarray,
    normal_weights: np.ndarray,
    shear_weights: np.ndarray,
    hull: bool,
    tolerance: float,
    found: np.ndarray,
    status: np.ndarray,
) -> None:
    """Fill `found` and `status` for each node. No weight may be negative, nor both of a node's zero."""
    steps = history_length(stress, loads)
    room, work, stacks = np.empty((steps, 6)), new_workspace(steps), new_stacks()
    for node in range(len(stress)):
        history = expand(stress[node], loads, room)
        weights = normal_weights[node], shear_weights[node]
        status[node] = _quadratic_plane(history, weights, hull, tolerance, work, stacks, found[node])
