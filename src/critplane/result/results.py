"""The results of a criterion, and of a damage method."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .base import NodeResults
from .maps import Column, FatigueMap, RankedPores

PLANE_QUANTITIES = ("normal", "shear_amplitude", "normal_stress_max")
_OF_DEFECTS = ("allowable_defect_size", "failure_density", "failure_share")
QUANTITIES = ("utilization", "index", *PLANE_QUANTITIES, "cycles_to_failure", "damage", *_OF_DEFECTS, "flags")
"""The per-node arrays that a criterion fills."""
DAMAGE_EXPONENT = 10
"""A typical slope of life against stress."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(NodeResults):
    """One criterion's result, in the input's node order. A node without one holds NaN in all but `flags`."""

    utilization: np.ndarray
    """(nodes,) 1 at the fatigue limit, and 0 where no multiple of the history reaches it."""
    index: np.ndarray | None = None
    """(nodes,) the equivalent stress over its limit, at the load as given. It may be negative."""
    normal: np.ndarray | None = None
    """(nodes, 3) unit normal of the critical plane."""
    shear_amplitude: np.ndarray | None = None
    """(nodes,) on the critical plane, in MPa."""
    normal_stress_max: np.ndarray | None = None
    """(nodes,) the peak normal stress on the critical plane, in MPa."""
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
    """The pores that were given, the most dangerous first."""
    criterion: str = ""
    """The name of the criterion."""

    @property
    def safety_factor(self) -> np.ndarray:
        """(nodes,) the multiplier on the history, less any part held, that brings the node to the limit."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / self.utilization

    def _as_map(self) -> FatigueMap:
        fields = {"utilization": self.utilization, "safety_factor": self.safety_factor}
        fields |= self._arrays(name for name in QUANTITIES if name != "index")
        columns = [
            Column("utilization", self.utilization, "#.4g"),
            Column("safety factor", fields["safety_factor"], "#.4g"),
        ]
        for name, values in self._arrays(["cycles_to_failure", "damage"]).items():
            columns.append(Column(name.replace("_", " "), values, ".3g"))
        chosen = dict.fromkeys(each["chosen"] for each in _by_region(self.settings) if "chosen" in each)
        choices = [" or ".join(chosen), self.settings.get("amplitude")]
        if hold := self.settings.get("hold"):
            choices.append(f"{hold} stress held")
        return FatigueMap(
            name=self.criterion,
            choices=", ".join(filter(None, choices)),
            quantity="utilization",
            values=self.utilization,
            exponent=1,
            excess="exceed the fatigue limit",
            headlines=("Below the fatigue limit", "The fatigue limit is exceeded"),
            flags=self.flags,
            source=self.source,
            normal=self.normal,
            fields=fields,
            columns=[*columns, *self._factor_columns()],
            allowable_defect_size=self.allowable_defect_size,
            failure_probability=self.failure_probability,
            pores=self.pores,
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DamageResult(NodeResults):
    """Counted damage, in the input's node order. A node without a result holds NaN in all but `flags`."""

    damage: np.ndarray
    """(nodes,) the share of the life that the stated repeats use. 1 is failure."""
    repeats_to_failure: np.ndarray
    """(nodes,) of the history, or of the whole duty cycle."""
    normal: np.ndarray
    """(nodes, 3) unit normal of the worst plane."""
    shares: dict[str, np.ndarray] = field(default_factory=dict)
    """By event, and "transitions": (nodes,) its share of Miner's sum on that plane."""
    miner_damage: np.ndarray | None = None
    """(nodes,) Miner's sum on that plane, beside Downing's continuum damage."""
    load_factor: np.ndarray | None = None
    """(nodes,) the multiplier on the varying loads that gives a damage of 1. NaN at a screened node."""
    method: str = ""
    """The name of the damage method."""

    def _as_map(self) -> FatigueMap:
        fields = self._arrays(
            ["damage", "repeats_to_failure", "miner_damage", "normal", "flags", "load_factor"]
        )
        columns = [
            Column("damage", self.damage, ".4g"),
            Column("repeats to failure", self.repeats_to_failure, ".4g"),
        ]
        if self.load_factor is not None:
            columns.append(Column("load factor", self.load_factor, "#.3g"))
        if self.miner_damage is not None:
            columns.append(Column("Miner's sum", self.miner_damage, ".4g"))
        for event, share in self.shares.items():
            fields[f"share_{event}"] = share
            columns.append(Column(event, share, ".0%"))
        repeats = self.settings.get("repeats", 1)
        return FatigueMap(
            name=self.method,
            choices=", or ".join(dict.fromkeys(map(damage_choices, _by_region(self.settings)))),
            quantity="damage",
            values=self.damage,
            exponent=DAMAGE_EXPONENT,
            headlines=("The life is not used up", "The life is used up"),
            excess=f"fail within {repeats:g} {'repeat' if repeats == 1 else 'repeats'}",
            flags=self.flags,
            source=self.source,
            normal=self.normal,
            fields=fields,
            columns=[*columns, *self._factor_columns()],
        )


def _by_region(settings: dict[str, Any]) -> list[dict[str, Any]]:
    return list(settings["sets"].values()) if "sets" in settings else [settings]


def damage_choices(settings: Mapping[str, Any]) -> str:
    """The options behind one material's damage, in a few words."""
    words = {
        "input": "continuum damage from",
        "miner": "Miner's rule:",
        "mean_stress_rule": "mean stress:",
        "notch_rule": "notch rule:",
    }
    return "; ".join(f"{words[key]} {settings[key]}" for key in words if key in settings)
