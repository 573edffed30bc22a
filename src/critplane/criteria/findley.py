from math import sqrt

from ..errors import InputError
from ..material import Material, called, require
from ..model import Histories
from ..result import Result
from .planes import best_plane
from .registry import Calibrated, Options, criterion


@criterion()
def findley(material: Material, options: Options) -> Calibrated:
    """Findley (1959): the worst plane for shear amplitude and peak normal stress together.

        max over planes of (Ca + k Nmax) <= limit
        r = f / t     k = (2 - r) / (2 sqrt(r - 1))     limit = f / (2 sqrt(r - 1))

    f and t are the axial and torsion limits, and the criterion is exact at both:

    >>> import critplane as cp
    >>> torsion = [[[0, 0, 0, 178, 0, 0], [0, 0, 0, -178, 0, 0]]]
    >>> cp.assess(torsion, "EN-GJS-700-2", "findley").utilization.round(4)
    array([1.])
    """
    axial, torsion = require(material, "findley", "axial_limit", "torsion_limit")
    if not torsion < axial <= 2 * torsion:
        raise InputError(
            f"findley has constants only for 0.5 <= torsion_limit / axial_limit < 1, and {called(material)} "
            f"has {torsion:g} / {axial:g} = {torsion / axial:.3g}. "
            "Check the limits, or use another criterion."
        )
    root = 2 * sqrt(axial / torsion - 1)
    weight, limit = (2 - axial / torsion) / root, axial / root

    def evaluate(histories: Histories) -> Result:
        planes = best_plane(histories, weight, options)
        return planes.result((planes.shear_amplitude + weight * planes.normal_stress_max) / limit)

    return Calibrated(evaluate, {"normal_stress_weight": weight, "limit": limit})
