"""Means over all planes."""

from functools import cache
from math import gamma, pi, prod
from typing import NamedTuple

import numpy as np

from critplane_kernels.lanes import LANES
from critplane_kernels.planes.integrals import plane_means, resolved_shear_means

from ...model import Histories
from .calling import call, shared

_DIRECTIONS = 24 * LANES
_EXACT_DEGREE = 12  # proportional loads need 8


class ResolvedShear(NamedTuple):
    mean_square: np.ndarray
    """Of its amplitude, over all planes and all directions in them."""
    peak_hydrostatic: np.ndarray
    flags: np.ndarray


class PlaneMeans(NamedTuple):
    shear_amplitude_square: np.ndarray
    normal_amplitude_square: np.ndarray
    mean_shear_square: np.ndarray
    """Weighted by the square of the shear amplitude."""
    mean_normal_stress: np.ndarray
    """Weighted by the square of its amplitude."""
    shear_product: np.ndarray
    """Of the amplitude and the mean."""
    normal_product: np.ndarray
    flags: np.ndarray


def resolved_shear(histories: Histories) -> ResolvedShear:
    (mean_square, peak), flags = call(resolved_shear_means, histories, 2, hemisphere_rule())
    return ResolvedShear(mean_square, peak, flags)


def means_over_planes(histories: Histories) -> PlaneMeans:
    means, flags = shared(
        histories, "plane means", lambda: call(plane_means, histories, 6, hemisphere_rule())
    )
    return PlaneMeans._make([*means, flags])


@cache
def hemisphere_rule() -> np.ndarray:
    """A Fibonacci spiral, with equal weights changed as little as makes it exact for even polynomials."""
    index = np.arange(_DIRECTIONS) + 0.5
    z, azimuth = index / _DIRECTIONS, pi * (1 + 5**0.5) * index
    points = np.c_[np.sqrt(1 - z * z) * np.cos(azimuth), np.sqrt(1 - z * z) * np.sin(azimuth), z]
    powers = [
        (a, b, _EXACT_DEGREE - a - b) for a in range(_EXACT_DEGREE + 1) for b in range(_EXACT_DEGREE + 1 - a)
    ]
    monomials = np.prod(points ** np.array(powers)[:, None], axis=2)
    errors = np.array([_mean_on_sphere(power) for power in powers]) - monomials.mean(axis=1)
    weights = 1 / _DIRECTIONS + np.linalg.lstsq(monomials, errors)[0]
    return np.ascontiguousarray(np.c_[points, weights].reshape(-1, LANES, 4).transpose(0, 2, 1), np.float32)


def _mean_on_sphere(powers: tuple[int, int, int]) -> float:
    if any(power % 2 for power in powers):
        return 0.0
    return prod(gamma((power + 1) / 2) for power in powers) / (2 * pi * gamma((sum(powers) + 3) / 2))
