"""The two ways of finding a critical plane, as NumPy arrays for the criteria."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from critplane_kernels.planes import found
from critplane_kernels.planes.best_plane import best_planes
from critplane_kernels.planes.off_angle import Constants, off_angle_planes

from ..model import Histories
from ..result import Flag, Result
from .registry import Options

TIE_WEIGHT = 1e-3
"""A faint weight on peak normal stress, which picks the worse of planes that tie in shear."""

_FLAGS = {
    found.NOT_FINITE: Flag.INVALID_STRESS,
    found.UNSETTLED: Flag.SEARCH_UNSETTLED,
    found.ILL_DEFINED: Flag.PLANE_ILL_DEFINED,
    found.MISSES_AMPLITUDE: Flag.PLANE_MISSES_AMPLITUDE,
}
_FLAGS_BY_STATUS = np.array(
    [sum(flag for bit, flag in _FLAGS.items() if status & bit) for status in range(256)], np.uint16
)


class Planes(NamedTuple):
    """The critical plane of each node in a block."""

    normal: np.ndarray
    shear_amplitude: np.ndarray
    normal_stress_max: np.ndarray
    normal_stress_min: np.ndarray
    """From `off_angle_plane` only."""
    flags: np.ndarray

    def result(self, utilization: np.ndarray) -> Result:
        """Where compression makes `utilization` negative, no multiplier can fail the node."""
        return Result(
            utilization=np.maximum(utilization, 0.0) + 0.0,  # the sum turns -0 into 0
            normal=self.normal,
            shear_amplitude=self.shear_amplitude,
            normal_stress_max=self.normal_stress_max,
            flags=self.flags,
        )


def _planes_from(kernel: Callable[..., None], histories: Histories, *arguments: Any) -> Planes:
    nodes = len(histories.stress)
    rows, status = np.full((nodes, found.COLUMNS), np.nan), np.empty(nodes, np.uint8)
    kernel(*histories, *arguments, rows, status)
    columns = (found.NORMAL, found.SHEAR_AMPLITUDE, found.NORMAL_STRESS_MAX, found.NORMAL_STRESS_MIN)
    normal, shear, peak, trough = (rows[:, column] for column in columns)
    return Planes(normal, shear, peak, trough, _FLAGS_BY_STATUS[status])


def best_plane(histories: Histories, weight: float, options: Options, *, settle_ties: bool = False) -> Planes:
    """The plane of greatest shear amplitude + weight * peak normal stress, within the tolerance."""
    hull = options.amplitude == "mrh"
    return _planes_from(best_planes, histories, float(weight), hull, float(options.tolerance), settle_ties)


def greatest_shear_plane(histories: Histories, options: Options) -> Planes:
    """Of the planes of greatest shear amplitude, the one with the greatest peak normal stress."""
    return best_plane(histories, TIE_WEIGHT, options, settle_ties=True)


def off_angle_plane(histories: Histories, constants: Constants) -> Planes:
    """The worst plane at an off-angle from the first principal direction at its peak."""
    return _planes_from(off_angle_planes, histories, constants)
