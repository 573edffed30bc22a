"""The plane of greatest shear amplitude + weight * peak normal stress, at every node."""

import numpy as np

from ..compiling import kernel, lean
from ..history import expand, history_length, measure, shorten
from ..tensors import principal_axes, tensor_at
from .found import NOT_FINITE, UNSETTLED, report
from .objective import Objective
from .polish import polish
from .resolve import Workspace, new_workspace, pack
from .search import RESOLUTION, Goal, new_stacks, search

_ROUNDING = 2e-6  # of float32 in the objective, with a wide margin
_STRAIGHT = 3e-5  # the most error to accept from taking a history for a straight line
_PRECISION, _CROWD = 2e-5, 12  # enough to tell apart the ripples that a sampled cycle leaves on a peak


@lean
def _best_plane(
    history: np.ndarray,
    weight: float,
    hull: bool,
    tolerance: float,
    settle_ties: bool,
    work: Workspace,
    stacks: tuple[np.ndarray, np.ndarray],
    row: np.ndarray,
) -> int:
    extent = measure(history)
    if not extent.finite:
        return NOT_FINITE
    if extent.alternating_shear <= 1e-12 * extent.total_shear:  # only the hydrostatic stress varies
        values, first, _, _ = principal_axes(tensor_at(history, 0))
        report(row, first, 0.0, values[0] - (values[0] + values[1] + values[2]) / 3 + extent.peak_hydrostatic)
        return 0

    scale = extent.alternating_shear + weight * extent.total_shear
    sensitivity = (1 + weight) / scale  # the most that the objective moves with the tensor
    steps, stray = shorten(history, extent.mean, min(_STRAIGHT, tolerance / 10) / sensitivity)
    if steps < len(history):
        extent = measure(history[:steps])
    pack(history[:steps], extent, scale, work.packed)

    objective = Objective(steps, hull, weight, extent.alternating_shear / scale, extent.total_shear / scale)
    precision, crowd = (RESOLUTION, 1 << 30) if settle_ties else (_PRECISION, _CROWD)
    offset = weight * extent.peak_hydrostatic / scale
    goal = Goal(tolerance, offset, _ROUNDING + stray * sensitivity, precision, crowd)
    normal, proven = search(work, objective, goal, stacks[0], stacks[1])
    normal, shear, peak = polish(work, objective, normal)
    report(row, normal, shear * scale, peak * scale + extent.peak_hydrostatic)
    return 0 if proven else UNSETTLED


@kernel
def best_planes(
    stress: np.ndarray,
    loads: np.ndarray,
    weight: float,
    hull: bool,
    tolerance: float,
    settle_ties: bool,
    found: np.ndarray,
    status: np.ndarray,
) -> None:
    """Fill `found` and `status` for each node of `stress`. `weight` must not be negative.

    `settle_ties` searches on to the limit of float32, for a weight so faint that it only
    chooses between planes of equal shear.
    """
    steps = history_length(stress, loads)
    history, work, stacks = np.empty((steps, 6)), new_workspace(steps), new_stacks()
    for node in range(len(stress)):
        expand(stress[node], loads, history)
        status[node] = _best_plane(history, weight, hull, tolerance, settle_ties, work, stacks, found[node])
