"""The greatest shear amplitude on the planes at 45° to a surface, at every node."""

import math

import numpy as np

from ..compiling import kernel
from ..history import expand, history_length, measure, only_pressure_varies
from ..lanes import LANES, lane, load, splat
from ..status import NOT_FINITE
from ..tensors import tangents
from .resolve import new_workspace, shear_amplitude_bounds, shorten_and_pack, spanned

_ANGLES = np.linspace(0, 2 * math.pi, 8 * LANES, endpoint=False)  # misses at most 0.06 %
_COS, _SIN = np.cos(_ANGLES).astype(np.float32), np.sin(_ANGLES).astype(np.float32)
_SLACK = 1e-4


@kernel
def inclined_shear(
    stress: np.ndarray,
    loads: np.ndarray,
    surface: np.ndarray,
    hull: bool,
    found: np.ndarray,
    status: np.ndarray,
) -> None:
    """Fill `found[:, 0]`, with 0 where the unit normal in `surface` is zero."""
    history = np.empty((history_length(stress, loads), 6))
    work = new_workspace(len(history))
    for node in range(len(stress)):
        expand(stress[node], loads, history)
        extent, axis = measure(history), (surface[node, 0], surface[node, 1], surface[node, 2])
        found[node, 0], status[node] = 0.0, 0 if extent.finite else NOT_FINITE
        if not extent.finite or only_pressure_varies(extent) or axis == (0.0, 0.0, 0.0):
            continue
        scale, greatest = extent.alternating_shear, 0.0
        steps, _, _ = shorten_and_pack(history, extent, scale, _SLACK * scale, work)
        u, v = tangents(axis)
        for start in range(0, len(_COS), LANES):
            normals = spanned(axis, load(_COS, start), u, load(_SIN, start), v)
            shear, _ = shear_amplitude_bounds(work, steps, normals, hull, splat(greatest), splat(_SLACK))
            for index in range(LANES):
                greatest = max(greatest, lane(shear, index))
        found[node, 0] = greatest * scale
