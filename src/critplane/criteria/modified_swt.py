from typing import Self

import numpy as np

from ..errors import InputError
from ..material import Material, require, shear_modulus
from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion, call_with
from .measures.planes import Planes, quadratic_plane
from .strengths import Strengths, Value


class ModifiedSmithWatsonTopper(Criterion):
    """Chu's form, as in Benedetti et al. (2022), Eq. 7, with the strain Na / E and no Poisson term.

        max over planes of  4 α Na max(Nmax, 0) / E + 2 (1 - α) Ca² / G  <= β

    Divided by β, that is  normal_weight Na max(Nmax, 0) + shear_weight Ca² <= 1,  and the index is
    its root. A card gives α as `alpha` and β as `beta`. The fatigue limits need neither E nor G:

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xy": 178}), "EN-GJS-700-2", "modified_swt").utilization.round(4)
    array([1.])
    """

    normal_weight: Value
    shear_weight: Value

    ratios = (0.5, 1.0)
    measures_with_constants = True

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        normal, shear = strengths.axial**-2, strengths.torsion**-2
        # Below t / f = 0.707, the worst plane in tension is no longer the cross-section.
        return cls(
            np.where(shear > 2 * normal, np.maximum(shear - shear**2 / (4 * normal), 0), normal), shear
        )

    @classmethod
    def from_card(cls, material: Material, constants: dict[str, float]) -> Self:
        def from_energy(alpha: float, beta: float) -> Criterion:
            if alpha > 1:
                raise InputError(f"alpha = {alpha:g}: it must lie between 0 and 1.")
            (modulus,) = require(material, cls.name, "youngs_modulus")
            return cls(
                4 * alpha / (modulus * beta), 2 * (1 - alpha) / (shear_modulus(material, cls.name) * beta)
            )

        return call_with(from_energy, constants)

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        return quadratic_plane(histories, self.normal_weight, self.shear_weight, options)

    def index(self, planes: Planes) -> np.ndarray:
        direct = planes.normal_stress_amplitude * np.maximum(planes.normal_stress_max, 0)
        return np.sqrt(self.normal_weight * direct + self.shear_weight * planes.shear_amplitude**2)
