"""Continuum damage D, which grows as dD/dN = (1 - D)**-P / ((P + 1) Nf) until it reaches 1.

A loop is given by its Miner damage 1 / Nf, and its order P + 1. The state is the loss, -ln(1 - D).
"""

import math

import numpy as np

from ..compiling import inline, kernel, lean
from .rainflow import as_index

FEW_REPEATS = 100.0
"""In a shorter life the order of the loops is followed. In a longer one it moves the life by under 1 %."""
CELLS = 4096
_STEP = 0.1  # of the loss, times the greatest order
_NEGLIGIBLE = 1e-8


@inline
def _loss_after(loss: float, damage: float, order: float) -> float:
    """Downing's Eq. 40. Infinite at failure."""
    if damage == 0:
        return loss
    spent = damage * math.exp(order * loss)
    return loss - math.log1p(-spent) / order if spent < 1 else math.inf


@lean
def cycle_by_cycle(damages: np.ndarray, orders: np.ndarray, first: int, most: float) -> float:
    """Blocks to failure, starting at the loop `first`. The last block counts by its share of Miner's sum."""
    block = 0.0
    for damage in damages:
        block += damage
    loss, spent = 0.0, 0.0
    while spent < most * block:
        for place in range(len(damages)):
            loop = (first + place) % len(damages)
            after = _loss_after(loss, damages[loop], orders[loop])
            if after == math.inf:
                return (spent + math.exp(-orders[loop] * loss)) / block
            loss, spent = after, spent + damages[loop]
    return math.inf


@lean
def _start_rates(damages: np.ndarray, orders: np.ndarray, rates: np.ndarray, growths: np.ndarray) -> float:
    """Each loop's rate of loss at the start, and its growth over one cell. Returns the cell's width."""
    greatest = 1.0
    for order in orders:
        greatest = max(greatest, order)
    width = _STEP / greatest
    for loop in range(len(damages)):
        rates[loop], growths[loop] = damages[loop] / orders[loop], math.exp(orders[loop] * width)
    return width


@inline
def _crossing(width: float, rate: float, next_rate: float) -> float:
    """The repeats that cross a cell, for a rate that grows exponentially in it."""
    return width * (1 / rate - 1 / next_rate) / math.log(next_rate / rate)


@lean
def by_blocks(damages: np.ndarray, orders: np.ndarray, rates: np.ndarray, growths: np.ndarray) -> float:
    """Blocks to failure by Downing's Eq. 45, which holds the damage fixed within a block."""
    width, rate, life = _start_rates(damages, orders, rates, growths), 0.0, 0.0
    for loop in range(len(damages)):
        rate += rates[loop]
    if rate < 1e-290:
        return math.inf
    while True:
        next_rate = 0.0
        for loop in range(len(damages)):
            rates[loop] *= growths[loop]
            next_rate += rates[loop]
        crossing = _crossing(width, rate, next_rate)
        life += crossing
        if not crossing > _NEGLIGIBLE * life:
            return life
        rate = next_rate


@lean
def pass_by_pass(
    damages: np.ndarray, orders: np.ndarray, passes: np.ndarray, weights: np.ndarray, tally: np.ndarray,
    rates: np.ndarray, growths: np.ndarray, table: np.ndarray,
) -> float:  # fmt: skip
    """Duty cycles to failure: Eq. 45 within each pass, and the passes in their order.

    `passes` holds that of each loop, `tally` Miner's sum of each pass, and `table` is (passes, CELLS).
    """
    width, block = _start_rates(damages, orders, rates, growths), 0.0
    for index in range(len(weights)):
        block += weights[index] * tally[index]
    last = 0
    for cell in range(CELLS):
        for index in range(len(weights)):
            table[index, cell] = 0.0
        for loop in range(len(damages)):
            table[passes[loop], cell] += rates[loop]
            rates[loop] = min(rates[loop] * growths[loop], 1e300)
        last, is_spent = cell, True
        for index in range(len(weights)):
            is_spent &= table[index, 0] <= _NEGLIGIBLE * table[index, cell]
        if is_spent:
            break

    cell, within, spent = 0, 0.0, 0.0
    while spent < 10 * FEW_REPEATS * block:
        for index in range(len(weights)):
            left = weights[index] if table[index, 0] > 0 else 0.0
            while left > 0 and cell < last:
                growth = math.log(table[index, cell + 1] / table[index, cell])
                rate = table[index, cell] * math.exp(growth * within)
                crossing = width * -math.expm1(growth * (within - 1)) / (rate * growth) if growth else 0.0
                if crossing > left:
                    within, left = within - math.log1p(-left * rate * growth / width) / growth, 0.0
                else:
                    cell, within, left = cell + 1, 0.0, left - crossing
            spent += (weights[index] - left) * tally[index]
            if cell == last:
                return spent / block
    return spent / block


@kernel
def block_lives(damages: np.ndarray, orders: np.ndarray, most: float) -> tuple[float, float]:
    """By blocks, and cycle by cycle. The second is NaN if it would take more than `most` blocks."""
    life = by_blocks(damages, orders, np.empty_like(damages), np.empty_like(damages))
    return life, cycle_by_cycle(damages, orders, as_index(0), math.inf) if life < most else math.nan


@kernel
def damage_sequence(damages: np.ndarray, orders: np.ndarray, start: float, found: np.ndarray) -> None:
    """D after each entry, from D = `start`."""
    loss = -math.log1p(-start)
    for entry in range(len(damages)):
        loss = _loss_after(loss, damages[entry], orders[entry])
        found[entry] = -math.expm1(-loss)
