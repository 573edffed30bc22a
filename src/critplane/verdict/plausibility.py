"""Warnings about results that are right for their input, but whose input looks wrong."""

import numpy as np

from ..errors import warn
from ..formats.units import declared_units
from ..material import Material, called
from ..result import Flag, Result
from .chunks import Loading

_ABSURD = 1000  # no part bears this multiple of its fatigue limit, and a mere 0.2 MPa in Pa reaches it
_IDLE = 1e-4  # no part is worth assessing at so little
_ROUNDING = 1e-13  # what is left of a utilization that is truly 0
_NOT_MPA = 1e5  # no fatigue limit in MPa comes near


def warn_of_doubts(result: Result, material: Material, loading: Loading) -> None:
    invalid = (result.flags & Flag.INVALID_STRESS) != 0
    if invalid.any():
        warn(
            f"{invalid.sum()} of {len(invalid)} nodes have missing, NaN or infinite stress. "
            "Their results are NaN, and they are flagged INVALID_STRESS."
        )
    if loading.loads is not None and not np.ptp(loading.loads, axis=0).any():
        warn("all rows of the load table are alike, so nothing alternates. Give a whole cycle.")
    elif loading.steps == 1:
        warn(
            "the history has one step, so nothing alternates and the result says nothing about fatigue. "
            "If that step is a load case, give a load table."
        )
    worst = np.max(result.utilization, initial=0, where=np.isfinite(result.utilization))
    if result.settings["hold"] and result.index is not None:  # a nearly spent limit makes any utilization
        worst = np.max(result.index, initial=0, where=np.isfinite(result.index))
    limit = material.axial_limit or material.torsion_limit or 0
    if worst > _ABSURD:
        warn(
            f"utilization reaches {worst:.3g}. The stresses look like pascals (Pa), and the limits of "
            f"{called(material)} like MPa. If so, give them in MPa, or for a result file declare "
            "--stress-unit Pa, and --length-unit m for a "
            'model in metres. In a job file or in `read`, that is stress_unit = "Pa".'
        )
    elif 0 < worst < 1 / _ABSURD and limit > _NOT_MPA:
        warn(
            f"utilization is at most {worst:.3g}. The limits of {called(material)} look like pascals (Pa), "
            "and the stresses like MPa. Write the limits in MPa."
        )
    elif _ROUNDING < worst < _IDLE:
        warn(f"utilization is at most {worst:.3g}. Check the unit of stress, and the size of the loads.")


def warn_of_undeclared_length(stress_unit: str | None, length_unit: str | None) -> None:
    """A model that is not in MPa is seldom in mm, and a critical distance depends on that."""
    if length_unit is None and declared_units(stress_unit, None).stress != 1:
        warn(
            f"the stress is in {stress_unit}, but lengths are taken to be in mm. "
            "Declare their unit with --length-unit, even if it is mm."
        )
