"""The greatest first principal stress and the greatest von Mises stress of each node's history."""

import math

import numpy as np

from .compiling import inline, kernel
from .tensors import Tensor, hydrostatic, principal_values, second_invariant

_TILE = 128  # instants at once, with each component in a row so that the loops vectorise


@inline
def _instant(tile: np.ndarray, step: int) -> Tensor:
    return tile[0, step], tile[1, step], tile[2, step], tile[3, step], tile[4, step], tile[5, step]


@inline
def _stays_below(a: Tensor, level: float) -> bool:
    """Whether no principal stress exceeds `level`, from the signs of the invariants of level - a."""
    x, y, z, xy, yz, xz = level - a[0], level - a[1], level - a[2], a[3], a[4], a[5]
    second = x * y + y * z + z * x - xy * xy - yz * yz - xz * xz
    third = x * y * z - 2 * xy * yz * xz - x * yz * yz - y * xz * xz - z * xy * xy
    return x + y + z >= 0 and second >= 0 and third >= 0


@kernel
def peak_stresses(stress: np.ndarray, channels: np.ndarray, found: np.ndarray) -> None:
    """Fill `found`, shaped (nodes, 2), with NaN for invalid stress.

    `channels` is the load table shaped (cases, steps). If it is empty, `stress` holds the steps.
    """
    steps = channels.shape[1] if len(channels) else stress.shape[1]
    tile, shears, bounds = np.empty((6, _TILE)), np.empty(_TILE), np.empty(_TILE)
    for node in range(len(stress)):
        principal, shear, total = -math.inf, 0.0, 0.0
        for start in range(0, steps, _TILE):
            count = min(_TILE, steps - start)
            for component in range(6):
                row = tile[component]
                for step in range(count):
                    row[step] = 0.0 if len(channels) else stress[node, start + step, component]
                for case in range(len(channels)):
                    unit, loads = stress[node, case, component], channels[case, start:]
                    for step in range(count):
                        row[step] += unit * loads[step]
            for step in range(count):
                instant = _instant(tile, step)
                shears[step] = math.sqrt(second_invariant(instant))
                bounds[step] = hydrostatic(instant) + shears[step] * (2 / math.sqrt(3))
            likeliest = 0
            for step in range(count):
                total += bounds[step]
                shear = max(shear, shears[step])
                if bounds[step] > bounds[likeliest]:
                    likeliest = step
            if bounds[likeliest] > principal:
                principal = max(principal, principal_values(_instant(tile, likeliest))[0])
            for step in range(count):
                if bounds[step] > principal and not _stays_below(_instant(tile, step), principal):
                    principal = max(principal, principal_values(_instant(tile, step))[0])
        is_valid = math.isfinite(total)
        found[node, 0] = principal if is_valid else math.nan
        found[node, 1] = math.sqrt(3) * shear if is_valid else math.nan
