"""The few rows of a long load table that decide a node's damage, on which its planes are compared.

Each node keeps the rows at which its large cycles turn on some trial planes: first on planes all round,
and then also on and beside those that the search climbs from. Counts of these rows only guide the search.
The damage that is reported is counted on all rows.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from critplane_kernels.counting import search
from critplane_kernels.counting.gating import GROUP, WORD, gather_stress, mark_reversals
from critplane_kernels.counting.signals import new_signals
from critplane_kernels.lanes import LANES

from ..loading.duty_cycle import DutyCycle
from .damage_bound import splitting
from .miner import MinerSum

_SETTLED_STEP = np.radians(2)
_FEWEST_ROWS = 1000  # a shorter table is as quickly counted in full
_FARTHEST_ROWS = 48  # of each event, which show about how far its signals reach
_NEAR_STRENGTH = 0.8  # as a share of it on the first rows kept, which may miss the very peak
_USUAL_RISE = 0.25  # of the way from the mean to the peak: about a road's standard deviation
_PROBES = 4  # made-up nodes, which show whether a table gains by this
_GATES = np.geomspace(0.01, 0.8, 48)  # to choose from, as shares of an event's greatest range
_NEGLECTED = [1.0, 0.1]
"""For the grid and for the climb: the most damage that all cycles below the gate could do, in units of
their event's largest cycle. They do far less, since that takes each to be as large as the gate.
"""

_TURNS = np.arange(LANES) * np.pi * (3 - 5**0.5)  # the golden angle spreads any number of them
_BESIDE = np.column_stack([np.cos(_TURNS), np.sin(_TURNS), np.cos(2.5 * _TURNS)]) * (_TURNS > 0)[:, None]
"""Moves as in the search's stencil: none, and then about a step in all directions."""


@dataclass(frozen=True)
class LongTable:
    """What all nodes share."""

    loads: np.ndarray
    duty: DutyCycle
    means: np.ndarray
    spans: np.ndarray
    scaled: np.ndarray
    """The channels that vary, less their means and over their spans, in float32."""
    outermost: np.ndarray
    """(events, a few rows, channels) of `scaled`."""
    centres: np.ndarray
    """(events, channels), the means of `scaled`."""
    travels: np.ndarray
    """(events, channels, channels). A signal's rises and falls add up to at most sqrt(mix @ this @ mix)."""

    @classmethod
    def of(cls, loads: np.ndarray, duty: DutyCycle) -> Self | None:
        """None unless the events are long."""
        if len(loads) < max(_FEWEST_ROWS, 4 * _FARTHEST_ROWS * len(duty.repeats)):
            return None
        means, spans = loads.mean(axis=0), np.ptp(loads, axis=0)
        scaled = ((loads - means)[:, spans > 0] / spans[spans > 0]).astype(np.float32, order="C")
        outermost, centres, travels = [], [], []
        for rows in np.split(scaled, duty.bounds[1:-1]):
            centre = rows.mean(axis=0)
            by_distance = np.argsort(-np.linalg.norm(rows - centre, axis=1), kind="stable")
            farthest = np.resize(by_distance, _FARTHEST_ROWS)
            outermost.append(rows[[*farthest, *rows.argmax(axis=0), *rows.argmin(axis=0)]])
            centres.append(centre)
            changes = rows - np.roll(rows, 1, axis=0)
            travels.append(len(rows) * changes.T @ changes)
        loads, scaled = np.ascontiguousarray(loads), np.pad(scaled, [(0, GROUP), (0, 0)])
        return cls(
            loads, duty, means, spans, scaled, np.array(outermost), np.array(centres), np.array(travels)
        )

    def kept_rows(self, summed: MinerSum, ratio: float) -> int:
        """About how many rows a node keeps that feels all channels alike, and no mean stress."""
        tensors = np.random.default_rng(0).normal(size=(_PROBES, len(self.spans), 6))
        tensors /= np.where(self.spans > 0, self.spans, np.inf)[:, None]
        centred = replace(self, loads=self.loads - self.means, means=np.zeros_like(self.means))
        large = LargeCycles(centred, tensors, np.ones((2, _PROBES)), summed, ratio)
        nodes = np.arange(_PROBES).repeat(LANES)
        large.look_round(np.tile(ALL_ROUND, (_PROBES, 1)), nodes, np.full(len(nodes), search.FIRST_STEP))
        return int(large.sizes.sum()) // _PROBES


class LargeCycles:
    """The rows that are kept for one block of nodes."""

    def __init__(
        self, table: LongTable, tensors: np.ndarray, by_node: np.ndarray, summed: MinerSum, ratio: float
    ) -> None:
        self._table, self._tensors, self._by_node, self._ratio = table, tensors, by_node, ratio
        nodes, tensors = np.arange(len(tensors)), tensors[:, : len(table.means)]
        varying = (tensors * table.spans[:, None])[:, table.spans > 0]
        scales = np.abs(varying).max(axis=(1, 2), initial=1e-200, keepdims=True)  # for float32's range
        self._varying = varying / scales
        self._marks = np.zeros((len(nodes), 1 + len(table.loads) // WORD), np.int64)
        self.sizes = np.zeros((len(nodes), len(table.duty.repeats)), np.intp)

        mixes = self._mixes(ALL_ROUND, nodes)
        means = (table.means @ tensors)[:, None] @ _resolving(ALL_ROUND, ratio)
        reached = table.outermost @ mixes[:, None]
        high, low = means + scales * reached.max(axis=2), means + scales * reached.min(axis=2)
        squares = (table.travels @ mixes[:, None] * mixes[:, None]).sum(axis=2).max(axis=2, keepdims=True)
        usual, travel = means + scales * (table.centres @ mixes), scales * np.sqrt(np.abs(squares))
        for_grid, self._gates = _gates(summed, high, low, usual, travel) / scales[:, 0]
        self._keep(mixes, nodes, for_grid, np.zeros(len(nodes), bool))
        self._gather(nodes)
        self._keep_all_near_strength(summed)

    def count(
        self, kernel: Any, model: Any, planes: np.ndarray, nodes: np.ndarray, found: np.ndarray
    ) -> None:
        if not self._is_gathered[nodes].all():
            self._gather(nodes)
        kernel(model, self._kept, planes, nodes, found)

    def look_round(self, planes: np.ndarray, nodes: np.ndarray, steps: np.ndarray) -> None:
        """Keep also the rows that matter on these planes, and a step beside them. `nodes` ascends."""
        own, firsts, counts = np.unique(nodes, return_index=True, return_counts=True)
        # Each node gets enough sets of LANES trials for its planes, and fills them by going round again.
        owners = np.repeat(np.arange(len(own)), -(-counts // LANES))
        earlier_sets = np.arange(len(owners)) - np.searchsorted(owners, owners)
        rounds, places = np.divmod(earlier_sets[:, None] * LANES + np.arange(LANES), counts[owners, None])
        rows, trials = (firsts[owners, None] + places).ravel(), np.empty((places.size, 1, 6))
        search.turn(planes[rows], steps[rows], _BESIDE[rounds.reshape(-1, 1)], trials)
        mixes = self._mixes(trials.reshape(-1, LANES, 6), own[owners])
        # Once a climb has settled, its cycles turn in the same stretches of the table, a few rows on.
        is_settled = np.maximum.reduceat(steps, firsts) < _SETTLED_STEP
        self._keep(mixes, own[owners], self._gates, is_settled[owners])

    def _mixes(self, planes: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        """(sets, channels, LANES): the factors on the scaled channels."""
        return (self._varying[nodes] @ _resolving(planes, self._ratio)).astype(np.float32)

    def _keep(self, mixes: np.ndarray, nodes: np.ndarray, gates: np.ndarray, is_settled: np.ndarray) -> None:
        loads, bounds = self._table.scaled, self._table.duty.bounds
        pushes = np.empty((len(loads), 3), np.intp)
        mark_reversals(loads, bounds, mixes, nodes, gates, is_settled, self._marks, self.sizes, pushes)
        self._is_gathered = np.zeros(len(self.sizes), bool)

    def _keep_all_near_strength(self, summed: MinerSum) -> None:
        """There the slightest ripple on one plane may be fatal."""
        parts = splitting(self._ratio).T @ self._kept.channels
        normal = np.abs(parts[0]) if summed.rule.mean_power == 2 else parts[0]
        peaks = np.maximum.reduceat(normal + np.linalg.norm(parts[1:], axis=0), self._kept.bounds[:, 0])
        is_near = peaks * summed.rule.inverse_strength > _NEAR_STRENGTH
        self._marks[is_near], self.sizes[is_near] = -1, np.diff(self._table.duty.bounds)
        self._marks[is_near, -1] = (1 << len(self._table.loads) % WORD) - 1
        self._gates[is_near], self._is_gathered[is_near] = np.inf, False

    def _gather(self, nodes: np.ndarray) -> None:
        """Write out the stress at the kept rows, but only for these nodes: the others may be done."""
        table, count = self._table, len(self.sizes)
        self._is_gathered = np.bincount(nodes, minlength=count) > 0
        sizes = self.sizes * self._is_gathered[:, None]
        ends, stress = sizes.cumsum().reshape(sizes.shape), np.empty((6, sizes.sum()))
        gather_stress(table.loads, self._tensors, np.flatnonzero(self._is_gathered), self._marks, stress)
        bounds = np.column_stack([ends - sizes, ends[:, -1]])
        self._kept = new_signals(
            stress, np.tile(np.eye(6), (count, 1, 1)), bounds, table.duty.weights, self._by_node
        )


def _gates(
    summed: MinerSum, high: np.ndarray, low: np.ndarray, usual: np.ndarray, travel: np.ndarray
) -> np.ndarray:
    """(2, nodes, events): the widest gates that neglect no more than `_NEGLECTED`.

    `high`, `low` and the mean, `usual`, are (nodes, events, planes). No signal's rises and falls add up to
    more than `travel`.
    """
    largest = summed.of_cycles((high - low) / 2, (high + low) / 2)[0].max(axis=2, keepdims=True)
    gates = (high - low).max(axis=2, keepdims=True) * _GATES
    if summed.is_stand_in:
        # Its rule would keep nearly every row if all small cycles rode on the peak, as few can.
        level = (usual + _USUAL_RISE * (high - usual)).max(axis=2, keepdims=True)
        small = np.maximum(summed.of_cycles(gates / 2, level)[0], gates / 2)
    else:  # a small cycle may ride on the highest peak or in the lowest valley
        on_peak = summed.of_cycles(gates / 2, high.max(axis=2, keepdims=True) - gates / 2)[0]
        in_valley = summed.of_cycles(gates / 2, low.min(axis=2, keepdims=True) + gates / 2)[0]
        small = np.maximum(on_peak, in_valley)
    cycles = np.maximum(travel / np.maximum(2 * gates, 1e-200), 1)
    factors = (cycles / np.reshape(_NEGLECTED, (2, 1, 1, 1))) ** (1 / summed.curve.slope)
    is_harmless = factors * small < largest
    return (gates * np.logical_and.accumulate(is_harmless, axis=3)).max(axis=3)


def _resolving(planes: np.ndarray, ratio: float) -> np.ndarray:
    """(..., 6, planes): the factors on the components of stress that give `resolved` on each plane."""
    x, y, z = np.moveaxis(planes.reshape(*planes.shape[:-1], 2, 3), -1, 0)
    dyads = np.stack([x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z], axis=-3)
    return ratio * dyads[..., 0] - (1 - ratio) * dyads[..., 1]


def _all_round() -> np.ndarray:
    """LANES planes, along the axes and the diagonals of a cube."""
    x, y, z = np.eye(3)
    pairs = [(x, y), (x, z), (y, x), (y, z), (z, x), (z, y)]
    pairs += [(a + sign * b, a - sign * b) for a, b in ((x, y), (y, z), (z, x)) for sign in (1, -1)]
    pairs += [(x + a * y + b * z, x - b * z) for a in (1, -1) for b in (1, -1)]
    return (pairs / np.linalg.norm(pairs, axis=2, keepdims=True)).reshape(LANES, 6)


ALL_ROUND = _all_round()
