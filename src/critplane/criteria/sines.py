from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.invariants import Invariants, invariants
from .strengths import Strengths, Value


class Sines(Criterion):
    """Sines (1959), as in Cengiz (2012), Eq. 2.4.3, with p the pulsating axial limit as an amplitude.

        sqrt(J2)a + weight σH,mean <= t        weight = 3 t / p - sqrt(3)

    It is exact at t and p, and takes the axial limit for sqrt(3) t:

    >>> import critplane as cp
    >>> steel = cp.Material(torsion_limit=200, pulsating_axial_limit=250)
    >>> cp.assess(cp.sinusoid({"xx": 250}, mean={"xx": 250}), steel, "sines").utilization.round(4)
    array([1.])
    """

    weight: Value
    limit: Value

    amplitude = None
    meant_for = (0.52, 0.64)
    signed = ("weight",)

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls(3 * strengths.torsion / strengths.pulsating_axial - 3**0.5, strengths.torsion)

    def measure(self, histories: Histories, options: CriterionOptions) -> Invariants:
        return invariants(histories)

    def index(self, path: Invariants) -> np.ndarray:
        return (path.radius + self.weight * path.mean_hydrostatic) / self.limit
