from ..errors import InputError
from ..material import Material, called, require
from ..material.groups import IRONS, STEELS
from .caim import Caim
from .criterion import Choice, Criterion, find
from .liu_zenner import LiuZenner

BRITTLE_RATIO = 0.5**0.5
"""Of t / f. Above it, the plane that fails in plain tension is the cross-section."""


class _LiuZennerOnSteel(LiuZenner):
    meant_for = (0.5, LiuZenner.meant_for[1])  # it errs no more on the steels below its authors' range
    __doc__ = LiuZenner.__doc__


class Auto(Criterion):
    """The criterion with the least error on published fatigue limits of such a material.

        liu_zenner for steel, and caim for cast iron

    The card's group tells which it is. Without one, a material counts as an iron if t / f is above 0.707.
    A card that was calibrated for a criterion keeps that one.

    >>> import critplane as cp
    >>> cp.assess(cp.sinusoid({"xy": 178}), "EN-GJS-700-2", "auto").settings["chosen"]
    'caim'
    """

    @classmethod
    def choice_for(cls, material: Material) -> Choice:
        if cls.name in material.constants:
            raise InputError(
                f"{called(material)} has [constants.auto]. Name the criterion that they belong to."
            )
        if material.calibration and material.calibration.criterion not in (None, cls.name):
            return Choice(
                find(str(material.calibration.criterion)), material, "the card was calibrated for it"
            )
        axial, torsion = require(material, cls.name, "axial_limit", "torsion_limit")
        if material.group in (*IRONS, *STEELS):
            is_iron, cause = material.group in IRONS, f"{called(material)} is of the group {material.group}"
        else:
            is_iron = torsion / axial > BRITTLE_RATIO
            cause = f"torsion_limit / axial_limit = {torsion / axial:.3g} is like that of one"
            if material.group is None:  # the estimates of the pulsating limits need one
                material = material.model_copy(update={"group": "GJS" if is_iron else "steel"})
                cause += ". If it is not, give the card a group"
        reason = f"it has the least error for {'a cast iron' if is_iron else 'a steel'}, and {cause}"
        if is_iron and torsion > axial:
            pulsating = material.pulsating_torsion_limit
            lowered = {
                "torsion_limit": axial,
                "pulsating_torsion_limit": pulsating and pulsating * axial / torsion,
            }
            material = material.model_copy(update=lowered)
            reason += ". It needs the torsion limit lowered to the axial one"
        return Choice(Caim if is_iron else _LiuZennerOnSteel, material, reason)
