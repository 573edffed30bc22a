from typing import Self

import numpy as np

from ..model import Histories
from ..options import CriterionOptions
from .criterion import Criterion
from .measures.planes import Planes, quadratic_plane
from .strengths import Strengths, Value


class SmithWatsonTopper(Criterion):
    """Smith, Watson and Topper (1970), on the plane where it is greatest, with the strain Na / E.

        max over planes of sqrt(Na max(Nmax, 0)) <= f

    It needs only the axial limit, and takes the torsion limit for the same:

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xy": 197}), "EN-GJS-700-2", "swt").utilization.round(4)
    array([1.])
    """

    limit: Value

    amplitude = None
    meant_for = (0.9, 1.1)

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        return cls(strengths.axial)

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        return quadratic_plane(histories, 1.0, 0.0, options)

    def index(self, planes: Planes) -> np.ndarray:
        return np.sqrt(planes.normal_stress_amplitude * np.maximum(planes.normal_stress_max, 0)) / self.limit
