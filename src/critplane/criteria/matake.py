from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.planes import Planes, greatest_shear_plane
from .strengths import Strengths, Value


class Matake(Criterion):
    """Matake (1977), as in Cengiz (2012): Findley's sum, on the plane of greatest shear amplitude.

        Ca + weight Nmax <= t        weight = 2 t / f - 1

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xx": 197}), "EN-GJS-700-2", "matake").utilization.round(3)
    array([1.])
    """

    weight: Value
    limit: Value

    ratios = (0.5, np.inf)

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls(2 * strengths.torsion / strengths.axial - 1, strengths.torsion)

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        return greatest_shear_plane(histories, options)

    def index(self, planes: Planes) -> np.ndarray:
        return (planes.shear_amplitude + self.weight * planes.normal_stress_max) / self.limit
