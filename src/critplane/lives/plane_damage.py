"""The methods that count damage on planes, each on one block of nodes."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import sqrt
from typing import Any, Self

import numpy as np

from critplane_kernels.counting import hysteresis
from critplane_kernels.counting.iron import Iron, iron_damage
from critplane_kernels.counting.signals import DAMAGE, SIZE, TALLY, Signals
from critplane_kernels.counting.stress_life import StressLife, miner_damage

from ..cast_iron.curves import tabulated
from ..cast_iron.lives import life_law
from ..errors import InputError, unknown
from ..files.schema import as_key
from ..loading.duty_cycle import DutyCycle
from ..loading.signal import require_plain_strain
from ..material import Material, called, require
from ..model import Histories
from ..result import Flag
from .damage_bound import DamageBound
from .large_cycles import LargeCycles, LongTable
from .miner import MinerSum
from .own_axes import as_channels, in_own_axes, normals_in_model
from .plane_search import Count, Stage, worst_planes
from .spectra import Spectra
from .stress_life import LOW_CYCLE

KERNELS: dict[str, Any] = {"tension": miner_damage, "shear": miner_damage, "downing": iron_damage}
METHODS = tuple(KERNELS)
_SHEAR_STRAIN_FACTORS = {"tensor": 1.0, "engineering": 0.5}
_IRON_SLOPE = 10.0  # of life against stress: 8 while it is elastic, and more with the damage rate
_FINE_GRID = 8  # for estimates, which are cheap
_BLOCK_WORK = {"tension": 1 << 17, "shear": 1 << 16, "downing": 1 << 16}
_LEAST_WORK = 100  # what a node costs beside its steps
_LARGEST = 1e100  # a stress whose square is still finite


@dataclass(frozen=True)
class PlaneDamage:
    name: str
    model: Any
    settings: dict[str, Any]
    summed: MinerSum | None = None
    strain: str | None = None

    @classmethod
    def of(
        cls,
        method: str,
        material: Material,
        miner: str | None,
        mean_stress_rule: str | None,
        strain: str | None,
    ) -> Self:
        name = as_key(method)
        if name not in METHODS:
            raise InputError(unknown("damage method", method, METHODS))
        if name == "downing":
            if miner or mean_stress_rule:
                raise InputError("downing has its own life law. Leave out miner and mean_stress_rule.")
            return cls._downing(material, as_key(strain))
        if strain is not None:
            raise InputError(f"{name} counts stress. Give stress, or count the strain by the method downing.")
        ratio = 1.0 if name == "tension" else _torsion_ratio(material)
        summed = MinerSum.of(material, "axial" if name == "tension" else "torsion", miner, mean_stress_rule)
        if name == "shear" and summed.settings["mean_stress_rule"] == "swt":
            raise InputError("the swt rule is for normal stress. Choose another, or the method tension.")
        # In tension the signal is `ratio` times the stress, so the rule's strength must be too.
        rule = summed.rule._replace(inverse_strength=summed.rule.inverse_strength / ratio)
        return cls(name, StressLife(summed.curve, rule, ratio), summed.settings, replace(summed, rule=rule))

    @classmethod
    def _downing(cls, material: Material, strain: str | None) -> Self:
        if strain not in (None, *_SHEAR_STRAIN_FACTORS):
            raise InputError(unknown("kind of shear strain", strain, _SHEAR_STRAIN_FACTORS))
        law, control = life_law(material), hysteresis.STRAIN if strain else hysteresis.ELASTIC_STRESS
        model = Iron(tabulated(material), control, *law)
        given = f"{strain} strain" if strain else "elastic stress, by Neuber's rule"
        return cls("downing", model, {"input": given, "greatest_rate": law.greatest_rate}, strain=strain)

    def under(self, duty: DutyCycle, has_static: bool) -> "DamageCounter":
        """A static case reaches the blocks as a last channel, under a load of 1."""
        steps = int(duty.bounds[-1])
        if duty.loads is None:
            return DamageCounter(self, duty, steps)
        loads = np.pad(duty.loads, [(0, 0), (0, int(has_static))], constant_values=1)
        if self.summed is not None:
            if spectra := Spectra.of(loads, duty):
                return DamageCounter(self, duty, steps // 10, loads, as_channels(loads), spectra)
            table = LongTable.of(loads, duty)
            # On a flat curve most cycles matter, and picking them out costs more than it saves.
            if table and (kept := table.kept_rows(self.summed, self.model.ratio)) < steps / 2:
                return DamageCounter(self, duty, kept + steps // 20, loads, as_channels(loads), table)
        # With more than six channels, it is quicker to write out each node's history.
        return DamageCounter(self, duty, steps, loads, as_channels(loads) if loads.shape[1] <= 6 else None)

    @cached_property
    def guide(self) -> Any:
        """A model without the cut-off, if there is one: damage may lie on an island between grid planes."""
        curve = self.summed and self.summed.guide
        return curve and self.model._replace(curve=curve)

    @property
    def slope(self) -> float:
        """Of life against stress. Below a knee or near an asymptote, it exceeds the curve's own."""
        if self.summed is None:
            return _IRON_SLOPE
        curve = self.summed.curve
        return max(curve.slope, curve.lower_slope, 4 * curve.slope * bool(curve.asymptote))


@dataclass(frozen=True)
class DamageCounter:
    """A method under one duty cycle, with all that the blocks of a run share."""

    method: PlaneDamage
    duty: DutyCycle
    work: int
    """A node costs about as much as one with this many steps and no shortcut."""
    loads: np.ndarray | None = None
    channels: np.ndarray | None = None
    """`loads` for the kernels, unless each node's history is written out."""
    shortcut: Spectra | LongTable | None = None

    @property
    def block_nodes(self) -> int:
        """How many nodes are some tens of milliseconds of work."""
        return max(1, _BLOCK_WORK[self.method.name] // (self.work + _LEAST_WORK))

    def upper_bound(self, histories: Histories) -> np.ndarray:
        """No plane's damage in one duty cycle exceeds this. It is NaN where the stress is invalid."""
        is_valid, stress = _valid_stress(histories)
        return np.where(is_valid, self._bound(stress) if self._bound else np.inf, np.nan)

    def __call__(self, histories: Histories) -> dict[str, np.ndarray]:
        """The `damage` of one duty cycle, `normal` and `flags`, and any `shares` and `miner_damage`."""
        method, duty = self.method, self.duty
        is_valid, stress = _valid_stress(histories)
        if method.strain:
            stress *= np.repeat([1, _SHEAR_STRAIN_FACTORS[method.strain]], 3)
            require_plain_strain(stress if self.loads is None else self.loads @ stress)
        if self.loads is not None and self.channels is None:
            stress = self.loads @ stress
        signals, axes = in_own_axes(stress, self.channels, duty)
        in_full, twists = partial(KERNELS[method.name], method.model, signals), method.name == "shear"
        planes, found = worst_planes(
            self._stages(signals, in_full), in_full, len(stress), len(duty.weights), method.slope, twists
        )
        ratio = method.model.ratio if twists else 1.0
        normals = sqrt(ratio) * planes[:, :3] + sqrt(1 - ratio) * planes[:, 3:]

        tally, flags = found[:, TALLY:], ~is_valid * np.uint16(Flag.INVALID_STRESS)
        arrays = {"damage": found[:, DAMAGE], "normal": normals_in_model(normals, axes)}
        if method.summed is None:
            arrays["miner_damage"] = (tally * duty.weights).sum(axis=1)
        else:
            _, worst = method.summed.of_cycles(found[:, SIZE], np.zeros(len(found)))
            flags |= (worst > 1 / LOW_CYCLE) * np.uint16(Flag.LOW_CYCLE_LIFE)
        if duty.names:
            arrays["shares"] = duty.shares(tally)
        for values in arrays.values():
            values[~is_valid] = np.nan
        return arrays | {"flags": flags}

    def _stages(self, signals: Signals, in_full: Count) -> list[Stage]:
        model, guide, summed = self.method.model, self.method.guide, self.method.summed
        if isinstance(self.shortcut, Spectra):
            guiding = Stage(partial(self.shortcut, guide, signals), _FINE_GRID)
            stages = [
                Stage(partial(self.shortcut, model, signals), _FINE_GRID, 0.03 if guide else 0.02, 1),
                Stage(in_full, divisions=0, last_step=0.3 if guide else 0.5),
            ]
        elif self.shortcut and summed:
            large = LargeCycles(self.shortcut, signals.tensors, summed, model.ratio)
            guiding = Stage(partial(large.count, guide), look_round=large.look_round)
            stages = [Stage(partial(large.count, model), look_round=large.look_round)]
        else:
            guiding, stages = Stage(partial(miner_damage, guide, signals)), [Stage(in_full)]
        return [guiding._replace(slack=0.1, last_step=1), *stages] if guide else stages

    @cached_property
    def _bound(self) -> DamageBound | None:
        return DamageBound.of(self.method.model, self.loads, self.duty) if self.method.summed else None


def _valid_stress(histories: Histories) -> tuple[np.ndarray, np.ndarray]:
    """Which nodes are valid, and a copy of the stress that is zero at the others."""
    is_valid = (np.abs(histories.stress) < _LARGEST).all(axis=(1, 2))
    return is_valid, np.where(is_valid[:, None, None], histories.stress, 0.0)


def _torsion_ratio(material: Material) -> float:
    """It weights shear and normal stress so that the worst plane meets both fatigue limits."""
    axial, torsion = require(material, "the method shear", "axial_limit", "torsion_limit")
    if not 0.5 <= torsion / axial <= 1:
        raise InputError(
            f"the method shear needs torsion_limit / axial_limit from 0.5 to 1, and {called(material)} "
            f"has {torsion / axial:.3g}. Check the limits, or use the method tension."
        )
    return torsion / axial
