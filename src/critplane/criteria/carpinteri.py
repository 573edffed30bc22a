import numpy as np

from ..errors import warn
from ..material import Material, called, require
from ..model import Histories
from ..result import Result
from .planes import Constants, off_angle_plane
from .registry import Calibrated, Options, criterion


@criterion(amplitude="mrh")
def carpinteri(material: Material, options: Options) -> Calibrated:
    """Carpinteri et al., as in Vantadori et al. (2021), Eqs 1, 2 and A.3.

        (Neq / f)² + (Ca / t)² <= 1     Neq = max(Na + f Nm / Su, 0)     δ = (3π / 8) (1 - (t / f)²)

    The plane's normal is the first principal direction at its peak, turned by δ towards the third.
    f and t are the axial and torsion limits. The model does not return 1 at either:

    >>> import critplane as cp
    >>> tension = [[[197, 0, 0, 0, 0, 0], [-197, 0, 0, 0, 0, 0]]]
    >>> cp.assess(tension, "EN-GJS-700-2", "carpinteri").utilization.round(4)
    array([0.9817])
    """
    axial, torsion, ultimate = require(
        material, "carpinteri", "axial_limit", "torsion_limit", "ultimate_strength"
    )
    unlimited = 67.5 * (1 - (torsion / axial) ** 2)
    degrees = min(max(unlimited, 0.0), 45.0)
    if abs(unlimited - degrees) > 0.1:
        warn(
            f"carpinteri is meant for torsion_limit / axial_limit from 0.577 to 1, and {called(material)} "
            f"has {torsion / axial:.3g}. Its off-angle is held at {degrees:g} degrees."
        )
    constants = Constants(float(np.radians(degrees)), axial, torsion, ultimate, options.amplitude == "mrh")

    def evaluate(histories: Histories) -> Result:
        planes = off_angle_plane(histories, constants)
        amplitude = (planes.normal_stress_max - planes.normal_stress_min) / 2
        mean = (planes.normal_stress_max + planes.normal_stress_min) / 2
        equivalent = np.maximum(amplitude + axial * mean / ultimate, 0)
        return planes.result(np.hypot(equivalent / axial, planes.shear_amplitude / torsion))

    return Calibrated(evaluate, {"off_angle_degrees": degrees})
