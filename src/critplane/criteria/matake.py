from ..errors import InputError
from ..material import Material, called, require
from ..model import Histories
from ..result import Result
from .planes import greatest_shear_plane
from .registry import Calibrated, Options, criterion


@criterion()
def matake(material: Material, options: Options) -> Calibrated:
    """Matake (1977), as in Cengiz (2012): Findley's sum, on the plane of greatest shear amplitude.

        Ca + (2 t / f - 1) Nmax <= t

    f and t are the axial and torsion limits, and the criterion is exact at both:

    >>> import critplane as cp
    >>> tension = [[[197, 0, 0, 0, 0, 0], [-197, 0, 0, 0, 0, 0]]]
    >>> cp.assess(tension, "EN-GJS-700-2", "matake").utilization.round(3)
    array([1.])
    """
    axial, torsion = require(material, "matake", "axial_limit", "torsion_limit")
    weight = 2 * torsion / axial - 1
    if weight < 0:
        raise InputError(
            f"matake needs torsion_limit / axial_limit >= 0.5, or tension would count as a benefit, and "
            f"{called(material)} has {torsion:g} / {axial:g} = {torsion / axial:.3g}. "
            "Check the limits, or use another criterion."
        )

    def evaluate(histories: Histories) -> Result:
        planes = greatest_shear_plane(histories, options)
        return planes.result((planes.shear_amplitude + weight * planes.normal_stress_max) / torsion)

    return Calibrated(evaluate, {"normal_stress_weight": weight, "limit": torsion})
