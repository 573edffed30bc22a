from typing import NamedTuple, Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.integrals import means_over_planes
from .measures.planes import quadratic_plane
from .modified_swt import ModifiedSmithWatsonTopper
from .strengths import Strengths, Value


class PlaneAndMeans(NamedTuple):
    normal: np.ndarray
    shear_amplitude: np.ndarray
    normal_stress_amplitude: np.ndarray
    normal_stress_max: np.ndarray
    shear_product: np.ndarray
    """⟨Ca Cm⟩."""
    normal_product: np.ndarray
    """⟨Na Nm⟩."""
    flags: np.ndarray


class Caim(Criterion):
    """Böhme, Papuga and Lange (2026): the amplitudes on the critical plane, and the means over all planes.

        max over planes of (κ² Ca² + b Na²) + ⟨c Ca Cm + d Na Nm⟩ <= f²

        κ = f / t       b = 1 if κ² < 2, else κ² - κ⁴ / 4
        c = 2.5 κ² ((t / q)² - 1)       d = 5 ((f / p)² - 1 - 2 c / 15)

    The weights are those over f², and a negative sum counts as 0. The formula is from a second-hand account
    of doi:10.1111/ffe.70244. It is exact at f and t, and at the pulsating limits p and q:

    >>> import critplane as cp
    >>> iron = cp.Material(
    ...     axial_limit=300, torsion_limit=220, pulsating_axial_limit=252.63, pulsating_torsion_limit=200
    ... )
    >>> cp.assess(cp.sinusoid({"xx": 200}, mean={"xx": 150}), iron, "caim").utilization.round(4)
    array([0.7623])
    """

    normal_weight: Value
    shear_weight: Value
    mean_normal_weight: Value
    mean_shear_weight: Value

    amplitude = None
    ratios = (0.5, 1.0)
    signed = ("mean_normal_weight",)
    measures_with_constants = True

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        reversed_load = ModifiedSmithWatsonTopper.from_strengths(strengths)  # without a mean the two agree
        mean_normal = 5 * (strengths.pulsating_axial**-2 - strengths.axial**-2)
        mean_shear = 2.5 * (strengths.pulsating_torsion**-2 - strengths.torsion**-2)
        return cls(
            reversed_load.normal_weight,
            reversed_load.shear_weight,
            mean_normal - 2 / 3 * mean_shear,
            mean_shear,
        )

    def measure(self, histories: Histories, options: CriterionOptions) -> PlaneAndMeans:
        plane = quadratic_plane(histories, self.normal_weight, self.shear_weight, options, is_square=True)
        means = means_over_planes(histories)
        return PlaneAndMeans(*plane[:4], means.shear_product, means.normal_product, plane.flags)

    def index(self, measured: PlaneAndMeans) -> np.ndarray:
        direct = self.normal_weight * measured.normal_stress_amplitude**2
        shear = self.shear_weight * measured.shear_amplitude**2
        means = (
            self.mean_shear_weight * measured.shear_product
            + self.mean_normal_weight * measured.normal_product
        )
        return np.sqrt(np.maximum(direct + shear + means, 0))
