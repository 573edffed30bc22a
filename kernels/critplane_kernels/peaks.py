"""The greatest first principal stress and the greatest von Mises stress of each node's history.

The two instants are picked in float32, to about 1e-4 of the stress, and then worked out in full.
"""

import math

import numpy as np

from .compiling import inline, kernel
from .history import superposed
from .lanes import (
    LANES,
    Lanes,
    first_lane,
    greatest,
    if_greater,
    lane,
    lanes_greater,
    larger,
    load,
    splat,
    sqrt,
)
from .tensors import Tensor, principal_values, second_invariant, tensor_at

# The first principal deviator over sqrt(J2), as a polynomial in the cosine of 3/2 of Lode's angle.
_COSINES = np.linspace(0, 1, 50)
_C4, _C3, _C2, _C1, _C0 = np.polyfit(_COSINES, np.cos(np.arccos(_COSINES) * 2 / 3) * 2 / math.sqrt(3), 4)


@inline
def _principal_and_shear(
    xx: Lanes, yy: Lanes, zz: Lanes, xy: Lanes, yz: Lanes, xz: Lanes
) -> tuple[Lanes, Lanes]:
    pressure = (xx + yy + zz) * (1 / 3)
    x, y, z = xx - pressure, yy - pressure, zz - pressure
    second = (x * x + y * y + z * z) * 0.5 + xy * xy + yz * yz + xz * xz
    third = x * (y * z - yz * yz) + xy * (yz * xz * 2.0 - z * xy) - y * xz * xz
    shear = sqrt(second)
    cos = sqrt(larger(third * (0.75 * math.sqrt(3)) / (second * shear + 1e-30) + 0.5, 0.0))
    return pressure + shear * ((((cos * _C4 + _C3) * cos + _C2) * cos + _C1) * cos + _C0), shear


@inline
def _instant(stress: np.ndarray, loads: np.ndarray, values: Lanes, batch_of: Lanes) -> Tensor:
    """That of the greatest of `values`. Each lane's came from the batch that `batch_of` numbers."""
    best = first_lane(~lanes_greater(greatest(values), values))
    step = min(int(lane(batch_of, best)) * LANES + best, (len(loads) or len(stress)) - 1)
    return superposed(stress, loads, step) if len(loads) else tensor_at(stress, step)


@kernel
def peak_stresses(stress: np.ndarray, loads: np.ndarray, batches: np.ndarray, found: np.ndarray) -> None:
    """Fill `found`, shaped (nodes, 2), with NaN for invalid stress.

    `loads` is within ±1, or empty if `stress` holds the steps. `batches` is the same table in float32,
    shaped (batches, cases, LANES), with its last row repeated.
    """
    cases = stress.shape[1]
    scaled = np.empty((cases, 6) if len(loads) else (6, LANES), np.float32)
    for node in range(len(stress)):
        own, size = stress[node], 1e-300
        for value in own.flat:
            size += abs(value)
        if not size < 1e150:  # or its square would not be finite
            found[node] = math.nan
            continue
        inverse = (1.0 if len(loads) else cases) / size
        for case in range(cases if len(loads) else 0):
            for component in range(6):
                scaled[case, component] = own[case, component] * inverse

        most_principal = most_shear = splat(-np.inf)
        principal_batch = shear_batch = splat(0.0)
        for batch in range(len(batches) or -(-cases // LANES)):
            xx = yy = zz = xy = yz = xz = splat(0.0)
            if len(loads):
                for case in range(cases):
                    factors, unit = load(batches, (batch * cases + case) * LANES), tensor_at(scaled, case)
                    xx, yy, zz = xx + factors * unit[0], yy + factors * unit[1], zz + factors * unit[2]
                    xy, yz, xz = xy + factors * unit[3], yz + factors * unit[4], xz + factors * unit[5]
            else:
                for place in range(LANES):
                    step = min(batch * LANES + place, cases - 1)
                    for component in range(6):
                        scaled[component, place] = own[step, component] * inverse
                xx, yy, zz = load(scaled, 0), load(scaled, LANES), load(scaled, 2 * LANES)
                xy, yz, xz = load(scaled, 3 * LANES), load(scaled, 4 * LANES), load(scaled, 5 * LANES)
            principal, shear = _principal_and_shear(xx, yy, zz, xy, yz, xz)
            principal_batch = if_greater(principal, most_principal, float(batch), principal_batch)
            shear_batch = if_greater(shear, most_shear, float(batch), shear_batch)
            most_principal, most_shear = larger(most_principal, principal), larger(most_shear, shear)
        found[node, 0] = principal_values(_instant(own, loads, most_principal, principal_batch))[0]
        found[node, 1] = math.sqrt(3 * second_invariant(_instant(own, loads, most_shear, shear_batch)))
