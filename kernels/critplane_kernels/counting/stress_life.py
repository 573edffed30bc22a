"""Miner's sum of the normal stress on a plane, or of its shear and normal stress together."""

from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from .miner import Curve, MeanStress, cycle_damage, equivalent_amplitude, summed_damage
from .rainflow import as_index, closed_loops
from .search import plane_at
from .signals import (
    DAMAGE,
    ENTRIES,
    FIRST,
    GAIN,
    SECOND,
    SIZE,
    TALLY,
    WEIGHT,
    Signals,
    enter,
    lay_out,
    miner_sum,
    pass_of,
    project,
    turning_values,
)


class StressLife(NamedTuple):
    curve: Curve
    rule: MeanStress
    ratio: float
    """As in `resolved`."""


@lean
def _peel(values: np.ndarray, size: int, firsts: np.ndarray, seconds: np.ndarray) -> tuple[int, int]:
    """Take out, sweep by sweep, each range that lies within both its neighbours: these are closed loops.

    Unlike a stack it has no branch to mispredict. Returns the points left and the loops found.
    """
    loops = np.uintp(0)
    while size >= 16:
        kept, after_loop = np.uintp(1), False
        first, second = values[1], values[2]
        before, own = abs(first - values[0]), abs(second - first)
        ahead = values[3:size]
        for point in range(len(ahead)):
            third = ahead[point]
            after = abs(third - second)
            is_loop = (own <= before) & (own < after)
            firsts[loops], seconds[loops], values[kept] = first, second, first
            loops += np.uintp(is_loop)
            kept += np.uintp(not (is_loop | after_loop))
            first, second, before, own, after_loop = second, third, own, after, is_loop
        left = as_index(kept)
        values[left] = first
        left += not after_loop
        values[left] = second
        earlier, size = size, left + 1
        if 8 * (earlier - size) < earlier:
            break
    return size, as_index(loops)


@inline
def _equivalent(first: float, second: float, rule: MeanStress) -> float:
    return equivalent_amplitude(abs(first - second) / 2, (first + second) / 2, rule)


@kernel
def miner_damage(
    model: StressLife, signals: Signals, planes: np.ndarray, nodes: np.ndarray, found: np.ndarray
) -> None:
    """SIZE is the greatest equivalent amplitude, over the strength factor."""
    channels, tensors, bounds, weights, by_node, ledger, rows, indices, ends = signals
    signal, turns, firsts, seconds, left = rows[0], rows[1], rows[2], rows[3], rows[4]
    loops, stack, copies, entry = indices[:3], indices[3], min(len(weights), 2), as_index(0)
    for row in range(len(planes)):
        first_axis, second_axis = plane_at(planes, row)
        node, gain = nodes[row], by_node[GAIN, nodes[row]]
        tally, size, greatest, index = found[row, TALLY:], as_index(0), 0.0, as_index(0)
        for event in range(bounds.shape[1] - 1):
            start, end = bounds[node, event], bounds[node, event + 1]
            project(channels, tensors[node], start, end, first_axis, second_axis, model.ratio, signal)
            count = turning_values(signal[: end - start], turns)
            count, peeled = _peel(turns, count, firsts, seconds)
            repeats = weights[0] if copies == 1 else 1 + weights[2 * event + 1]
            for loop in range(peeled if ledger.size else 0):
                damage = cycle_damage(
                    gain * _equivalent(firsts[loop], seconds[loop], model.rule), model.curve
                )
                entry = enter(ledger, entry, firsts[loop], seconds[loop], repeats, damage)
            damage, amplitude = summed_damage(
                firsts[:peeled], seconds[:peeled], model.curve, model.rule, gain
            )
            greatest = max(greatest, amplitude)
            size = lay_out(ends, event, turns[:count], left)
            for copy in range(copies):
                tally[event * copies + copy] = damage
        for loop in range(closed_loops(left[:size], stack, loops)):
            first, second = left[loops[0, loop]], left[loops[1, loop]]
            amplitude = gain * _equivalent(first, second, model.rule)
            index, damage = pass_of(ends, loops[2, loop], index), cycle_damage(amplitude, model.curve)
            tally[index] += damage
            greatest = max(greatest, amplitude)
            if ledger.size and weights[index] > 0:
                entry = enter(ledger, entry, first, second, weights[index], damage)
        found[row, SIZE], found[row, DAMAGE], found[row, ENTRIES] = greatest, miner_sum(weights, tally), entry


@kernel
def multiplied_damage(
    model: StressLife, ledger: np.ndarray, starts: np.ndarray, ends: np.ndarray, gains: np.ndarray,
    held: np.ndarray, multipliers: np.ndarray, found: np.ndarray,
) -> None:  # fmt: skip
    """Miner's sum of each stretch of the ledger, with the signal multiplied about its `held` value."""
    for row in range(len(found)):
        total, times, shift = 0.0, multipliers[row], (1 - multipliers[row]) * held[row]
        firsts, seconds = ledger[FIRST, starts[row] : ends[row]], ledger[SECOND, starts[row] :]
        weights = ledger[WEIGHT, starts[row] :]
        for cycle in range(len(firsts)):
            amplitude = _equivalent(times * firsts[cycle] + shift, times * seconds[cycle] + shift, model.rule)
            total += weights[cycle] * cycle_damage(gains[row] * amplitude, model.curve)
        found[row] = total
