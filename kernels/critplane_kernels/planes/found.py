"""How a kernel hands back each node's critical plane."""

import numpy as np

from ..compiling import lean
from ..history import Extent
from ..lanes import Lanes, lane
from ..tensors import Vector, hydrostatic, principal_axes, unit

NORMAL, SHEAR_AMPLITUDE, NORMAL_STRESS_AMPLITUDE, NORMAL_STRESS_MAX = slice(0, 3), 3, 4, 5
COLUMNS = 6


@lean
def report(row: np.ndarray, normal: Vector, shear: float, amplitude: float, peak: float) -> None:
    """Fill one node's row. Of a plane's two normals, take the one whose largest component is positive."""
    x, y, z = unit(normal)
    sign = 1.0 if max(x, y, z) >= -min(x, y, z) else -1.0
    row[0], row[1], row[2] = sign * x, sign * y, sign * z
    row[SHEAR_AMPLITUDE], row[NORMAL_STRESS_AMPLITUDE], row[NORMAL_STRESS_MAX] = shear, amplitude, peak


@lean
def report_packed(
    row: np.ndarray, plane: tuple[Vector, float, float, float], scale: float, extent: Extent
) -> None:
    """The same from values in units of the packed history."""
    report(row, plane[0], plane[1] * scale, plane[2] * scale, plane[3] * scale + extent.peak_hydrostatic)


@lean
def bears(stresses: tuple[Lanes, Lanes, Lanes], plane: tuple[Vector, float, float, float]) -> bool:
    """Whether the first lane has all of the plane's stresses, to the accuracy of float32."""
    shear, amplitude, peak = lane(stresses[0], 0), lane(stresses[1], 0), lane(stresses[2], 0)
    # SWT multiplies by the normal amplitude, which must therefore be right however small it is.
    return max(plane[1] - shear, plane[3] - peak) < 3e-6 and plane[2] <= amplitude * (1 + 3e-6)


@lean
def report_first_principal(row: np.ndarray, extent: Extent) -> None:
    """The worst plane of a history in which only the pressure varies."""
    values, first, _, _ = principal_axes(extent.mean)
    amplitude = (extent.peak_hydrostatic - extent.least_hydrostatic) / 2
    report(row, first, 0.0, amplitude, values[0] - hydrostatic(extent.mean) + extent.peak_hydrostatic)
