"""Stress that is out of all proportion to the card, as when one of the two is in pascals."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt, warn
from ...material import Material, called
from ..evidence import Evidence

_ABSURD = 1000  # no part bears this multiple of its fatigue limit, and a mere 0.2 MPa in Pa reaches it
_IDLE = 1e-4  # no part is worth assessing at so little
_NOT_MPA = 1e5  # no fatigue limit in MPa comes near
_TYPICAL_LIMIT = 200


def check(evidence: Evidence) -> Iterator[Doubt]:
    if not evidence.options.strain:
        for region in evidence.study.regions:
            yield from _check_card(evidence, region.material)


def _check_card(evidence: Evidence, material: Material) -> Iterator[Doubt]:
    limit = material.axial_limit or material.torsion_limit or material.ultimate_strength
    stress = np.fmax.reduce(evidence.peaks.as_given, initial=0)
    if stress > _ABSURD * (limit or _TYPICAL_LIMIT) and (limit or evidence.is_over_limit):
        warn(
            f"the stress reaches {stress:.3g}. The stresses look like pascals (Pa), and the limits of "
            f"{called(material)} like MPa. If so, give them in MPa, or for a result file declare "
            "--stress-unit Pa, and --length-unit m for a model in metres. "
            "In a job file or in `read`, that is "
            'stress_unit = "Pa".'
        )
        return
    if limit and limit > _NOT_MPA and 0 < stress < limit / _ABSURD:
        message = (
            f"the stress is at most {stress:.3g}. The limits of {called(material)} look like pascals (Pa), "
            "and the stresses like MPa. Write the limits in MPa."
        )
    elif limit and 0 < stress < _IDLE * limit:
        message = f"the stress is at most {stress:.3g}. Check the unit of stress, and the size of the loads."
    else:
        return
    warn(message)
    yield Doubt("units", message)
