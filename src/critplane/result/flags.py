"""What a node's flags can say."""

from enum import IntFlag

import numpy as np


class Flag(IntFlag):
    """Why a node's result needs a second look. Each node's `flags` is a sum of these values.

    Examples
    --------
    >>> result = cp.assess(cp.sinusoid({"xx": 300}), "EN-GJS-400-18", life=True)
    >>> (result.flags & cp.Flag.LOW_CYCLE_LIFE) != 0
    array([ True])
    """

    INVALID_STRESS = 1
    SEARCH_UNSETTLED = 2
    PLANE_ILL_DEFINED = 4
    PLANE_MISSES_AMPLITUDE = 8
    PATH_LEAVES_BODY = 16
    NOT_ASSESSED = 32
    STRESS_RATIO_CAPPED = 64
    LOW_CYCLE_LIFE = 128
    STRENGTH_LOWERED = 256
    COARSE_MESH = 512
    LIFE_EXTRAPOLATED = 1024
    CRITERION_EXTENDED = 2048
    DEFECT_OUT_OF_RANGE = 4096
    SCREENED = 8192
    OUT_OF_PROPORTION = 16384


MEANINGS = {
    Flag.INVALID_STRESS: "stress is missing, NaN or infinite, so there is no result",
    Flag.SEARCH_UNSETTLED: "rounding kept the plane search from proving its tolerance",
    Flag.PLANE_ILL_DEFINED: "no tensile peak fixes the plane, so the result may be too low",
    Flag.PLANE_MISSES_AMPLITUDE: "the plane misses the main amplitude, so the result may be too low",
    Flag.PATH_LEAVES_BODY: "the critical-distance path leaves the body, so the stress is not averaged",
    Flag.NOT_ASSESSED: "they lie outside the chosen sets or surface, or bear no stress tensor",
    Flag.STRESS_RATIO_CAPPED: "normal stress beyond its range is left out, so the result may be too low",
    Flag.LOW_CYCLE_LIFE: "the life is under 10,000 cycles, where elastic stress and S-N curves do not hold",
    Flag.STRENGTH_LOWERED: "the S-N curves give the criterion no constants at this life, so one was lowered",
    Flag.COARSE_MESH: "the elements are too coarse for the notch or the critical distance",
    Flag.LIFE_EXTRAPOLATED: "the life lies outside those at which the material was calibrated",
    Flag.CRITERION_EXTENDED: "the criterion is established only for plane, in-phase, fully reversed stress",
    Flag.DEFECT_OUT_OF_RANGE: "the size law does not hold for so small a defect, or at this hardness",
    Flag.SCREENED: "the damage is negligible, and its value is an upper bound",
    Flag.OUT_OF_PROPORTION: "the stress yields out of proportion, so the loops are approximate",
}


def flag_counts(flags: np.ndarray) -> dict[Flag, int]:
    """How many nodes have each flag, for those that some node has."""
    return {flag: count for flag in Flag if (count := int(np.count_nonzero(flags & flag)))}
