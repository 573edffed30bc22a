"""How a kernel hands back each node's critical plane."""

import numpy as np

from ..compiling import lean
from ..tensors import Vector, unit

NORMAL, SHEAR_AMPLITUDE, NORMAL_STRESS_MAX, NORMAL_STRESS_MIN = slice(0, 3), 3, 4, 5
COLUMNS = 6

NOT_FINITE, UNSETTLED, ILL_DEFINED, MISSES_AMPLITUDE = 1, 2, 4, 8
"""Bits of a node's status."""


@lean
def report(row: np.ndarray, normal: Vector, shear: float, peak: float) -> None:
    """Fill one node's row. Of a plane's two normals, take the one whose largest component is positive."""
    x, y, z = unit(normal)
    sign = 1.0 if max(x, y, z) >= -min(x, y, z) else -1.0
    row[0], row[1], row[2] = sign * x, sign * y, sign * z
    row[SHEAR_AMPLITUDE], row[NORMAL_STRESS_MAX] = shear, peak
