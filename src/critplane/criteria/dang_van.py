from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.invariants import Instant, worst_instant
from .strengths import Strengths, Value


class DangVan(Criterion):
    """Dang Van (1993), as in Cengiz (2012), Eqs 2.4.10 to 2.4.13.

        max over time of (Tresca(s - s*) + weight σH) <= t        weight = 3 t / f - 3 / 2

    s* is the centre of the smallest hypersphere around the path of the deviator s.

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xx": 197}), "EN-GJS-700-2", "dang_van").utilization.round(4)
    array([1.])
    """

    weight: Value
    limit: Value

    amplitude = None
    ratios = (0.5, np.inf)
    measures_with_constants = True

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls(3 * strengths.torsion / strengths.axial - 1.5, strengths.torsion)

    def measure(self, histories: Histories, options: CriterionOptions) -> Instant:
        return worst_instant(histories, self.weight)

    def index(self, instant: Instant) -> np.ndarray:
        return (instant.shear + self.weight * instant.hydrostatic) / self.limit
