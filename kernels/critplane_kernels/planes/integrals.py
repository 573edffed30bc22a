"""Means over all planes, at every node.

A rule is shaped (batches, 4, LANES): the x, y and z of unit vectors, and weights that sum to 1.
"""

import math

import numpy as np

from ..compiling import inline, kernel, lean
from ..history import expand, history_length, measure, only_pressure_varies
from ..lanes import LANES, Lanes, lane, larger, load, smaller, splat, store
from ..status import NOT_FINITE
from .circle import smallest_circle
from .resolve import (
    Normals,
    Workspace,
    in_plane_axes,
    new_workspace,
    normal_stress,
    resolved,
    shorten_and_pack,
    trace_shear,
    weights_of,
)

_STRAIGHT = _SLACK = 1e-5  # of the alternating shear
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
def _squared_ranges(work: Workspace, steps: int, axes: Normals) -> Lanes:
    """The mean squared range of resolved shear, over the slip systems that turn about each axis.

    Plane and direction are both at right angles to the axis. Turned by ψ, the system bears
    cos 2ψ times its own shear, plus sin 2ψ times that of the system at 45°.
    """
    u, v = in_plane_axes(axes)
    diagonal = (v[0] + u[0], v[1] + u[1], v[2] + u[2])
    across = ((v[0] - u[0]) * 0.5, (v[1] - u[1]) * 0.5, (v[2] - u[2]) * 0.5)
    own, turned = weights_of(u, v), weights_of(diagonal, across)
    for step in range(steps):
        store(work.path, 2 * step * LANES, resolved(own, work.packed, step + 1))
        store(work.path, (2 * step + 1) * LANES, resolved(turned, work.packed, step + 1))
    total = splat(0.0)
    for turn in range(_TURNS):
        slope = splat(_TAN[turn])
        low_a = high_a = low_b = high_b = splat(0.0)  # the mean lies within the path
        for step in range(steps):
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


@kernel
def resolved_shear_means(
    stress: np.ndarray, loads: np.ndarray, rule: np.ndarray, found: np.ndarray, status: np.ndarray
) -> None:
    """Fill `found` with the mean squared amplitude of resolved shear, and the peak hydrostatic stress."""
    history = np.empty((history_length(stress, loads), 6))
    work = new_workspace(len(history))
    for node in range(len(stress)):
        expand(stress[node], loads, history)
        extent = measure(history)
        status[node] = 0 if extent.finite else NOT_FINITE
        if not extent.finite:
            continue
        found[node, 0], found[node, 1] = 0.0, extent.peak_hydrostatic
        if not only_pressure_varies(extent):
            scale, total = extent.alternating_shear, splat(0.0)
            steps, _, _ = shorten_and_pack(history, extent, scale, _STRAIGHT * scale, work)
            for batch in range(len(rule)):
                axes, weights = _batch(rule, batch)
                total = total + _squared_ranges(work, steps, axes) * weights
            found[node, 0] = _total(total) * scale * scale / 4


@lean
def _plane_moments(work: Workspace, steps: int, rule: np.ndarray, level: float) -> tuple[float, ...]:
    shear = direct = with_mean_shear = with_mean_direct = splat(0.0)
    for batch in range(len(rule)):
        normals, weights = _batch(rule, batch)
        mean_u, mean_v = trace_shear(work, steps, normals)
        radius, _, centre = smallest_circle(work.path, steps, splat(0.0), splat(_SLACK))
        amplitude, peak = normal_stress(work.packed, steps, normals)
        mean_u, mean_v = mean_u + centre[0], mean_v + centre[1]
        shear2, direct2 = radius * radius * weights, amplitude * amplitude * weights
        shear, direct = shear + shear2, direct + direct2
        with_mean_shear = with_mean_shear + shear2 * (mean_u * mean_u + mean_v * mean_v)
        with_mean_direct = with_mean_direct + direct2 * (peak - amplitude)
    return (
        _total(shear),
        _total(direct),
        _total(with_mean_shear) / max(_total(shear), 1e-300),
        _total(with_mean_direct) / max(_total(direct), 1e-300) + level,
    )


@kernel
def plane_means(
    stress: np.ndarray, loads: np.ndarray, rule: np.ndarray, found: np.ndarray, status: np.ndarray
) -> None:
    """Fill `found` with the means of τa² and σa², that of τm² weighted by τa², and of σm by σa².

    τa and τm are the radius of the smallest circle and the distance of its centre.
    Where an amplitude is zero, so is its weighted mean.
    """
    history = np.empty((history_length(stress, loads), 6))
    work = new_workspace(len(history))
    for node in range(len(stress)):
        expand(stress[node], loads, history)
        extent = measure(history)
        status[node] = 0 if extent.finite else NOT_FINITE
        if not extent.finite:
            continue
        found[node] = 0.0
        least, peak = extent.least_hydrostatic, extent.peak_hydrostatic
        if not only_pressure_varies(extent):
            scale = extent.alternating_shear
            steps, extent, _ = shorten_and_pack(history, extent, scale, _STRAIGHT * scale, work)
            shear, direct, mean_shear, mean_direct = _plane_moments(
                work, steps, rule, extent.peak_hydrostatic / scale
            )
            found[node, 0], found[node, 1] = shear * scale * scale, direct * scale * scale
            found[node, 2], found[node, 3] = mean_shear * scale * scale, mean_direct * scale
        elif peak - least > 1e-12 * (extent.total_shear + abs(peak)):
            found[node, 1], found[node, 3] = ((peak - least) / 2) ** 2, (peak + least) / 2
