"""Miner's sum of the lives that a criterion gives to each counted cycle.

The signal of `resolved` is counted. It is a sum of the shear stress in one direction of a plane and the
normal stress on it, and twin planes share it. Each cycle takes the extremes of those two stresses from
its own span: from its first reversal until the signal is back at that level.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from ..lanes import LANES, Lanes, larger, load, splat, store
from ..tensors import Vector, blend, tensor_at
from .rainflow import as_index, closes, following, highest, popped, pushed
from .search import plane_at
from .signals import (
    DAMAGE,
    DETAILS,
    ENTRIES,
    GAIN,
    GATE,
    IS_TWIN,
    SIZE,
    TALLY,
    Signals,
    enter,
    lay_out,
    miner_sum,
    pass_of,
    project,
    resolved,
)

DECADES, CELLS = 20, 64
"""The lives at which the criterion's constants are tabulated: from 1 cycle on, with so many to a decade."""
DAMAGES = 10 ** (-np.arange(DECADES * CELLS + 1) / CELLS)
_SIZING_CELL, _CELLS_AN_OCTAVE = 4 * CELLS, CELLS * math.log10(2)
_NEGLIGIBLE = 1e-5  # of the damage so far. While planes are only compared, a lesser cycle counts as none.
_NORMAL, _SHEAR, _NEGATED, _TWIN = 0, 1, 2, 4
"""The lanes, as offsets. A least value is the greatest of its negative."""


class CriterionLife(NamedTuple):
    """A cycle has the first life at which `weights` @ (Ca, Nmax), or @ (Ca², Na Nmax), reaches 1."""

    weights: np.ndarray
    """(lives, 2)."""
    ceilings: np.ndarray
    """The greatest weights up to each life."""
    is_quadratic: bool
    ratio: float
    """As in `resolved`, and below 1."""
    first_power: float
    """Below one cycle, damage goes on rising as this power of that sum."""


@inline
def _index(weights: np.ndarray, cell: int, shear: float, normal: float) -> float:
    return weights[np.uintp(cell), 0] * shear + weights[np.uintp(cell), 1] * normal


@inline
def _cycle_damage(model: CriterionLife, shear: float, normal: float, negligible: float) -> float:
    """As for a single cycle: the first decade that fails, and then halving within it."""
    binary_exponent = (np.float64(negligible).view(np.int64) >> 52) - 1023
    last = min(max(int(-binary_exponent * _CELLS_AN_OCTAVE), 0), DECADES * CELLS)
    if _index(model.ceilings, last, shear, max(normal, 0.0)) < 1:
        return 0.0
    cell = 0
    for decade in range(DECADES):
        cell += CELLS * (_index(model.ceilings, decade * CELLS, shear, max(normal, 0.0)) < 1)
    while _index(model.weights, cell, shear, normal) < 1:
        cell += CELLS
        if cell > DECADES * CELLS:
            return 0.0
    if cell == 0:
        return _index(model.weights, cell, shear, normal) ** model.first_power
    for halving in range(1, 7):
        step = CELLS >> halving
        cell -= step * (_index(model.weights, cell - step, shear, normal) >= 1)
    below, above = _index(model.weights, cell - 1, shear, normal), _index(model.weights, cell, shear, normal)
    return DAMAGES[cell] + (DAMAGES[cell - 1] - DAMAGES[cell]) * (above - 1) / (above - below)


@lean
def _fill_mixes(tensors: np.ndarray, first: Vector, second: Vector, ratio: float, mixes: np.ndarray) -> None:
    """What each channel adds to each lane."""
    for channel in range(len(tensors)):
        tensor = tensor_at(tensors, channel)
        for twin in range(2):
            n = blend(math.sqrt(ratio), first, (1 - 2 * twin) * math.sqrt(1 - ratio), second)
            normal, at = resolved(tensor, n, n, 1.0), twin * _TWIN
            shear = resolved(tensor, first, second, ratio) - (2 * ratio - 1) * normal
            shear /= 2 * math.sqrt(ratio * (1 - ratio))
            mixes[channel, at + _NORMAL], mixes[channel, at + _NEGATED + _NORMAL] = normal, -normal
            mixes[channel, at + _SHEAR], mixes[channel, at + _NEGATED + _SHEAR] = shear, -shear


@inline
def _stresses(channels: np.ndarray, mixes: np.ndarray, step: int) -> Lanes:
    stresses = splat(0.0)
    for channel in range(len(channels)):
        stresses = stresses + load(mixes, channel * LANES) * channels[channel, np.uintp(step)]
    return stresses


@lean
def _count_spans(
    values: np.ndarray, steps: np.ndarray, channels: np.ndarray, mixes: np.ndarray, gate: float,
    stack: np.ndarray, branches: np.ndarray, loops: np.ndarray, extremes: np.ndarray,
) -> int:  # fmt: skip
    """As `closed_loops`, for the cycles above the gate. A row of `extremes` gets each one's lanes.

    `branches` holds the same for the way to each reversal on the stack, from the one beneath it.
    """
    point = highest(values)
    stack[0], depth, count = point, as_index(1), 0
    now = branch = _stresses(channels, mixes, steps[point])
    for _ in range(len(values)):
        before, level, earlier_depth = now, values[point], depth
        point = following(point, len(values))
        now, depth = _stresses(channels, mixes, steps[point]), pushed(values, stack, depth, point)
        if depth > earlier_depth:
            store(branches, (depth - 2) * LANES, branch)
            branch = before
        while closes(values, stack, depth):
            first, second = stack[depth - 3], stack[depth - 2]
            crossing = before + (now - before) * ((values[first] - level) / (values[point] - level))
            span = larger(larger(branch, crossing), load(branches, (depth - 2) * LANES))
            store(extremes, count * LANES, span)
            loops[0, count], loops[1, count], loops[2, count] = first, second, point
            count += abs(values[first] - values[second]) > gate
            branch, depth = larger(span, load(branches, (depth - 3) * LANES)), popped(stack, depth)
        branch = larger(branch, now)
    return count


@inline
def _of_cycle(
    ratio: float, extremes: np.ndarray, loop: int, twin: int, size: float
) -> tuple[float, float, float]:
    """Ca, Na and Nmax of a cycle whose signal has this range.

    Neither amplitude is taken for more than would alone give that range. Otherwise the search would find a
    plane where the two cancel, and charge each ripple that is left with the whole of both.
    """
    normal, shear = twin * _TWIN + _NORMAL, twin * _TWIN + _SHEAR
    shear_range = float(extremes[loop, shear] + extremes[loop, shear + _NEGATED])
    normal_range = float(extremes[loop, normal] + extremes[loop, normal + _NEGATED])
    shear_range = min(shear_range, size * (0.5 / math.sqrt(ratio * (1 - ratio))))
    normal_range = min(normal_range, size * (1 / (2 * ratio - 1)))
    return shear_range / 2, normal_range / 2, np.float64(extremes[loop, normal])


@inline
def _terms(model: CriterionLife, gain: float, stresses: tuple[float, float, float]) -> tuple[float, float]:
    shear, amplitude, peak = gain * stresses[0], gain * stresses[1], gain * stresses[2]
    if model.is_quadratic:
        return shear * shear, amplitude * max(peak, 0.0)
    return shear, peak


@kernel
def criterion_damage(
    model: CriterionLife, signals: Signals, planes: np.ndarray, nodes: np.ndarray, found: np.ndarray
) -> None:
    """SIZE is the greatest index at 10,000 cycles. The details are Ca, Na and Nmax."""
    channels, tensors, bounds, weights, by_node, ledger, rows, indices, ends = signals
    signal, values, damages, loops, stack = rows[0], rows[1], rows[2:4], indices[:3], indices[3]
    steps, passes = np.empty(len(values), np.intp), np.empty(len(values), np.intp)
    mixes = np.zeros((len(channels), LANES), np.float32)
    branches, extremes = (
        np.empty((len(values), LANES), np.float32),
        np.empty((len(values), LANES), np.float32),
    )
    entry = as_index(0)
    for row in range(len(planes)):
        first_axis, second_axis = plane_at(planes, row)
        node, gain, size = nodes[row], by_node[GAIN, nodes[row]], as_index(0)
        for event in range(bounds.shape[1] - 1):
            start, end, earlier_size = bounds[node, event], bounds[node, event + 1], size
            project(channels, tensors[node], start, end, first_axis, second_axis, model.ratio, signal)
            size = lay_out(ends, event, signal[: end - start], values)
            if row == 0 or node != nodes[row - 1]:
                for point in range(size - earlier_size):
                    steps[earlier_size + point] = start + point % (end - start)
        _fill_mixes(tensors[node], first_axis, second_axis, model.ratio, mixes)
        count = _count_spans(
            values[:size], steps, channels, mixes, by_node[GATE, node], stack, branches, loops, extremes
        )

        index, twin, worst = as_index(0), 0, (-1.0, 0.0)
        for loop in range(count):
            passes[loop] = index = pass_of(ends, loops[2, loop], index)
        for trial in range(2):
            total, greatest = 0.0, 0.0
            for loop in range(count - 1, -1, -1):  # the large ones close last
                negligible = 0.0 if ledger.size else _NEGLIGIBLE * total / max(weights[passes[loop]], 1.0)
                signal_range = abs(values[loops[0, loop]] - values[loops[1, loop]])
                shear, normal = _terms(
                    model, gain, _of_cycle(model.ratio, extremes, loop, trial, signal_range)
                )
                damages[trial, loop] = min(_cycle_damage(model, shear, normal, negligible), 1e200)
                total += weights[passes[loop]] * damages[trial, loop]
                greatest = max(greatest, _index(model.weights, _SIZING_CELL, shear, normal))
            if total > worst[0] or (total == worst[0] and greatest > worst[1]):
                twin, worst = trial, (total, greatest)

        tally = found[row, TALLY:]
        for loop in range(count):
            tally[passes[loop]] += damages[twin, loop]
            if ledger.size:
                first, second = values[loops[0, loop]], values[loops[1, loop]]
                stresses = _of_cycle(model.ratio, extremes, loop, twin, abs(first - second))
                ledger[DETAILS, entry], ledger[DETAILS + 1, entry], ledger[DETAILS + 2, entry] = stresses
                entry = enter(ledger, entry, first, second, weights[passes[loop]], damages[twin, loop])
        found[row, SIZE] = math.sqrt(worst[1]) if model.is_quadratic else worst[1]
        found[row, DAMAGE], found[row, ENTRIES], found[row, IS_TWIN] = miner_sum(weights, tally), entry, twin
