"""Measures of the deviatoric path, about the centre of its smallest hypersphere."""

from typing import NamedTuple

import numpy as np

from critplane_kernels.invariants import hyperspheres, worst_instants

from ...model import Histories
from ..strengths import Value
from .calling import call, per_node, shared


class Invariants(NamedTuple):
    radius: np.ndarray
    """The amplitude of sqrt(J2)."""
    mean_hydrostatic: np.ndarray
    """Midway between its extremes."""
    peak_hydrostatic: np.ndarray
    mean_stress: np.ndarray
    """(nodes, 6) the hypersphere's centre, plus the mean hydrostatic stress."""
    flags: np.ndarray


class Instant(NamedTuple):
    shear: np.ndarray
    """Tresca's, about the hypersphere's centre."""
    hydrostatic: np.ndarray
    flags: np.ndarray


def invariants(histories: Histories) -> Invariants:
    (radius, least, peak, *centre), flags = shared(
        histories, "invariants", lambda: call(hyperspheres, histories, 9)
    )
    mean = (least + peak) / 2
    return Invariants(radius, mean, peak, np.transpose(centre) + np.outer(mean, [1, 1, 1, 0, 0, 0]), flags)


def worst_instant(histories: Histories, weight: Value) -> Instant:
    """The instant of greatest shear + weight * hydrostatic stress."""
    (shear, hydrostatic), flags = call(worst_instants, histories, 2, per_node(weight, histories))
    return Instant(shear, hydrostatic, flags)
