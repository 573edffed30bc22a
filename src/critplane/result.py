"""One criterion's verdict at every node."""

from dataclasses import dataclass, field
from enum import IntFlag
from typing import Any, NamedTuple

import numpy as np

from .display import Displayed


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
    CRITERION_EXTENDED = 2048
    DEFECT_OUT_OF_RANGE = 4096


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
}

PLANE_QUANTITIES = ("normal", "shear_amplitude", "normal_stress_max")
_OF_DEFECTS = ("allowable_defect_size", "failure_density", "failure_share")
QUANTITIES = ("utilization", "index", *PLANE_QUANTITIES, "cycles_to_failure", "damage", *_OF_DEFECTS, "flags")
"""The per-node arrays that a criterion fills."""


class RankedPores(NamedTuple):
    """Arrays over pores, the most dangerous first. A pore without a result holds NaN, and comes last."""

    name: np.ndarray
    """As in the table, or its row counted from 1."""
    position: np.ndarray
    """(pores, 3) in mm."""
    size: np.ndarray
    depth: np.ndarray
    """Of its centre below the free surface, in mm."""
    location: np.ndarray
    """Either "subsurface", "interior", or "outside" the mesh."""
    allowable_size: np.ndarray
    danger: np.ndarray
    """The fatigue limit that the stress there needs, over the limit that the pore leaves."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Displayed):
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
    allowable_defect_size: np.ndarray | None = None
    """(nodes,) the √area in µm that brings the node to its limit, if it was asked for."""
    failure_probability: float | None = None
    """That some defect in the part is above its allowable size."""
    failure_density: np.ndarray | None = None
    """(nodes,) the expected number of such defects in 1 mm³ round the node."""
    failure_share: np.ndarray | None = None
    """(nodes,) each node's share of all such defects. The shares sum to 1."""
    pores: RankedPores | None = None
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
