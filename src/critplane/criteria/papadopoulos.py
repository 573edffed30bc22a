from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.integrals import ResolvedShear, resolved_shear
from .strengths import Strengths, Value


class Papadopoulos(Criterion):
    """Papadopoulos et al. (1997), as in Cengiz (2012), Eq. 2.4.21.

        sqrt(5 <Ta²>) + weight σH,max <= t        weight = 3 t / f - sqrt(3)

    <Ta²> is the mean squared amplitude of resolved shear, over all planes and directions.
    For sinusoidal tension and torsion the phase makes no difference:

    >>> import critplane as cp
    >>> steel = cp.Material(axial_limit=300, torsion_limit=200)
    >>> loads = [cp.sinusoid({"xx": 200, "xy": 100}, phase={"xy": lag})[0] for lag in (0, 90)]
    >>> cp.assess(loads, steel, "papadopoulos").utilization.round(3)
    array([0.853, 0.853])
    """

    weight: Value
    limit: Value

    amplitude = None
    meant_for = (0.577, 0.8)
    signed = ("weight",)

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls(3 * strengths.torsion / strengths.axial - 3**0.5, strengths.torsion)

    def measure(self, histories: Histories, options: CriterionOptions) -> ResolvedShear:
        return resolved_shear(histories)

    def index(self, shear: ResolvedShear) -> np.ndarray:
        return (np.sqrt(5 * shear.mean_square) + self.weight * shear.peak_hydrostatic) / self.limit
