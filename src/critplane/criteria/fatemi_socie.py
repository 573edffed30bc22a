from typing import Self

import numpy as np

from ..material import Material, require, shear_modulus
from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion, call_with
from .measures.planes import Planes, greatest_shear_plane
from .multiplier import quadratic_utilization
from .strengths import Strengths, Value


class FatemiSocie(Criterion):
    """Fatemi and Socie (1988), as in Benedetti et al. (2022), Eq. 4, on the plane of greatest shear.

        γa (1 + α Nmax / Sy) <= β,   which for elastic strain is   Ca (1 + weight Nmax) <= limit
        weight = α / Sy = (2 t / f - 1) / (f / 2)        limit = G β = t

    A card gives α as `alpha` and β as `beta`. The fatigue limits need neither G nor Sy:

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xx": 98.5}), "EN-GJS-700-2", "fatemi_socie").safety_factor.round(2)
    array([2.])
    """

    weight: Value
    limit: Value

    ratios = (0.5, np.inf)

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls((4 * strengths.torsion / strengths.axial - 2) / strengths.axial, strengths.torsion)

    @classmethod
    def from_card(cls, material: Material, constants: dict[str, float]) -> Self:
        def from_strain(alpha: float, beta: float) -> Criterion:
            (yield_strength,) = require(material, cls.name, "yield_strength")
            return cls(alpha / yield_strength, beta * shear_modulus(material, cls.name))

        return call_with(from_strain, constants)

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        return greatest_shear_plane(histories, options)

    def index(self, planes: Planes) -> np.ndarray:
        return planes.shear_amplitude * (1 + self.weight * planes.normal_stress_max) / self.limit

    def utilization(self, planes: Planes) -> np.ndarray:
        linear = planes.shear_amplitude / self.limit
        return quadratic_utilization(linear, linear * self.weight * planes.normal_stress_max)
