"""Means over all planes, at every node.

A rule is shaped (batches, 4, LANES): the x, y and z of unit vectors, and weights that sum to 1.
"""

import math

import numpy as np

from ..compiling import inline, kernel, lean
from ..history import expand, history_length, only_pressure_varies
from ..lanes import LANES, Lanes, lane, larger, load, smaller, splat, sqrt, store
from ..line import fit_line, shortened
from ..status import NOT_FINITE
from .circle import reach_from_origin, smallest_circle
from .packing import Workspace, halved, new_workspace, pack
from .resolve import (
    Normals,
    in_plane_axes,
    normal_stress,
    resolved,
    trace_shear,
    weights_of,
)

_STRAIGHT, _SLACK = 5e-5, 1e-5  # of the alternating shear
_TURNS = 8  # each gives two slip systems about an axis
_ANGLES = (np.arange(_TURNS) + 0.5) * (math.pi / (2 * _TURNS)) - math.pi / 4
_TAN, _COS2 = np.tan(_ANGLES).astype(np.float32), (np.cos(_ANGLES) ** 2).astype(np.float32)


@inline
def _batch(rule: np.ndarray, batch: int) -> tuple[Normals, Lanes]:
    at = 4 * LANES * batch
    return (load(rule, at), load(rule, at + LANES), load(rule, at + 2 * LANES)), load(rule, at + 3 * LANES)


@inline
def _total(vector: Lanes) -> float:
    total = 0.0
    for index in range(LANES):
        total += lane(vector, index)
    return total


@lean
def _squared_ranges(work: Workspace, axes: Normals) -> Lanes:
    """The mean squared range of resolved shear, over the slip systems that turn about each axis.

    Plane and direction are both at right angles to the axis. Turned by ψ, the system bears
    cos 2ψ times its own shear, plus sin 2ψ times that of the system at 45°.
    """
    u, v = in_plane_axes(axes)
    diagonal = (v[0] + u[0], v[1] + u[1], v[2] + u[2])
    across = ((v[0] - u[0]) * 0.5, (v[1] - u[1]) * 0.5, (v[2] - u[2]) * 0.5)
    own, turned = weights_of(u, v), weights_of(diagonal, across)
    for step in range(work.steps):
        store(work.path, 2 * step * LANES, resolved(own, work.packed, step + 1))
        store(work.path, (2 * step + 1) * LANES, resolved(turned, work.packed, step + 1))
    total = splat(0.0)
    for turn in range(_TURNS):
        slope = splat(_TAN[turn])
        low_a = high_a = low_b = high_b = splat(0.0)  # the mean lies within the path
        for step in range(work.steps):
            x, y = load(work.path, 2 * step * LANES), load(work.path, (2 * step + 1) * LANES)
            a, b = x + slope * y, y - slope * x
            low_a, high_a, low_b, high_b = (
                smaller(low_a, a),
                larger(high_a, a),
                smaller(low_b, b),
                larger(high_b, b),
            )
        a, b = high_a - low_a, high_b - low_b
        total = total + (a * a + b * b) * _COS2[turn]
    return total * (0.5 / _TURNS)


@lean
def _resolved_shear_mean(history: np.ndarray, rule: np.ndarray, work: Workspace, row: np.ndarray) -> int:
    history, extent, _ = shortened(history, fit_line(history), _STRAIGHT, work.ends)
    if not extent.finite:
        return NOT_FINITE
    scale, total = extent.alternating_shear, splat(0.0)
    if not only_pressure_varies(extent):
        work = pack(history, extent, scale, work)
        for batch in range(len(rule)):
            axes, weights = _batch(rule, batch)
            total = total + _squared_ranges(work, axes) * weights
    row[0], row[1] = _total(total) * scale * scale / 4, extent.peak_hydrostatic
    return 0


@kernel
def resolved_shear_means(
    stress: np.ndarray, loads: np.ndarray, rule: np.ndarray, found: np.ndarray, status: np.ndarray
) -> None:
    """Fill `found` with the mean squared amplitude of resolved shear, and the peak hydrostatic stress."""
    steps = history_length(stress, loads)
    room, work = np.empty((steps, 6)), new_workspace(steps)
    for node in range(len(stress)):
        status[node] = _resolved_shear_mean(expand(stress[node], loads, room), rule, work, found[node])


@lean
def _plane_moments(work: Workspace, rule: np.ndarray, level: float) -> tuple[float, ...]:
    shear = direct = with_mean_shear = with_mean_direct = shear_product = direct_product = splat(0.0)
    for batch in range(len(rule)):
        normals, weights = _batch(rule, batch)
        mean_u, mean_v = trace_shear(work, normals, *in_plane_axes(normals))
        if work.mirrored:
            radius = reach_from_origin(work.path, work.steps)
        else:
            radius, _, centre = smallest_circle(work.path, work.steps, splat(0.0), splat(_SLACK))
            mean_u, mean_v = mean_u + centre[0], mean_v + centre[1]
        amplitude, peak = normal_stress(work, normals)
        shear2, direct2 = radius * radius * weights, amplitude * amplitude * weights
        shear, direct = shear + shear2, direct + direct2
        mean2 = mean_u * mean_u + mean_v * mean_v
        with_mean_shear = with_mean_shear + shear2 * mean2
        with_mean_direct = with_mean_direct + direct2 * (peak - amplitude)
        shear_product = shear_product + radius * sqrt(mean2) * weights
        direct_product = direct_product + amplitude * (peak - amplitude + level) * weights
    return (
        _total(shear),
        _total(direct),
        _total(with_mean_shear) / max(_total(shear), 1e-300),
        _total(with_mean_direct) / max(_total(direct), 1e-300) + level,
        _total(shear_product),
        _total(direct_product),
    )


@lean
def _plane_means(history: np.ndarray, rule: np.ndarray, work: Workspace, row: np.ndarray) -> int:
    history, extent, _ = shortened(history, fit_line(history), _STRAIGHT, work.ends)
    if not extent.finite:
        return NOT_FINITE
    row[0] = row[1] = row[2] = row[3] = row[4] = row[5] = 0.0
    scale, least, peak = extent.alternating_shear, extent.least_hydrostatic, extent.peak_hydrostatic
    if not only_pressure_varies(extent):
        shear, direct, mean_shear, mean_direct, shear_product, direct_product = _plane_moments(
            halved(pack(history, extent, scale, work), _STRAIGHT)[0], rule, peak / scale
        )
        row[0], row[1] = shear * scale * scale, direct * scale * scale
        row[2], row[3] = mean_shear * scale * scale, mean_direct * scale
        row[4], row[5] = shear_product * scale * scale, direct_product * scale * scale
    elif peak - least > 1e-12 * (extent.total_shear + abs(peak)):
        row[1], row[3] = ((peak - least) / 2) ** 2, (peak + least) / 2
        row[5] = (peak - least) * (peak + least) / 4
    return 0


@kernel
def plane_means(
    stress: np.ndarray, loads: np.ndarray, rule: np.ndarray, found: np.ndarray, status: np.ndarray
) -> None:
    """Fill `found` with the means of τa², σa², τm² weighted by τa², σm weighted by σa², τa τm and σa σm.

    τa and τm are the radius of the smallest circle and the distance of its centre.
    Where an amplitude is zero, so is its weighted mean.
    """
    steps = history_length(stress, loads)
    room, work = np.empty((steps, 6)), new_workspace(steps)
    for node in range(len(stress)):
        status[node] = _plane_means(expand(stress[node], loads, room), rule, work, found[node])
