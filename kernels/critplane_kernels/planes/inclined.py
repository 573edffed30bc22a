"""The greatest shear amplitude on the planes at 45° to a surface, at every node."""

import math

import numpy as np

from ..compiling import kernel, lean
from ..history import expand, history_length, only_pressure_varies
from ..lanes import LANES, greatest, larger, load, splat
from ..line import fit_line, shortened
from ..status import NOT_FINITE
from ..tensors import Vector, dot, tangents
from .packing import Workspace, new_workspace, pack
from .resolve import shear_amplitude_bounds, spanned

_ANGLES = np.linspace(0, 2 * math.pi, 8 * LANES, endpoint=False)  # misses at most 0.06 %
_COS, _SIN = np.cos(_ANGLES).astype(np.float32), np.sin(_ANGLES).astype(np.float32)
_SLACK = 1e-4


@lean
def _greatest_inclined(
    history: np.ndarray, axis: Vector, hull: bool, work: Workspace, row: np.ndarray
) -> int:
    history, extent, _ = shortened(history, fit_line(history), _SLACK, work.ends)
    if not extent.finite:
        return NOT_FINITE
    row[0] = 0.0
    if only_pressure_varies(extent) or dot(axis, axis) == 0:
        return 0
    work, most = pack(history, extent, extent.alternating_shear, work), splat(0.0)
    u, v = tangents(axis)
    for start in range(0, len(_COS), LANES):
        normals = spanned(axis, load(_COS, start), u, load(_SIN, start), v)
        most = larger(
            most, shear_amplitude_bounds(work, normals, hull, splat(greatest(most)), splat(_SLACK))[0]
        )
    row[0] = greatest(most) * extent.alternating_shear
    return 0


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
    steps = history_length(stress, loads)
    room, work = np.empty((steps, 6)), new_workspace(steps)
    for node in range(len(stress)):
        axis = surface[node, 0], surface[node, 1], surface[node, 2]
        status[node] = _greatest_inclined(expand(stress[node], loads, room), axis, hull, work, found[node])
