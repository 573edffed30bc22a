"""Downing's continuum damage on one plane, whose normal stress or strain drives his uniaxial model."""

from typing import NamedTuple

import numpy as np

from ..compiling import kernel
from .continuum import CELLS, FEW_REPEATS, by_blocks, cycle_by_cycle, pass_by_pass
from .hysteresis import Curves, walk
from .rainflow import as_index
from .search import plane_at
from .signals import (
    DAMAGE,
    ENTRIES,
    GAIN,
    SIZE,
    TALLY,
    Signals,
    enter,
    enter_loop,
    lay_out,
    pass_of,
    project,
    turning_values,
)

_SHORTEST = 1e30  # the Miner damage of a loop, at most


class Iron(NamedTuple):
    """With w = peak stress * strain amplitude, w = life_coefficient Nf**life_exponent.

    P = rate_coefficient w**rate_exponent, but at most `greatest_rate`.
    """

    curves: Curves
    control: int
    life_coefficient: float
    life_exponent: float
    rate_coefficient: float
    rate_exponent: float
    greatest_rate: float


@kernel
def iron_damage(
    model: Iron, signals: Signals, planes: np.ndarray, nodes: np.ndarray, found: np.ndarray
) -> None:
    """DAMAGE is the share of the life that one duty cycle uses. SIZE rises as compression nears tension."""
    channels, tensors, bounds, weights, by_node, ledger, rows, indices, ends = signals
    loops, passes, is_alone = indices[:3], indices[3], len(weights) == 1
    damages, orders, weighted, strain, stress = rows[0], rows[1], rows[2], rows[3], rows[4]
    table, entry = np.empty((len(weights), CELLS)), as_index(0)
    for row in range(len(planes)):
        normal, _ = plane_at(planes, row)
        for event in range(bounds.shape[1] - 1):
            start, end = bounds[nodes[row], event], bounds[nodes[row], event + 1]
            project(channels, tensors[nodes[row]], start, end, normal, normal, np.float64(1), rows[0])
            count = turning_values(rows[0][: end - start], rows[1])
            lay_out(ends, event, rows[1][:count], rows[2])
        closed = walk(model.curves, model.control, 0.0, rows[2][: ends[-1]], rows[3:6], indices[3], loops)

        tally, count, index = found[row, TALLY:], 0, as_index(0)
        coefficient = model.life_coefficient / by_node[GAIN, nodes[row]] ** 2  # w goes with stress squared
        earliest, first, peak = ends[-1] + 1, 0, -np.inf
        for loop in range(closed):
            one, other, closer = loops[0, loop], loops[1, loop], loops[2, loop]
            peak = max(peak, stress[one], stress[other])
            swt = max(stress[one], stress[other]) * abs(strain[one] - strain[other]) / 2
            if swt > 0:
                index = pass_of(ends, closer, index)
                damage = min((swt / coefficient) ** (-1 / model.life_exponent), _SHORTEST)
                rate = min(model.rate_coefficient * swt**model.rate_exponent, model.greatest_rate)
                damages[count], orders[count], passes[count] = damage, rate + 1, index
                weighted[count] = damage if is_alone else damage * weights[index]
                tally[index] += damage
                if ledger.size:
                    enter_loop(ledger, entry, stress, strain, one, other)
                    entry = enter(ledger, entry, rows[2, one], rows[2, other], weights[index], damage)
                if (closer or ends[-1]) < earliest:
                    earliest, first = closer or ends[-1], count
                count += 1

        life = by_blocks(weighted[:count], orders[:count], rows[5], rows[6])
        if life < FEW_REPEATS and is_alone:
            life = cycle_by_cycle(damages[:count], orders[:count], first, np.inf)
        elif life < FEW_REPEATS:
            life = pass_by_pass(
                damages[:count], orders[:count], passes, weights, tally, rows[5], rows[6], table
            )
        found[row, SIZE], found[row, ENTRIES] = 1 / (1 + max(-peak, 0.0)), entry
        found[row, DAMAGE] = (weights[0] if is_alone else 1) / life
