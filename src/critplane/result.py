"""One criterion's verdict at every node."""

from dataclasses import dataclass, field
from enum import IntFlag
from typing import Any

import numpy as np


class Flag(IntFlag):
    """Why a node's result needs a second look. `result.flags & Flag.INVALID_STRESS` picks those nodes."""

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
}

PLANE_QUANTITIES = ("normal", "shear_amplitude", "normal_stress_max")
QUANTITIES = ("utilization", "index", *PLANE_QUANTITIES, "cycles_to_failure", "damage", "flags")
"""The per-node arrays that a criterion fills."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """Arrays in the input's node order. A node without a result holds NaN in all but `flags`."""

    utilization: np.ndarray
    """(nodes,) 1 at the fatigue limit, and 0 where no multiple of the history reaches it."""
    flags: np.ndarray
    """(nodes,) sums of `Flag` values."""
    index: np.ndarray | None = None
    """(nodes,) the equivalent stress over its limit, at the load as given. It may be negative."""
    normal: np.ndarray | None = None
    """(nodes, 3) unit normal of the critical plane."""
    shear_amplitude: np.ndarray | None = None
    """(nodes,) on the critical plane."""
    normal_stress_max: np.ndarray | None = None
    """(nodes,) the peak normal stress on the critical plane."""
    cycles_to_failure: np.ndarray | None = None
    """(nodes,) repeats of the history, if a life was asked for."""
    damage: np.ndarray | None = None
    """(nodes,) the share of the life that the stated cycles use."""
    source: np.ndarray | None = None
    """(nodes,) under a critical distance, the index of the node whose result each node holds."""
    criterion: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    """The version, material, options and derived constants behind the numbers."""

    @property
    def safety_factor(self) -> np.ndarray:
        """(nodes,) the multiplier on the history, less any part held, that brings the node to the limit."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / self.utilization

    def __repr__(self) -> str:
        valid = self.utilization[~np.isnan(self.utilization)]
        worst = f", greatest utilization {valid.max():.4g}" if valid.size else ""
        flagged = np.count_nonzero(self.flags)
        return f"<Result of {self.criterion}: {len(self.utilization)} nodes{worst}, {flagged} flagged>"


def arrays_of(result: Result) -> dict[str, Any]:
    """Those of QUANTITIES that the result's criterion has."""
    return {name: values for name in QUANTITIES if (values := getattr(result, name)) is not None}
