"""Carpinteri's plane at every node: the first principal direction at its peak, turned by an off-angle."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from ..history import expand, farthest_step, history_length
from ..lanes import LANES, lane
from ..line import fit_line, shortened
from ..status import ILL_DEFINED, MISSES_AMPLITUDE, NOT_FINITE
from ..tensors import (
    Tensor,
    Vector,
    blend,
    contract,
    dot,
    hydrostatic,
    plus,
    principal_axes,
    principal_values,
    second_invariant,
    tangents,
    tensor_at,
    unit,
)
from .found import report
from .packing import Workspace, halved, new_workspace, pack
from .resolve import APART, around, normal_in, spanned, stresses_on

_TIE = 1e-5  # stresses this close, as a share of the largest, are equal in a file with six digits
_STRAIGHT = 5e-5  # of the alternating shear
_SAME_PEAK = 0.05  # neighbouring steps this close sample one peak, not two
_LEAST_SEEN = 2 / 3  # of the main amplitude, or the plane is flagged
_ARCS = 8  # batches of planes around a cone
_PARALLELS = 32  # cones over a hemisphere


class Constants(NamedTuple):
    off_angle: float
    mean_weight: float
    axial_limit: float
    torsion_limit: float
    hull: bool
    sense: float
    """1 takes the worse of the planes that one peak allows, and -1 the milder."""


class Node(NamedTuple):
    """What turns the packed history back into stress."""

    scale: float
    level: float


class Plane(NamedTuple):
    severity: float
    """The criterion's index, squared, times the sense."""
    normal: Vector
    shear: float
    amplitude: float
    peak: float
    azimuth: float


@lean
def _worst_on_arc(
    work: Workspace,
    node: Node,
    constants: Constants,
    axes: tuple[Vector, Vector, Vector],
    opening: float,
    first: float,
    spacing: float,
    worst: Plane,
) -> Plane:
    """`worst`, or the worst of LANES normals at `opening` from axes[0], spaced from axes[1] to axes[2]."""
    cos, sin = around(first, spacing, work.path)
    centre = blend(math.cos(opening), axes[0], 0.0, axes[0])
    normals = spanned(centre, cos * math.sin(opening), axes[1], sin * math.sin(opening), axes[2])
    shears, amplitudes, peaks = stresses_on(work, normals, constants.hull, APART)
    for index in range(LANES):
        shear, amplitude = lane(shears, index) * node.scale, lane(amplitudes, index) * node.scale
        peak = lane(peaks, index) * node.scale + node.level
        direct = max(amplitude + constants.mean_weight * (peak - amplitude), 0.0) / constants.axial_limit
        severity = constants.sense * (direct**2 + (shear / constants.torsion_limit) ** 2)
        if severity > worst.severity:
            worst = Plane(
                severity, normal_in(normals, index), shear, amplitude, peak, first + index * spacing
            )
    return worst


@inline
def _no_plane() -> Plane:
    return Plane(-np.inf, (0.0, 0.0, 1.0), 0.0, 0.0, 0.0, 0.0)


@lean
def _worst_on_cone(work: Workspace, node: Node, constants: Constants, axis: Vector, opening: float) -> Plane:
    """Sweep the cone in arcs, and close in on the worst plane of each arc that comes near the worst."""
    u, v = tangents(axis)
    axes, worst = (axis, u, v), _no_plane()
    for arc in range(_ARCS):
        spacing = 2 * math.pi / (_ARCS * LANES)
        plane = _worst_on_arc(
            work, node, constants, axes, opening, arc * LANES * spacing, spacing, _no_plane()
        )
        if plane.severity + 0.01 * abs(plane.severity) > worst.severity:
            first = plane.azimuth - spacing
            plane = _worst_on_arc(work, node, constants, axes, opening, first, 2 * spacing / LANES, plane)
            worst = plane if plane.severity > worst.severity else worst
    return worst


@lean
def _worst_of_all(work: Workspace, node: Node, constants: Constants) -> Plane:
    """Sweep the hemisphere in cones, then close in with ever smaller rings."""
    worst, opening = _no_plane(), math.pi / (2 * _PARALLELS)
    for parallel in range(_PARALLELS + 1):
        plane = _worst_on_cone(work, node, constants, (0.0, 0.0, 1.0), parallel * opening)
        worst = plane if plane.severity > worst.severity else worst
    while opening > 1e-4:
        axis = unit(worst.normal)
        u, v = tangents(axis)
        worst = _worst_on_arc(work, node, constants, (axis, u, v), opening, 0.0, 2 * math.pi / LANES, worst)
        opening *= 0.7
    return worst


@lean
def _first_principal_stresses(history: np.ndarray, first: np.ndarray) -> tuple[float, float]:
    """Fill `first` wherever it could be the peak. Returns the peak, and the history's size."""
    size = 0.0
    for step in range(len(history)):
        size = max(size, contract(tensor_at(history, step), tensor_at(history, step)))
    size, peak = math.sqrt(size), -np.inf
    for step in range(len(history)):
        tensor = tensor_at(history, step)
        unloaded = contract(tensor, tensor) <= (_TIE * size) ** 2  # such a step has no directions
        at_most = hydrostatic(tensor) + math.sqrt(second_invariant(tensor) * (4 / 3))
        first[step] = -np.inf if unloaded or at_most < peak - _TIE * size else principal_values(tensor)[0]
        peak = max(peak, first[step])
    return peak, size


@lean
def _on_shoulder(history: np.ndarray, first: np.ndarray, step: int, size: float) -> bool:
    """Whether the step only leads up to a peak that a finely sampled cycle has next to it."""
    for neighbour in ((step + 1) % len(history), (step + len(history) - 1) % len(history)):
        change = plus(tensor_at(history, neighbour), -1.0, tensor_at(history, step))
        if (
            first[neighbour] > first[step] + 1e-10 * size
            and contract(change, change) < (_SAME_PEAK * size) ** 2
        ):
            return True
    return False


@lean
def _main_amplitude(history: np.ndarray, mean: Tensor) -> float:
    """The greatest normal stress amplitude between the history's two far ends."""
    end = tensor_at(history, farthest_step(history, mean))
    values = principal_values(plus(end, -1.0, tensor_at(history, farthest_step(history, end))))
    return max(values[0], -values[2]) / 2


@lean
def _off_angle_plane(
    history: np.ndarray,
    first: np.ndarray,
    constants: Constants,
    work: Workspace,
    row: np.ndarray,
) -> int:
    short, extent, _ = shortened(history, fit_line(history), _STRAIGHT, work.ends)
    if not extent.finite:
        return NOT_FINITE
    peak, size = _first_principal_stresses(history, first)
    if size == 0:
        report(row, (1.0, 0.0, 0.0), 0.0, 0.0, 0.0)
        return 0
    work, _ = halved(pack(short, extent, size, work), _STRAIGHT * extent.alternating_shear / size)
    node = Node(size, extent.peak_hydrostatic)

    tie = _TIE * size
    status = ILL_DEFINED if peak <= tie else 0
    worst, last_axis, last_opening = _no_plane(), (0.0, 0.0, 0.0), -np.inf
    for step in range(len(history)):
        if first[step] < peak - tie or _on_shoulder(history, first, step, size):
            continue
        values, one, two, three = principal_axes(tensor_at(history, step))
        if values[0] - values[2] <= tie:  # every direction is principal
            axis, opening = (0.0, 0.0, 1.0), math.pi
            status |= ILL_DEFINED if extent.total_shear > tie else 0
        elif values[1] - values[2] <= min(tie, values[0] - values[1]):
            axis, opening = one, constants.off_angle
        elif values[0] - values[1] <= tie:
            axis, opening = three, math.pi / 2 - constants.off_angle
        else:
            axis, opening = one, -1.0

        if opening < 0:  # both senses of the turn
            axes = (one, three, two)
            plane = _worst_on_arc(work, node, constants, axes, constants.off_angle, 0.0, math.pi, _no_plane())
        elif opening == last_opening and abs(dot(axis, last_axis)) > 1 - 1e-10:
            continue
        elif opening == math.pi:
            plane = _worst_of_all(work, node, constants)
        else:
            plane = _worst_on_cone(work, node, constants, axis, opening)
        if last_opening == -np.inf or abs(plane.severity) > abs(worst.severity):
            worst = plane
        last_axis, last_opening = axis, opening

    report(row, worst.normal, worst.shear, worst.amplitude, worst.peak)
    seen = math.hypot(worst.amplitude, worst.shear * constants.axial_limit / constants.torsion_limit)
    if seen < _LEAST_SEEN * _main_amplitude(history, extent.mean) - tie:
        status |= MISSES_AMPLITUDE
    return status


@kernel
def off_angle_planes(
    stress: np.ndarray,
    loads: np.ndarray,
    off_angle: float,
    mean_weights: np.ndarray,
    axial_limits: np.ndarray,
    torsion_limits: np.ndarray,
    hull: bool,
    milder: bool,
    found: np.ndarray,
    status: np.ndarray,
) -> None:
    """Fill `found` and `status` for each node of `stress`.

    Each instant of the peak allows both senses of the turn, or a whole cone where principal
    stresses coincide. It takes the worse of them, or the milder, and the worst instant counts.
    """
    steps = history_length(stress, loads)
    room, first = np.empty((steps, 6)), np.empty(steps)
    work, sense = new_workspace(steps), -1.0 if milder else 1.0
    for node in range(len(stress)):
        history = expand(stress[node], loads, room)
        constants = Constants(
            off_angle, mean_weights[node], axial_limits[node], torsion_limits[node], hull, sense
        )
        status[node] = _off_angle_plane(history, first, constants, work, found[node])
