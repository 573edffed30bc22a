from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.integrals import PlaneMeans, means_over_planes
from .multiplier import quadratic_utilization
from .strengths import Strengths, Value

_INTEGRAL = 7.5  # 15 / 8π times the sphere's area


class LiuZenner(Criterion):
    """Liu and Zenner, as in Cengiz (2012), Eqs 2.4.14 to 2.4.18, with two misprints corrected.

        a I[τa²] + b I[σa²] + c I[τa² τm²] / I[τa²] + d I[σa² σm] / I[σa²] <= f²

    I is 15 / 8π times the integral over all normals. With r = (f / t)², and the pulsating limits
    p in tension and q in torsion as amplitudes, the criterion is exact at all four limits:

        a = (3 r - 4) / 5        c = (f² - r q²) / (4 q² / 7)
        b = (6 - 2 r) / 5        d = (f² - p² - 4 c p² / 21) / (5 p / 7)

    >>> import critplane as cp
    >>> steel = cp.Material(
    ...     axial_limit=300, torsion_limit=200, pulsating_axial_limit=240, pulsating_torsion_limit=180
    ... )
    >>> cp.assess(cp.sinusoid({"xx": 240}, mean={"xx": 240}), steel, "liu_zenner").utilization.round(4)
    array([1.])
    """

    shear_weight: Value
    normal_weight: Value
    mean_shear_weight: Value
    mean_normal_weight: Value
    limit: Value

    amplitude = None
    meant_for = (0.577, 0.866)
    signed = ("shear_weight", "normal_weight", "mean_shear_weight", "mean_normal_weight")

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        axial, pulsating, torsion = strengths.axial, strengths.pulsating_axial, strengths.pulsating_torsion
        ratio = (axial / strengths.torsion) ** 2
        mean_shear = (axial**2 - ratio * torsion**2) / (4 / 7 * torsion**2)
        mean_normal = (axial**2 - pulsating**2 * (1 + 4 / 21 * mean_shear)) / (5 / 7 * pulsating)
        return cls((3 * ratio - 4) / 5, (6 - 2 * ratio) / 5, mean_shear, mean_normal, axial)

    def measure(self, histories: Histories, options: CriterionOptions) -> PlaneMeans:
        return means_over_planes(histories)

    def index(self, means: PlaneMeans) -> np.ndarray:
        return np.sqrt(np.maximum(sum(self._terms(means)), 0))

    def utilization(self, means: PlaneMeans) -> np.ndarray:
        return quadratic_utilization(*self._terms(means))

    def _terms(self, means: PlaneMeans) -> tuple[np.ndarray, np.ndarray]:
        """The parts of the left side, over f², that grow with the load and with its square."""
        shear = self.shear_weight * means.shear_amplitude_square
        direct = self.normal_weight * means.normal_amplitude_square
        square = _INTEGRAL * (shear + direct) + self.mean_shear_weight * means.mean_shear_square
        return self.mean_normal_weight * means.mean_normal_stress / self.limit**2, square / self.limit**2
