from dataclasses import replace
from typing import Any, Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.planes import Planes, off_angle_plane
from .strengths import Strengths, Value


class Carpinteri(Criterion):
    """Carpinteri et al., as in Vantadori et al. (2021), Eqs 1 to 3 and A.3.

        (Neq / f)² + (Ca / t)² <= 1     Neq = max(Na + f Nm / Su, 0)     δ = (3π / 8) (1 - (t / f)²)

    The plane's normal is the first principal direction at its peak, turned by δ towards the third.
    At a finite life only the two denominators change. The model does not return 1 at either limit:

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xx": 197}), "EN-GJS-700-2", "carpinteri").utilization.round(4)
    array([0.9817])
    """

    axial_limit: Value
    torsion_limit: Value
    mean_weight: Value
    off_angle_degrees: float

    amplitude = "mrh"
    meant_for = (0.577, 1.0)
    measures_with_constants = True
    follows_peak = True

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        axial, torsion = strengths.axial, strengths.torsion
        degrees = 67.5 * (1 - (torsion / axial) ** 2)
        return cls(axial, torsion, axial / strengths.ultimate, min(max(degrees, 0.0), 45.0))

    def at_life(self, strengths: Strengths) -> Self:
        return replace(self, axial_limit=strengths.axial, torsion_limit=strengths.torsion)

    def at_scale(self, strengths: Strengths) -> Self:
        return replace(self.at_life(strengths), mean_weight=strengths.axial / strengths.ultimate)

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        limits = self.axial_limit, self.torsion_limit
        return off_angle_plane(histories, self.off_angle_degrees, self.mean_weight, *limits, options)

    def index(self, planes: Planes) -> np.ndarray:
        amplitude = planes.normal_stress_amplitude
        equivalent = np.maximum(amplitude + self.mean_weight * (planes.normal_stress_max - amplitude), 0)
        return np.hypot(equivalent / self.axial_limit, planes.shear_amplitude / self.torsion_limit)

    def settings(self, options: CriterionOptions) -> dict[str, Any]:
        return {**super().settings(options), "off_angle_sense": options.off_angle_sense}
