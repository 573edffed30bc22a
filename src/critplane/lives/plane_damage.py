"""Counting damage on the worst plane, at one block of nodes."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import sqrt
from typing import Any, Self

import numpy as np

from critplane_kernels.counting.signals import DAMAGE, SIZE, TALLY, Signals
from critplane_kernels.counting.stress_life import StressLife, miner_damage

from ..loading.duty_cycle import DutyCycle
from ..loading.signal import require_plain_strain
from ..model import Histories
from ..result import Flag
from .damage_bound import DamageBound
from .large_cycles import LargeCycles, LongTable
from .miner import MinerSum
from .own_axes import as_channels, in_own_axes, normals_in_model
from .plane_search import Count, Stage, worst_planes
from .spectra import Spectra
from .stress_life import LOW_CYCLE

_SHEAR_STRAIN_FACTORS = {"tensor": 1.0, "engineering": 0.5}
_FINE_GRID = 8  # for estimates, which are cheap
_BLOCK_WORK = 1 << 17
_LEAST_WORK = 100  # what a node costs beside its steps
_LARGEST = 1e100  # a stress whose square is still finite


@dataclass(frozen=True)
class PlaneDamage:
    """A damage method, set up for one material."""

    name: str
    kernel: Any
    """It counts on given planes, as `miner_damage` does."""
    model: Any
    """The kernel's first argument."""
    settings: dict[str, Any]
    slope: float
    """Of life against stress, at its steepest."""
    twists: bool = False
    """Whether a direction in the plane is searched too."""
    summed: MinerSum | None = None
    strain: str | None = None
    models_yielding: bool = False

    @classmethod
    def by_miner(cls, name: str, summed: MinerSum, ratio: float = 1.0, twists: bool = False) -> Self:
        """In tension the signal is `ratio` times the stress, so the rule's strength must be too."""
        curve = summed.curve
        rule = summed.rule._replace(inverse_strength=summed.rule.inverse_strength / ratio)
        slope = max(curve.slope, curve.lower_slope, 4 * curve.slope * bool(curve.asymptote))
        model = StressLife(curve, rule, ratio)
        return cls(name, miner_damage, model, summed.settings, slope, twists, replace(summed, rule=rule))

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
        is_dear = self.method.twists or not self.method.summed
        return max(1, _BLOCK_WORK // (1 + is_dear) // (self.work + _LEAST_WORK))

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
        in_full, twists = partial(method.kernel, method.model, signals), method.twists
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
