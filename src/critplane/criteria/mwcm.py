from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from ..result import Flag
from .criterion import Criterion
from .measures.planes import Planes, greatest_shear_plane
from .strengths import Strengths, Value


class ModifiedWoehlerCurve(Criterion):
    """Susmel and Lazzarin's method, as in Benedetti et al. (2022), Eq. 5, on the plane of greatest shear.

        Ca + weight ρ <= t        ρ = Nmax / Ca        weight = t - f / 2

    ρ is capped at t / (2 weight), and the node is then flagged.

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xx": 98.5}), "EN-GJS-700-2", "mwcm").safety_factor.round(2)
    array([2.])
    """

    weight: Value
    limit: Value
    ratio_limit: Value = None

    ratios = (0.5, 1.0)

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls(strengths.torsion - strengths.axial / 2, strengths.torsion)

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        return greatest_shear_plane(histories, options)

    def index(self, planes: Planes) -> np.ndarray:
        return (planes.shear_amplitude + np.minimum(self._penalty(planes), self._cap)) / self.limit

    def utilization(self, planes: Planes) -> np.ndarray:
        room = self.limit - np.minimum(self._penalty(planes), self._cap)
        with np.errstate(divide="ignore"):
            return planes.shear_amplitude / np.maximum(room, 0)

    def flags(self, planes: Planes) -> np.ndarray:
        return planes.flags | (self._penalty(planes) > self._cap) * np.uint16(Flag.STRESS_RATIO_CAPPED)

    def _penalty(self, planes: Planes) -> np.ndarray:
        shear = planes.shear_amplitude
        return self.weight * planes.normal_stress_max / np.where(shear == 0, np.inf, shear)

    @property
    def _cap(self) -> Value:
        return self.limit / 2 if self.ratio_limit is None else self.weight * self.ratio_limit
