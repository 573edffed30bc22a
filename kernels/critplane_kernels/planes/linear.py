"""The plane of greatest shear amplitude + weight * peak normal stress, at every node."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from ..history import bends, expand, history_length, only_pressure_varies, widened
from ..lanes import Lanes, larger, smaller, sqrt
from ..line import fit_line, main_axis, shortened, steps_near_ends
from ..status import NOT_FINITE, UNSETTLED
from ..tensors import Tensor, Vector, principal_axes, principal_values
from .found import bears, report_first_principal, report_packed
from .objective import most_shear, twist
from .packing import (
    Workspace,
    halved,
    new_workspace,
    pack,
    with_chosen_steps,
    with_ellipsoid,
    without_ellipsoid,
)
from .polish import polish, towards_greatest_shear
from .resolve import RING, Normals, in_all_lanes, normal_stress, shear_amplitude_bounds, stresses_on
from .ridge import best_on_ridge
from .search import CROWD, PRECISION, RESOLUTION, ROUNDING, STRAIGHT, Goal, new_stacks, search

_ROOT2 = math.sqrt(2)
_EXPECTED = 0.9  # of the amplitudes that the best plane would see without a mean stress
_RIDGE_CROWD = 8
_GAIN = 1.3  # the most by which a cell's bound grows with its shear amplitude


class Linear(NamedTuple):
    hull: bool
    weight: float
    alternating_shear: float
    total_shear: float
    dropped: float
    """How far the steps that were left out stray from the chord of a thin history."""
    kept: float
    """Likewise the others."""
    harmless: float
    """The half of that chord, as a plane sees it, from which on the dropped steps cannot count."""

    @inline
    def score(self, shear: Lanes, amplitude: Lanes, peak: Lanes) -> Lanes:
        return shear + peak * self.weight

    @inline
    def bound_cells(
        self, work: Workspace, normals: Normals, sin2: Lanes, cutoff: float, slack: float
    ) -> tuple[Lanes, Lanes]:
        """With S the shear amplitude at the maximum, the loss is 2 (S + weight total_shear) sin²θ + twist."""
        if self.dropped:
            amplitude, peak = normal_stress(work, normals)
            most_peak = peak + _unseen(self, amplitude)
        else:
            most_peak = peak = normal_stress(work, normals)[1]
        lever, cubic, loss = self.weight * self.total_shear, twist(sin2, self.alternating_shear), sin2 * 2.0
        rest = most_peak * self.weight + loss * lever + cubic

        # S is bounded twice: by the history's size, and by the shear amplitude found here.
        from_size = loss * most_shear(self.alternating_shear, self.hull)
        gain = loss * ((loss * 2.0 + 1.0) * loss + 1.0)  # at least loss / (1 - loss)
        from_here = gain * (sqrt(sin2) * (2 * lever) + cubic)

        room = cutoff - rest
        shear_cutoff = larger(room - from_size, (room - from_here) * (1.0 - gain)) - self.dropped
        shear_slack = larger((from_size + loss * lever) * 0.25, slack)
        lower, upper = shear_amplitude_bounds(work, normals, self.hull, shear_cutoff, shear_slack)
        if self.dropped:
            upper = upper + _unseen(self, upper * _ROOT2) * (1 / _ROOT2)
        return lower + peak * self.weight, upper + smaller(from_size, gain * upper + from_here) + rest


@inline
def _unseen(objective: Linear, amplitude: Lanes) -> Lanes:
    """The most that the dropped steps add to an amplitude."""
    seen = larger(amplitude - 2 * objective.kept, 0.0) * (1 / objective.harmless)
    return larger(1.0 - seen, 0.0) * objective.dropped


@lean
def _near_ends_only(
    history: np.ndarray,
    middle: Tensor,
    half: Tensor,
    scale: float,
    whole: Linear,
    work: Workspace,
    spare: tuple[np.ndarray, np.ndarray],
) -> tuple[Workspace, Linear]:
    """A thin history without the steps that cannot count on planes near the best, if they are most."""
    first, _, third = principal_values(half)
    cos = 1 / math.hypot(1.0, whole.weight)
    shear, direct = (first - third) / 2, abs(first + third) / 2
    harmless = _EXPECTED * min(_ROOT2 * shear * cos, direct + shear * cos * whole.weight)
    count, kept, dropped = steps_near_ends(history, middle, half, harmless, spare[0])
    if 2 * count > len(history) or dropped > harmless / 2:
        return work, whole
    strays = max(dropped / scale, 1e-30), kept / scale, harmless / scale
    return with_chosen_steps(work, spare[0][:count], spare[1]), Linear(
        False, whole.weight, whole.alternating_shear, whole.total_shear, *strays
    )


@lean
def _cone_of(half: Tensor) -> tuple[bool, tuple[Vector, Vector, Vector]]:
    """Whether a tensor's planes of greatest shear lie on a ridge round a cone, and that cone's axes."""
    (first, second, third), one, two, three = principal_axes(half)
    is_ridge = min(first - second, second - third) < 0.1 * (first - third)
    return is_ridge, (one, three, two) if first - second > second - third else (three, one, two)


@lean
def _linear_plane(
    history: np.ndarray,
    ellipsoid: np.ndarray,
    weight: float,
    hull: bool,
    tolerance: float,
    settle_ties: bool,
    work: Workspace,
    stacks: tuple[np.ndarray, np.ndarray],
    spare: tuple[np.ndarray, np.ndarray],
    row: np.ndarray,
) -> int:
    line = fit_line(history)
    share = min(STRAIGHT, tolerance / 10) / (1 + weight)
    history, extent, stray = shortened(history, line, share, work.ends)
    if len(ellipsoid):
        extent = widened(extent, ellipsoid)
    if not extent.finite:
        return NOT_FINITE
    if only_pressure_varies(extent):
        report_first_principal(row, extent)
        return 0

    scale = extent.alternating_shear + weight * extent.total_shear
    work = pack(history, extent, scale, work)
    whole = Linear(hull, weight, extent.alternating_shear / scale, extent.total_shear / scale, 0.0, 0.0, 1.0)
    offset, allowance = weight * extent.peak_hydrostatic / scale, ROUNDING + stray * (1 + weight) / scale
    precision, crowd = (RESOLUTION, 1 << 30) if settle_ties else (PRECISION, CROWD)

    reduced, objective, on_ridge = work, whole, False
    axes = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
    may_thin = not hull and len(history) > 2 and not len(ellipsoid)
    if line.stray < math.inf and (settle_ties or may_thin):
        middle, half = main_axis(history, line.end if len(history) > 2 else 0)
        if may_thin:
            reduced, objective = _near_ends_only(history, middle, half, scale, whole, work, spare)
        if settle_ties and weight * whole.total_shear < 0.01:
            on_ridge, axes = _cone_of(half)
            crowd = _RIDGE_CROWD if on_ridge else crowd
    if len(ellipsoid):
        reduced = work = with_ellipsoid(work, ellipsoid, extent, scale)
    elif not objective.dropped:
        work, mirror_stray = halved(work, share * whole.alternating_shear)
        reduced, allowance = work, allowance + mirror_stray * (1 + weight)

    while True:
        bent = math.inf, math.inf
        if not objective.dropped and len(history) > 8:
            shear, pressure = bends(history[: work.steps])
            bent = _GAIN * most_shear(shear, hull) / scale, weight * (1.16 * shear + pressure) / scale
        goal = Goal(tolerance, offset, allowance, precision, crowd, bent, not objective.dropped)
        normal, proven = search(reduced, objective, goal, stacks[0], stacks[1])
        if proven or not objective.dropped:
            break
        reduced, objective = work, whole

    plane = polish(reduced, objective, normal)
    if on_ridge:
        other = polish(reduced, objective, best_on_ridge(reduced, objective, axes))
        plane = other if other[1] + weight * other[3] > plane[1] + weight * plane[3] else plane
    if objective.dropped and min(_ROOT2 * plane[1], plane[2]) - 2 * objective.kept < objective.harmless:
        reduced, plane = work, polish(work, whole, plane[0])
    if settle_ties:
        plane = towards_greatest_shear(reduced, hull, plane[0])
    report_packed(row, plane, scale, extent)
    if len(ellipsoid):  # it must add nothing on this plane
        proven &= bears(stresses_on(without_ellipsoid(work), in_all_lanes(plane[0]), hull, RING), plane)
    return 0 if proven else UNSETTLED


@kernel
def linear_planes(
    stress: np.ndarray,
    loads: np.ndarray,
    ellipsoids: np.ndarray,
    weights: np.ndarray,
    hull: bool,
    tolerance: float,
    settle_ties: bool,
    found: np.ndarray,
    status: np.ndarray,
) -> None:
    """Fill `found` and `status` for each node of `stress`. No node's weight may be negative.

    `settle_ties` searches on to the limit of float32, for a weight so faint that it only
    chooses between planes of equal shear. `ellipsoids` has no rows, or holds the steps that were left out.
    A node is then also unsettled if its ellipsoid adds to a stress on the plane found.
    """
    steps = history_length(stress, loads)
    room, work, stacks = np.empty((steps, 6)), new_workspace(steps), new_stacks()
    spare = np.empty(steps, np.int64), np.empty((steps + 1, 8), np.float32)  # to choose and pack fewer steps
    for node in range(len(stress)):
        history = expand(stress[node], loads, room)
        status[node] = _linear_plane(
            history,
            ellipsoids[node],
            weights[node],
            hull,
            tolerance,
            settle_ties,
            work,
            stacks,
            spare,
            found[node],
        )
