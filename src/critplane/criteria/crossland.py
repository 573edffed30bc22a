from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.invariants import Invariants, invariants
from .strengths import Strengths, Value


class Crossland(Criterion):
    """Crossland (1956), as in Cengiz (2012), Eq. 2.4.5.

        sqrt(J2)a + weight σH,max <= t        weight = 3 t / f - sqrt(3)

    The amplitude is the radius of the smallest hypersphere around the deviatoric path.

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xx": 197}), "EN-GJS-700-2", "crossland").utilization.round(4)
    array([1.])
    """

    weight: Value
    limit: Value

    amplitude = None
    meant_for = (0.577, np.inf)
    signed = ("weight",)

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls(3 * strengths.torsion / strengths.axial - 3**0.5, strengths.torsion)

    def measure(self, histories: Histories, options: CriterionOptions) -> Invariants:
        return invariants(histories)

    def index(self, path: Invariants) -> np.ndarray:
        return (path.radius + self.weight * path.peak_hydrostatic) / self.limit
