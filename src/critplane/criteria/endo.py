from typing import NamedTuple, Self

import numpy as np

from critplane_kernels.reversal import departures

from ..model import Histories
from ..options import CriterionOptions
from ..result import Flag
from .criterion import Criterion
from .measures.calling import call, per_node, shared
from .measures.planes import quadratic_plane
from .strengths import Strengths, Value

# Out of phase, mean and triaxial. Nodal stress on a free surface is seldom plane to better than 5 %.
_NEGLIGIBLE = np.array([[0.01], [0.01], [0.05]])


class Opening(NamedTuple):
    """The worst plane. Its stresses are kept for each step, since the weight changes with the life."""

    normal: np.ndarray
    shear_amplitude: np.ndarray
    normal_stress_max: np.ndarray
    across: np.ndarray
    along: np.ndarray
    flags: np.ndarray


class Endo(Criterion):
    """Endo, Eqs 2 and 3: a crack that opens from a small round defect.

        σ1 + weight σ2 <= f        weight = 1 - f / t

    σ1 and σ2 are the principal amplitudes of a plane stress that is in phase and fully reversed.
    For any other stress the node is flagged CRITERION_EXTENDED, and this extension of ours applies:

        max over planes of sqrt(Sa max(Smax, 0)) <= f        S = N + weight (I1 - N)

    N is the normal stress, and I1 - N the sum of the two direct stresses along the plane.

    >>> import critplane as cp
    >>> iron = cp.Material(hardness=330, defect_size=136)
    >>> cp.assess(cp.sinusoid({"xy": 1}), iron, "endo").safety_factor.round()
    array([238.])
    """

    weight: Value
    limit: Value

    amplitude = None
    ratios = (0.5, np.inf)
    meant_for = (0.75, 1.0)
    signed = ("weight",)
    measures_with_constants = True

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls(1 - strengths.axial / strengths.torsion, strengths.axial)

    def measure(self, histories: Histories, options: CriterionOptions) -> Opening:
        weight = per_node(self.weight, histories)[:, None, None]
        with np.errstate(invalid="ignore", over="ignore"):
            trace = np.einsum("nsc->ns", histories.stress[..., :3])
            opening = (1 - weight) * histories.stress
            opening[..., :3] += weight * trace[..., None]
        planes = quadratic_plane(
            Histories(opening, histories.loads, of_table=histories.of_table), 1.0, 0.0, options
        )
        shares, _ = shared(histories, "departures", lambda: call(departures, histories, 3))
        flags = planes.flags | (shares > _NEGLIGIBLE).any(axis=0) * np.uint16(Flag.CRITERION_EXTENDED)
        dyad = np.hstack([planes.normal**2, 2 * planes.normal * np.roll(planes.normal, -1, axis=1)])
        across = _over_time(np.einsum("nsc,nc->ns", histories.stress, dyad), histories)
        with np.errstate(invalid="ignore"):
            along = _over_time(trace, histories) - across
        shear = planes.shear_amplitude / np.abs(1 - weight[:, 0, 0])
        return Opening(planes.normal, shear, across.max(axis=1), across, along, flags)

    def index(self, plane: Opening) -> np.ndarray:
        opening = plane.across + np.expand_dims(self.weight, -1) * plane.along
        peak, least = opening.max(axis=-1), opening.min(axis=-1)
        return np.sqrt((peak - least) / 2 * np.maximum(peak, 0)) / self.limit


def _over_time(stored: np.ndarray, histories: Histories) -> np.ndarray:
    return np.einsum("nc,sc->ns", stored, histories.loads) if len(histories.loads) else stored
