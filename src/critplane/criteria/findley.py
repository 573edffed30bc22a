from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.planes import Planes, linear_plane
from .strengths import Strengths, Value


class Findley(Criterion):
    """Findley (1959): the worst plane for shear amplitude and peak normal stress together.

        max over planes of (Ca + weight Nmax) <= limit
        r = f / t     weight = (2 - r) / (2 sqrt(r - 1))     limit = f / (2 sqrt(r - 1))

    f and t are the axial and torsion limits, and the criterion is exact at both:

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xy": 178}), "EN-GJS-700-2", "findley").utilization.round(4)
    array([1.])
    """

    weight: Value
    limit: Value

    ratios = (0.5, 0.9999)
    measures_with_constants = True

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        ratio = strengths.axial / strengths.torsion
        root = 2 * np.sqrt(ratio - 1)
        return cls((2 - ratio) / root, strengths.axial / root)

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        return linear_plane(histories, self.weight, options)

    def index(self, planes: Planes) -> np.ndarray:
        return (planes.shear_amplitude + self.weight * planes.normal_stress_max) / self.limit
