"""The ways of finding a critical plane."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from critplane_kernels.planes import found
from critplane_kernels.planes.inclined import inclined_shear
from critplane_kernels.planes.linear import linear_planes
from critplane_kernels.planes.off_angle import off_angle_planes
from critplane_kernels.planes.quadratic import quadratic_planes

from ...model import Histories
from ...options import CriterionOptions
from ..strengths import Value
from .calling import call, per_node, shared
from .invariants import invariants
from .long_tables import outermost_first

TIE_WEIGHT = 1e-3
"""A faint weight on peak normal stress, which picks the worse of planes that tie in shear."""
_MEAN_OVER_AMPLITUDE = 6  # up to which the kernel takes back all that this weight turns the plane


class Planes(NamedTuple):
    """The critical plane of each node."""

    normal: np.ndarray
    shear_amplitude: np.ndarray
    normal_stress_amplitude: np.ndarray
    normal_stress_max: np.ndarray
    flags: np.ndarray
    inclined: np.ndarray | None = None
    """Whether the plane dips into a free surface, for the criteria that ask."""


def planes_from(kernel: Callable[..., None], histories: Histories, *arguments: Any) -> Planes:
    return _planes(*call(kernel, histories, found.COLUMNS, *arguments))


def _planes(rows: np.ndarray, flags: np.ndarray) -> Planes:
    shear, amplitude, peak = rows[
        [found.SHEAR_AMPLITUDE, found.NORMAL_STRESS_AMPLITUDE, found.NORMAL_STRESS_MAX]
    ]
    return Planes(rows[found.NORMAL].T, shear, amplitude, peak, flags)


def linear_plane(
    histories: Histories, weight: Value, options: CriterionOptions, *, settle_ties: bool = False
) -> Planes:
    """The plane of greatest shear amplitude + weight * peak normal stress."""
    weights = [per_node(weight, histories)]
    return _planes(*outermost_first(linear_planes, histories, weights, options, settle_ties))


def greatest_shear_plane(histories: Histories, options: CriterionOptions) -> Planes:
    """Of the planes of greatest shear amplitude, the one with the greatest peak normal stress."""

    def search() -> Planes:
        weight = _tie_weight_under_hold(histories) if options.hold else TIE_WEIGHT
        return linear_plane(histories, weight, options, settle_ties=True)

    return shared(histories, ("greatest shear", options.hull, options.tolerance, options.hold), search)


def _tie_weight_under_hold(histories: Histories) -> np.ndarray:
    """The search for a safety factor shrinks the amplitude beside the held stress. The weight must shrink
    with it, or it would choose the plane of greatest normal stress, and not only settle ties.
    """
    path = invariants(histories)
    mean = path.mean_stress
    mean_size = np.sqrt((mean[:, :3] ** 2).sum(axis=1) + 2 * (mean[:, 3:] ** 2).sum(axis=1))
    reach = _MEAN_OVER_AMPLITUDE * path.radius
    return TIE_WEIGHT * np.divide(
        reach, mean_size, out=np.ones(len(reach)), where=(reach > 0) & (reach < mean_size)
    )


def quadratic_plane(
    histories: Histories,
    normal_weight: Value,
    shear_weight: Value,
    options: CriterionOptions,
    *,
    is_square: bool = False,
) -> Planes:
    """The plane of greatest weighted sum of normal amplitude * tensile peak and shear amplitude².

    With `is_square`, the normal amplitude stands in place of the peak.
    """
    weights = [per_node(normal_weight, histories), per_node(shear_weight, histories)]
    return _planes(*outermost_first(quadratic_planes, histories, weights, options, is_square))


def off_angle_plane(
    histories: Histories,
    degrees: float,
    mean_weight: Value,
    axial: Value,
    torsion: Value,
    options: CriterionOptions,
) -> Planes:
    """The plane at an off-angle from the first principal direction at its peak."""
    constants = (per_node(value, histories) for value in (mean_weight, axial, torsion))
    choices = options.hull, options.off_angle_sense == "milder"
    return planes_from(off_angle_planes, histories, float(np.radians(degrees)), *constants, *choices)


def greatest_inclined_shear(histories: Histories, options: CriterionOptions) -> np.ndarray:
    """The greatest shear amplitude on the planes at 45° to each node's surface, and 0 off the surface."""
    return call(inclined_shear, histories, 1, histories.surface_normals, options.hull)[0][0]
