"""The plane of greatest normal amplitude * tensile peak + weight * shear amplitude², at every node.

The amplitude may also stand in place of the peak. It is itself the peak of a history: that of half the
differences between steps. So the same bounds hold, with the alternating shear for the total one.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from ..history import expand, history_length, only_pressure_varies, widened
from ..lanes import Lanes, larger, smaller, splat, sqrt
from ..line import fit_line, shortened
from ..status import NOT_FINITE, UNSETTLED
from ..tensors import ZERO, hydrostatic, principal_values, second_invariant, tensor_at
from .found import bears, report_first_principal, report_packed
from .objective import most_shear, twist
from .packing import EXTRA, Workspace, halved, new_workspace, pack, with_ellipsoid, without_ellipsoid
from .polish import polish
from .resolve import (
    EXACT,
    RING,
    Normals,
    direct,
    in_all_lanes,
    normal_stress,
    shear_amplitude_bounds,
    stresses_on,
    weights_of,
)
from .search import CROWD, PRECISION, ROUNDING, STRAIGHT, Goal, new_stacks, search


class Quadratic(NamedTuple):
    hull: bool
    is_square: bool
    """Whether the amplitude stands in place of the peak."""
    normal_weight: float
    shear_weight: float
    level: float
    """What packing took off each normal stress."""
    alternating_shear: float
    total_shear: float
    first_principal: float

    @inline
    def score(self, shear: Lanes, amplitude: Lanes, peak: Lanes) -> Lanes:
        tension = amplitude if self.is_square else larger(peak + self.level, 0.0)
        return amplitude * tension * self.normal_weight + shear * shear * self.shear_weight

    @inline
    def bound_cells(
        self, work: Workspace, normals: Normals, sin2: Lanes, cutoff: float, slack: float
    ) -> tuple[Lanes, Lanes]:
        chord = sqrt(sin2) * 2.0  # times sqrt(J2), the most that a normal stress changes within θ
        amplitude, peak, most_peak = _normal_stress_within(self, work, normals, chord)
        most_amplitude = amplitude + chord * self.alternating_shear
        product = amplitude * peak * self.normal_weight
        most_product = most_amplitude * most_peak * self.normal_weight
        curvature = most_peak * self.alternating_shear + most_amplitude * self.total_shear
        size = most_shear(self.alternating_shear, self.hull)
        rest = product + _loss(self, sin2, curvature, most_product, splat(size))
        if self.shear_weight == 0:
            return product, smaller(rest, most_product)

        shear_cutoff = sqrt(larger(cutoff - rest, 0.0) / self.shear_weight)
        shear_slack = larger(sin2 * (size / 4), max(slack / (2 * size * self.shear_weight), EXACT * size))
        lower, upper = shear_amplitude_bounds(work, normals, self.hull, shear_cutoff, shear_slack)
        most = smaller(upper + chord * (1.05 * size), size)
        rest = product + _loss(self, sin2, curvature, most_product, most)
        bound = smaller(
            upper * upper * self.shear_weight + rest, most * most * self.shear_weight + most_product
        )
        return lower * lower * self.shear_weight + product, bound


@inline
def _loss(objective: Quadratic, sin2: Lanes, curvature: Lanes, most_product: Lanes, shear: Lanes) -> Lanes:
    """The most that a plane scores below a maximum within θ, whose shear amplitude is at most `shear`."""
    size = objective.alternating_shear
    turning = smaller(shear + sqrt(sin2) * size, size) * (2 * objective.total_shear)
    product_loss = sin2 * (curvature + turning) * (2 * objective.normal_weight)
    shear_loss = shear * (sin2 * shear * 2.0 + twist(sin2, size)) * (2 * objective.shear_weight)
    # Without tension in the cell, only the shear amplitude can peak in it.
    return smaller(product_loss, most_product * 1e30) + shear_loss


@inline
def _normal_stress_within(
    objective: Quadratic, work: Workspace, normals: Normals, chord: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The amplitude and the tensile peak on each plane, and the greatest tensile peak in its cell."""
    amplitude, peak = normal_stress(work, normals)
    if objective.is_square:
        return amplitude, amplitude, amplitude + chord * objective.alternating_shear
    nearby = peak + chord * objective.total_shear
    if objective.first_principal < objective.total_shear and not work.has_ellipsoid:
        # Where compression rules, the steps of tension change far less with the plane than the others.
        weights, packed, nearby = weights_of(normals, normals), work.packed, splat(-np.inf)
        for row in range(1, work.steps + 1):
            stress = direct(weights, packed, row)
            nearby = larger(nearby, stress + chord * packed[row, EXTRA])
            if work.mirrored:
                nearby = larger(nearby, chord * packed[row, EXTRA + 1] - stress)
        nearby = nearby + direct(weights, packed, ZERO)
    most = smaller(nearby + objective.level, objective.first_principal)
    return amplitude, larger(peak + objective.level, 0.0), larger(most, 0.0)


@lean
def _most_tension(history: np.ndarray, scale: float, packed: np.ndarray) -> float:
    """At least the peak of the first principal stress, and little more. Notes each step's sqrt(J2)."""
    reached = most = -np.inf
    for step in range(len(history)):
        tensor = tensor_at(history, step)
        shear = math.sqrt(second_invariant(tensor))
        packed[step + 1, EXTRA], first = shear / scale, hydrostatic(tensor) + 1.16 * shear
        if first > 1.3 * reached:  # the cheap bound is too loose
            first = principal_values(tensor)[0]
            reached = max(reached, first)
        most = max(most, first)
    return most / scale


@lean
def _quadratic_plane(
    history: np.ndarray,
    ellipsoid: np.ndarray,
    weights: tuple[float, float],
    hull: bool,
    is_square: bool,
    tolerance: float,
    work: Workspace,
    stacks: tuple[np.ndarray, np.ndarray],
    row: np.ndarray,
) -> int:
    share = min(STRAIGHT, tolerance / 10) / 2
    history, extent, stray = shortened(history, fit_line(history), share, work.ends)
    if len(ellipsoid):
        extent = widened(extent, ellipsoid)
    if not extent.finite:
        return NOT_FINITE
    if only_pressure_varies(extent):
        report_first_principal(row, extent)
        return 0

    # Bounds of the normal stress and its amplitude. The score is divided by the most that they allow.
    scale = 1.16 * extent.total_shear + max(extent.peak_hydrostatic, -extent.least_hydrostatic)
    swing = 1.16 * extent.alternating_shear + (extent.peak_hydrostatic - extent.least_hydrostatic) / 2
    if is_square:
        scale = swing
    swing /= scale
    shear = most_shear(extent.alternating_shear, hull) / scale
    size = weights[0] * swing + weights[1] * shear * shear
    normal_weight, shear_weight = weights[0] / size, weights[1] / size
    sensitivity = (normal_weight * (1 + swing) + shear_weight * 2 * shear) / scale
    work = pack(history, extent, scale, work)

    if len(ellipsoid):
        first_principal = (extent.peak_hydrostatic + 1.16 * extent.total_shear) / scale
        work = with_ellipsoid(work, ellipsoid, extent, scale)
    else:
        first_principal = _most_tension(history, scale, work.packed)
        work, mirror_stray = halved(work, share * extent.alternating_shear / scale)
        stray += mirror_stray * scale
    objective = Quadratic(
        hull,
        is_square,
        normal_weight,
        shear_weight,
        extent.peak_hydrostatic / scale,
        extent.alternating_shear / scale,
        (extent.alternating_shear if is_square else extent.total_shear) / scale,
        first_principal,
    )
    goal = Goal(
        2 * tolerance, 0.0, ROUNDING + stray * sensitivity, PRECISION, CROWD, (np.inf, np.inf), True
    )  # of a square
    normal, proven = search(work, objective, goal, stacks[0], stacks[1])
    plane = polish(work, objective, normal)
    report_packed(row, plane, scale, extent)
    if len(ellipsoid):  # it must add nothing on this plane
        proven &= bears(stresses_on(without_ellipsoid(work), in_all_lanes(plane[0]), hull, RING), plane)
    return 0 if proven else UNSETTLED


@kernel
def quadratic_planes(
    stress: np.ndarray,
    loads: np.ndarray,
    ellipsoids: np.ndarray,
    normal_weights: np.ndarray,
    shear_weights: np.ndarray,
    hull: bool,
    tolerance: float,
    is_square: bool,
    found: np.ndarray,
    status: np.ndarray,
) -> None:
    """Fill `found` and `status` for each node. No weight may be negative, nor both of a node's zero.

    `ellipsoids` is as for `linear_planes`.
    """
    steps = history_length(stress, loads)
    room, work, stacks = np.empty((steps, 6)), new_workspace(steps), new_stacks()
    for node in range(len(stress)):
        history = expand(stress[node], loads, room)
        weights = normal_weights[node], shear_weights[node]
        status[node] = _quadratic_plane(
            history, ellipsoids[node], weights, hull, is_square, tolerance, work, stacks, found[node]
        )
