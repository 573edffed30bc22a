from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.planes import Planes, greatest_inclined_shear, greatest_shear_plane
from .strengths import Strengths, Value

_DIPPING = np.cos(np.radians(67.5))  # midway between upright and 45°
_TIED = 0.99  # of the greatest shear amplitude; in tension, noise would otherwise choose the case


class McDiarmid(Criterion):
    """McDiarmid (1991), as in Cengiz (2012), on the plane of greatest shear amplitude.

        Ca / t + Nmax / (2 Su) <= 1

    t is the torsion limit in case A, where the crack runs along the surface, and `case_b_limit`
    where it runs inwards. Without a surface it is case A. It is not calibrated on the axial limit:

    >>> import critplane as cp
    >>> steel = cp.Material(axial_limit=320, torsion_limit=200, ultimate_strength=800)
    >>> cp.assess(cp.sinusoid({"xx": 320}), steel, "mcdiarmid").utilization.round(3)
    array([0.9])
    """

    case_a_limit: Value
    case_b_limit: Value
    ultimate_strength: float

    meant_for = (0.52, 0.64)
    uses_surface = True

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        stated = strengths.material.case_b_limit
        case_b = strengths.like_torsion(stated) if stated else strengths.torsion
        return cls(strengths.torsion, case_b, strengths.ultimate)

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        planes = greatest_shear_plane(histories, options)
        if histories.surface_normals is None:
            return planes
        dips = np.abs(np.sum(planes.normal * histories.surface_normals, axis=1)) > _DIPPING
        ties = greatest_inclined_shear(histories, options) > _TIED * planes.shear_amplitude
        return planes._replace(inclined=dips | ties)

    def index(self, planes: Planes) -> np.ndarray:
        case_b = False if planes.inclined is None else planes.inclined
        limit = np.where(case_b, self.case_b_limit, self.case_a_limit)
        return planes.shear_amplitude / limit + planes.normal_stress_max / (2 * self.ultimate_strength)

    def surface_notes(self) -> list[str]:
        if self.case_a_limit != self.case_b_limit:
            return []
        return ["mcdiarmid takes the limit of case A for case B too, which may be unsafe. Give case_b_limit."]
