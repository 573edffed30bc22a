"""Miner's sum of the normal stress on a plane, or of its shear and normal stress together."""

from typing import NamedTuple

import numpy as np

from ..compiling import kernel, lean
from .miner import Curve, MeanStress, cycle_damage, equivalent_amplitude, summed_damage
from .rainflow import as_index, closed_loops
from .search import plane_at
from .signals import DAMAGE, SIZE, TALLY, Signals, lay_out, miner_sum, pass_of, project, turning_values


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


@kernel
def miner_damage(
    model: StressLife, signals: Signals, planes: np.ndarray, nodes: np.ndarray, found: np.ndarray
) -> None:
    """SIZE is the greatest equivalent amplitude."""
    channels, tensors, bounds, weights, rows, indices, ends = signals
    signal, turns, firsts, seconds, left = rows[0], rows[1], rows[2], rows[3], rows[4]
    loops, stack, copies = indices[:3], indices[3], min(len(weights), 2)
    for row in range(len(planes)):
        first_axis, second_axis = plane_at(planes, row)
        node = nodes[row]
        tally, size, greatest, index = found[row, TALLY:], as_index(0), 0.0, as_index(0)
        for event in range(bounds.shape[1] - 1):
            start, end = bounds[node, event], bounds[node, event + 1]
            project(channels, tensors[node], start, end, first_axis, second_axis, model.ratio, signal)
            count = turning_values(signal[: end - start], turns)
            count, peeled = _peel(turns, count, firsts, seconds)
            damage, amplitude = summed_damage(firsts[:peeled], seconds[:peeled], model.curve, model.rule)
            greatest = max(greatest, amplitude)
            size = lay_out(ends, event, turns[:count], left)
            for copy in range(copies):
                tally[event * copies + copy] = damage
        for loop in range(closed_loops(left[:size], stack, loops)):
            first, second = left[loops[0, loop]], left[loops[1, loop]]
            amplitude = equivalent_amplitude(abs(first - second) / 2, (first + second) / 2, model.rule)
            index = pass_of(ends, loops[2, loop], index)
            tally[index] += cycle_damage(amplitude, model.curve)
            greatest = max(greatest, amplitude)
        found[row, SIZE], found[row, DAMAGE] = greatest, miner_sum(weights, tally)
