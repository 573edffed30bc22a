"""The plane on which a compiled function of the user's is greatest, at every node.

The function comes as an address, so that this kernel is compiled once for all functions.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ..compiling import inline, kernel, lean
from ..history import expand, history_length
from ..lanes import LANES, Lanes, lane, larger, load, splat
from ..line import fit_line, shortened
from ..status import NOT_FINITE, UNSETTLED
from .found import report_packed
from .objective import most_shear, score, twist
from .packing import Workspace, new_workspace, pack
from .polish import polish
from .resolve import (
    EXACT,
    Normals,
    normal_stress,
    shear_amplitude_bounds,
)
from .search import CROWD, PRECISION, ROUNDING, Goal, new_stacks, search

SIGNATURE = types.float64(types.float64, types.float64, types.float64)
"""Of the function: shear amplitude, normal stress amplitude, peak normal stress."""

_MARGIN = 2.0  # 1 is proven for a convex function. The rest is for products, which are not convex.


@intrinsic
def _call(_: Any, address: Any, shear: Any, amplitude: Any, peak: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * 3)
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.float64(types.intp, *SIGNATURE.args), generate


class Custom(NamedTuple):
    hull: bool
    address: int
    scale: float
    level: float
    alternating_shear: float
    total_shear: float
    scores: np.ndarray
    fault: np.ndarray
    """Takes the arguments for which the function was not finite."""

    @inline
    def score(self, shear: Lanes, amplitude: Lanes, peak: Lanes) -> Lanes:
        for index in range(LANES):
            a, b = lane(shear, index) * self.scale, lane(amplitude, index) * self.scale
            c = lane(peak, index) * self.scale + self.level
            self.scores[index] = _call(self.address, a, b, c)
            if not math.isfinite(self.scores[index]):
                self.fault[0], self.fault[1], self.fault[2], self.scores[index] = a, b, c, 0
        return load(self.scores, 0)

    @inline
    def bound_cells(
        self, work: Workspace, normals: Normals, sin2: Lanes, cutoff: float, slack: float
    ) -> tuple[Lanes, Lanes]:
        """The score of a plane that has been given back all that each of its stresses can have lost."""
        amplitude, peak = normal_stress(work, normals)
        loss, size = sin2 * (2 * _MARGIN), most_shear(self.alternating_shear, self.hull)
        shear_loss = loss * size + twist(sin2, self.alternating_shear)
        shear_slack = larger(shear_loss * 0.0625, EXACT * size)
        lower, upper = shear_amplitude_bounds(work, normals, self.hull, splat(0.0), shear_slack)
        restored = amplitude + loss * self.alternating_shear, peak + loss * self.total_shear
        return score(self, lower, amplitude, peak), score(self, upper + shear_loss, restored[0], restored[1])


@lean
def _custom_plane(
    history: np.ndarray,
    address: int,
    hull: bool,
    tolerance: float,
    work: Workspace,
    stacks: tuple[np.ndarray, np.ndarray],
    scratch: tuple[np.ndarray, np.ndarray],
    row: np.ndarray,
) -> int:
    history, extent, _ = shortened(history, fit_line(history), ROUNDING, work.ends)
    if not extent.finite:
        return NOT_FINITE
    scale = extent.total_shear + (extent.peak_hydrostatic - extent.least_hydrostatic) or 1.0
    work = pack(history, extent, scale, work)
    sizes = extent.alternating_shear / scale, extent.total_shear / scale
    objective = Custom(hull, address, scale, extent.peak_hydrostatic, *sizes, *scratch)
    normal, proven = search(
        work, objective, Goal(tolerance, 0.0, ROUNDING, PRECISION, CROWD, (np.inf, np.inf), True), *stacks
    )
    report_packed(row, polish(work, objective, normal), scale, extent)
    return 0 if proven else UNSETTLED


@kernel
def custom_planes(
    stress: np.ndarray,
    loads: np.ndarray,
    address: int,
    hull: bool,
    tolerance: float,
    fault: np.ndarray,
    found: np.ndarray,
    status: np.ndarray,
) -> None:
    """Fill `found` and `status` for each node, and `fault` if the function is anywhere not finite."""
    steps = history_length(stress, loads)
    room, work, stacks = np.empty((steps, 6)), new_workspace(steps), new_stacks()
    scratch = np.empty(LANES, np.float32), fault
    for node in range(len(stress)):
        history = expand(stress[node], loads, room)
        status[node] = _custom_plane(history, address, hull, tolerance, work, stacks, scratch, found[node])


@kernel
def call_each(address: int, arguments: np.ndarray, values: np.ndarray) -> None:
    """Fill `values` with the function of each row of `arguments`."""
    for row in range(len(values)):
        values[row] = _call(address, arguments[row, 0], arguments[row, 1], arguments[row, 2])
