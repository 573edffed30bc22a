"""Counting damage on the worst plane, at one block of nodes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import sqrt
from typing import Any, NamedTuple, Self

import numpy as np

from critplane_kernels.counting.signals import (
    DAMAGE,
    ENTRIES,
    GATE,
    IS_TWIN,
    SIZE,
    TALLY,
    Signals,
    with_ledger,
)
from critplane_kernels.counting.stress_life import multiplied_damage

from ..loading.duty_cycle import DutyCycle
from ..loading.envelope import envelope
from ..loading.extremes import amplitudes
from ..loading.signal import AS_TENSOR_STRAIN, require_plain_strain
from ..model import Block, normal_stress_factors
from ..result import Flag
from .large_cycles import ALL_ROUND, LargeCycles, LongTable
from .load_factor import load_factors
from .own_axes import as_channels, normals_in_model, own_axes, signals_in
from .plane_damage import PlaneDamage
from .plane_search import Count, Stage, counted, worst_planes
from .spectra import Spectra

SEARCHED_AGAIN = 3.0
"""Below this load factor, the worst plane is searched again at the loads that it gives."""
_SAME_PLANE = 0.01  # a change in the loads that hardly turns it
_FINE_GRID = 8  # for estimates, which are cheap
_BLOCK_WORK = 1 << 17
_LEAST_WORK = 100  # what a node costs beside its steps
_LARGEST = 1e100  # a stress whose square is still finite
NOISE = 1e-3
"""Of a node's greatest change in stress. A method that charges the least ripple ignores cycles below it."""


class NodeStress(NamedTuple):
    stress: np.ndarray
    """As in `Histories`, and zero at invalid nodes."""
    static: np.ndarray
    gains: np.ndarray
    """The reciprocals of the strength factors."""


class WorstPlanes(NamedTuple):
    nodes: NodeStress
    axes: np.ndarray
    signals: Signals
    """In those axes, with the cycles of these planes in their ledger."""
    planes: np.ndarray
    found: np.ndarray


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

    @classmethod
    def under(cls, method: PlaneDamage, duty: DutyCycle, has_static: bool) -> Self:
        """A static case reaches the blocks as a last channel, under a load of 1."""
        steps = int(duty.bounds[-1])
        if duty.loads is None:
            return cls(method, duty, steps)
        loads = np.pad(duty.loads, [(0, 0), (0, int(has_static))], constant_values=1)
        if method.is_plain_sum and (spectra := Spectra.of(loads, duty)):
            return cls(method, duty, steps // 10, loads, as_channels(loads), spectra)
        # On a flat curve most cycles matter, and picking them out costs more than it saves.
        table = method.gated_like and LongTable.of(loads, duty)
        if (
            table
            and method.gated_like
            and (kept := table.kept_rows(method.gated_like, method.ratio)) < steps / 2
        ):
            return cls(method, duty, kept + steps // 20, loads, as_channels(loads), table)
        # With more than six channels, it is quicker to write out each node's history.
        return cls(method, duty, steps, loads, as_channels(loads) if loads.shape[1] <= 6 else None)

    @property
    def block_nodes(self) -> int:
        """How many nodes are some tens of milliseconds of work."""
        is_dear = self.method.twists or self.method.is_continuum
        return max(1, _BLOCK_WORK // (1 + is_dear) // (self.work + _LEAST_WORK))

    def upper_bound(self, block: Block, load_factor: float = 1) -> np.ndarray:
        """No plane's damage in one duty cycle exceeds this. It is NaN where the stress is invalid."""
        is_valid, nodes = self.valid_stress(block)
        nodes = self._multiplied(nodes, np.arange(len(is_valid)), np.full(len(is_valid), load_factor))
        return np.where(is_valid, self._bound(nodes.stress, nodes.gains), np.nan)

    def __call__(self, block: Block, repeats: float) -> dict[str, np.ndarray]:
        """The arrays of a result, with the `damage` of one duty cycle."""
        is_valid, nodes = self.valid_stress(block)
        worst = self.search(nodes)
        found, tally = worst.found, worst.found[:, TALLY:]
        arrays = {"damage": found[:, DAMAGE], "normal": self.normals(worst)}
        arrays["load_factor"] = factors = self._load_factors(worst, repeats)
        rows = np.flatnonzero(
            (factors > 0) & (factors < SEARCHED_AGAIN) & (np.abs(factors - 1) > _SAME_PLANE)
        )
        while len(rows):
            again = self.search(self._multiplied(nodes, rows, factors[rows]))
            corrections = np.minimum(self._load_factors(again, repeats), 1)
            factors[rows] *= corrections
            rows = rows[(corrections > 0) & (corrections < 1 - _SAME_PLANE)]
        if self.method.is_continuum:
            arrays["miner_damage"] = (tally * self.duty.weights).sum(axis=1)
        if self.duty.names:
            arrays["shares"] = self.duty.shares(tally)
        for values in arrays.values():
            values[~is_valid] = np.nan
        flags = ~is_valid * np.uint16(Flag.INVALID_STRESS)
        flags[found[:, SIZE] > self.method.low_cycle_size] |= np.uint16(Flag.LOW_CYCLE_LIFE)
        if self.method.out_of_proportion:
            strays = self.method.out_of_proportion(self._outermost(nodes.stress))
            flags[strays] |= np.uint16(Flag.OUT_OF_PROPORTION)
        return arrays | {"flags": flags}

    def valid_stress(self, block: Block) -> tuple[np.ndarray, NodeStress]:
        """Which nodes are valid, and their stress."""
        is_valid = (np.abs(block.histories.stress) < _LARGEST).all(axis=(1, 2))
        stress = np.where(is_valid[:, None, None], block.histories.stress, 0.0)
        static = np.where(is_valid[:, None], np.zeros(6) if block.static is None else block.static, 0.0)
        if self.method.strain:
            stress, static = (each * AS_TENSOR_STRAIN[self.method.strain] for each in (stress, static))
            require_plain_strain(stress if self.loads is None else self.loads @ stress)
        gains = np.ones(len(stress)) if block.limit_scale is None else 1 / block.limit_scale
        return is_valid, NodeStress(stress, static, gains)

    def search(self, nodes: NodeStress) -> WorstPlanes:
        method, stress = self.method, self._for_kernels(nodes.stress)
        axes, gates = own_axes(stress, self.channels), np.zeros(len(stress))
        if not (method.is_plain_sum or method.yielding):  # the others have no use for one
            gates = NOISE * 2 * amplitudes(self._outermost(nodes.stress))
        signals = signals_in(axes, stress, self.channels, self.duty, np.array([nodes.gains, gates]))
        stages, passes = self._stages(signals), len(self.duty.weights)
        planes = worst_planes(stages, len(stress), passes, method.slope, method.twists)
        if self.shortcut and method.charges_ripples:
            is_misled = self._is_misled(stages[-1].damage, signals, planes)
            if is_misled.any():
                misled = NodeStress._make(values[is_misled] for values in nodes)
                planes[is_misled] = replace(self, shortcut=None).search(misled).planes
        listing = with_ledger(signals)
        found = counted(partial(method.kernel, method.model, listing), planes, passes)
        return WorstPlanes(nodes, axes, listing, planes, found)

    def _is_misled(self, by_large_cycles: Count, signals: Signals, best: np.ndarray) -> np.ndarray:
        """Whether the cycles below the gates do more damage on a few planes all round than was found."""
        count, passes = len(best), len(self.duty.weights)
        planes, nodes = np.tile(ALL_ROUND, (count, 1)), np.arange(count).repeat(len(ALL_ROUND))
        in_full = partial(self.method.kernel, self.method.model, signals)
        with np.errstate(invalid="ignore"):
            unseen = counted(in_full, planes, passes, nodes) - counted(by_large_cycles, planes, passes, nodes)
        greatest = counted(by_large_cycles, best, passes)[:, DAMAGE]
        return unseen[:, DAMAGE].reshape(count, -1).max(axis=1) > greatest

    def normals(self, worst: WorstPlanes) -> np.ndarray:
        ratio, sense = self.method.ratio, 1 - 2 * worst.found[:, IS_TWIN, None]
        own = sqrt(ratio) * worst.planes[:, :3] + sense * sqrt(1 - ratio) * worst.planes[:, 3:]
        return normals_in_model(own, worst.axes)

    def signal_factors(self, worst: WorstPlanes) -> np.ndarray:
        """(nodes, 6). Their product with a stress is the signal that is counted on the worst plane."""
        first, second = (normals_in_model(axis, worst.axes) for axis in np.split(worst.planes, 2, axis=1))
        ratio = self.method.ratio
        return ratio * normal_stress_factors(first) - (1 - ratio) * normal_stress_factors(second)

    def recount(
        self, worst: WorstPlanes, rows: np.ndarray, stress: np.ndarray, gates: Any = 1.0
    ) -> np.ndarray:
        """The damage of another stress on the worst planes of these rows. `gates` multiplies theirs."""
        by_node = worst.signals.by_node[:, rows].copy()
        by_node[GATE] *= gates
        signals = signals_in(worst.axes[rows], self._for_kernels(stress), self.channels, self.duty, by_node)
        in_full = partial(self.method.kernel, self.method.model, signals)
        return counted(in_full, worst.planes[rows], len(self.duty.weights))[:, DAMAGE]

    def _for_kernels(self, stress: np.ndarray) -> np.ndarray:
        return self.loads @ stress if self.loads is not None and self.channels is None else stress

    def _outermost(self, stress: np.ndarray) -> np.ndarray:
        """The instants that bound each history."""
        return stress if self.loads is None else self._outermost_loads @ stress

    def _multiplied(self, nodes: NodeStress, rows: np.ndarray, multipliers: np.ndarray) -> NodeStress:
        """These rows, with their varying loads multiplied."""
        stress, static = nodes.stress[rows] * multipliers[:, None, None], nodes.static[rows]
        steps = slice(None) if self.loads is None else slice(-1, None)
        stress[:, steps] += ((1 - multipliers[:, None]) * static)[:, None]
        return NodeStress(stress, static, nodes.gains[rows])

    def _load_factors(self, worst: WorstPlanes, repeats: float) -> np.ndarray:
        """On the planes as they are. A multiplier leaves the same instants paired into cycles."""
        method, nodes, ends = self.method, worst.nodes, worst.found[:, ENTRIES].astype(np.intp)
        starts, held = np.append(0, ends[:-1]), (self.signal_factors(worst) * nodes.static).sum(axis=1)

        def damage_at(rows: np.ndarray, multipliers: np.ndarray) -> np.ndarray:
            if not method.is_plain_sum:
                return self.recount(
                    worst, rows, self._multiplied(nodes, rows, multipliers).stress, multipliers
                )
            damage, ledger, gains = np.empty(len(rows)), worst.signals.ledger, nodes.gains[rows]
            multiplied_damage(
                method.model, ledger, starts[rows], ends[rows], gains, held[rows], multipliers, damage
            )
            return damage

        damage = worst.found[:, DAMAGE]
        if not method.yielding:
            return load_factors(lambda *trial: repeats * damage_at(*trial), repeats * damage, method.slope)

        def straightened(damage: np.ndarray) -> np.ndarray:
            """The curve bends. As the stress of its life, damage is nearly in step with the load."""
            with np.errstate(divide="ignore", over="ignore"):
                return (
                    method.amplitude_at(1 / damage) / method.amplitude_at(np.array(repeats))
                ) ** method.slope

        start = straightened(damage)
        if method.masing:  # where there is no damage yet, the greatest amplitude tells how far it is
            amplitude = nodes.gains * worst.found[:, SIZE] / 2 / method.amplitude_at(np.array(repeats))
            start = np.where(damage > 0, start, np.minimum(amplitude, 0.5) ** method.slope)
        return load_factors(
            lambda *trial: straightened(damage_at(*trial)),
            start,
            method.slope,
            is_smooth=not method.is_continuum,
        )

    def _stages(self, signals: Signals) -> list[Stage]:
        method, model, guide = self.method, self.method.model, self.method.guide
        in_full = partial(method.kernel, model, signals)
        if isinstance(self.shortcut, Spectra):
            guiding = Stage(partial(self.shortcut, guide, signals), _FINE_GRID)
            stages = [
                Stage(partial(self.shortcut, model, signals), _FINE_GRID, 0.03 if guide else 0.02, 1),
                Stage(in_full, divisions=0, last_step=0.3 if guide else 0.5),
            ]
        elif self.shortcut and method.gated_like:
            large = LargeCycles(
                self.shortcut, signals.tensors, signals.by_node, method.gated_like, method.ratio
            )
            guiding = Stage(
                partial(large.count, method.kernel, guide), method.grid, look_round=large.look_round
            )
            stages = [
                Stage(partial(large.count, method.kernel, model), method.grid, look_round=large.look_round)
            ]
        else:
            guiding = Stage(partial(method.kernel, guide, signals), method.grid)
            stages = [Stage(in_full, method.grid)]
        return [guiding._replace(slack=0.1, last_step=1), *stages] if guide else stages

    @cached_property
    def _outermost_loads(self) -> np.ndarray:
        assert self.loads is not None
        return envelope(self.loads, 1e-3)

    @cached_property
    def _bound(self) -> Callable[..., np.ndarray]:
        assert self.method.bound
        return self.method.bound(self.method.model, self.loads, self.duty)
