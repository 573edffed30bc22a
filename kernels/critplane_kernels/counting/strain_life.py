"""Miner's sum by Smith, Watson and Topper, of the loops that Neuber's rule makes of elastic stress.

The elastic normal stress on a plane is counted. Each branch of a loop is taken as proportional: Neuber's
rule holds for the von Mises value of the change in the whole tensor since the branch began, the stress
keeps its ratios, and the plastic strain follows its deviator.
"""

from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from ..tensors import Tensor, hydrostatic, plus, second_invariant, tensor_at
from .rainflow import as_index, closes, following, popped, pushed, reversals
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
    miner_sum,
    pass_of,
    project,
)

_CELL_BITS, _LEAST_EXPONENT, _EXPONENTS = 7, -48, 72
_CELLS = np.arange((_EXPONENTS << _CELL_BITS) + 1)
TABULATED = np.ldexp(
    1 + _CELLS % (1 << _CELL_BITS) / (1 << _CELL_BITS), _LEAST_EXPONENT + (_CELLS >> _CELL_BITS)
)
"""The arguments of both tables. The leading bits of a float are its place among them."""
_LEAST, _MOST, _REST_BITS = TABULATED[0], TABULATED[-2], 52 - _CELL_BITS
_TIE = 1 + 1e-5


class StrainLife(NamedTuple):
    modulus: float
    poisson_ratio: float
    inverse_square: float
    """Makes a square of stress the argument of a table."""
    secants: np.ndarray
    """The stress over the elastic stress on first loading, by the square of the latter."""
    damages: np.ndarray
    """Of one loop, by peak stress * strain amplitude * modulus."""


@inline
def _looked_up(table: np.ndarray, argument: float) -> float:
    bits = np.float64(min(max(argument, _LEAST), _MOST)).view(np.int64)
    cell = np.uintp((bits >> _REST_BITS) - ((1023 + _LEAST_EXPONENT) << _CELL_BITS))
    share = (bits & ((1 << _REST_BITS) - 1)) * (1 / (1 << _REST_BITS))
    return table[cell] + share * (table[cell + np.uintp(1)] - table[cell])


@inline
def _step(history: np.ndarray, step: int) -> Tensor:
    h, at = history, np.uintp(step)
    return h[0, at], h[1, at], h[2, at], h[3, at], h[4, at], h[5, at]


@inline
def _response(model: StrainLife, change: Tensor, normal: float, share: float) -> tuple[float, float]:
    """The plane's stress and strain from elastic ones. Masing's branches meet the curve at a share of 1/2."""
    secant = _looked_up(model.secants, 3 * second_invariant(change) * (share * share * model.inverse_square))
    pressure = hydrostatic(change)
    elastic = secant * ((1 + model.poisson_ratio) * normal - 3 * model.poisson_ratio * pressure)
    plastic = (1 / secant - secant) * 1.5 * (normal - pressure)
    return secant * normal, (elastic + plastic) * (1 / model.modulus)


@lean
def _write_out(channels: np.ndarray, tensors: np.ndarray, start: int, end: int, history: np.ndarray) -> None:
    for component in range(6):
        stress = history[component, : end - start]
        for first in range(0, len(channels), 3):
            a, b, c = channels[first][start:], channels[first + 1][start:], channels[first + 2][start:]
            p, q, r = tensors[first, component], tensors[first + 1, component], tensors[first + 2, component]
            for step in range(len(stress)):
                stress[step] = p * a[step] + q * b[step] + r * c[step] + (stress[step] if first else 0.0)


@inline
def _write_step(
    channels: np.ndarray, tensors: np.ndarray, start: int, step: int, history: np.ndarray
) -> None:
    stress, h = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), history
    for channel in range(len(channels)):
        stress = plus(stress, channels[channel, np.uintp(start + step)], tensor_at(tensors, channel))
    h[0, step], h[1, step], h[2, step], h[3, step], h[4, step], h[5, step] = stress


@inline
def _first_loading(history: np.ndarray, steps: np.ndarray, values: np.ndarray) -> int:
    """Of the signal's two extremes, the one that yields more. In a tie the lower leaves the worse mean."""
    high, low = as_index(0), as_index(0)
    for point in range(len(values)):
        if values[point] > values[high]:
            high = point
        if values[point] < values[low]:
            low = point
    at_high, at_low = (
        second_invariant(_step(history, steps[high])),
        second_invariant(_step(history, steps[low])),
    )
    return high if at_high > _TIE * at_low else low


@kernel
def strain_life_damage(
    model: StrainLife, signals: Signals, planes: np.ndarray, nodes: np.ndarray, found: np.ndarray
) -> None:
    """SIZE is the greatest range of stress. The details are those of `enter_loop`."""
    channels, tensors, bounds, weights, by_node, ledger, rows, indices, ends = signals
    signal, values, stress, strain = rows[0], rows[1], rows[2], rows[3]
    turns, steps, stack = indices[0], indices[1], indices[2]
    history, entry = np.empty((6, len(signal))), as_index(0)
    for row in range(len(planes)):
        node, size = nodes[row], as_index(0)
        first, length = bounds[node, 0], bounds[node, -1] - bounds[node, 0]
        is_first, normal = row == 0 or node != nodes[row - 1], plane_at(planes, row)[0]
        # For a node's only plane, it is quicker to write out just the steps at which its signal turns.
        is_alone = is_first and (row + 1 == len(planes) or node != nodes[row + 1])
        if is_first and not is_alone:
            _write_out(channels, tensors[node], first, first + length, history)
        project(channels, tensors[node], first, first + length, normal, normal, np.float64(1), signal)
        for event in range(bounds.shape[1] - 1):
            start, end = bounds[node, event] - first, bounds[node, event + 1] - first
            count = reversals(signal[start:end], turns)
            for point in range(count):
                turns[point] += start
                if is_alone:
                    _write_step(channels, tensors[node], first, turns[point], history)
            size = lay_out(ends, event, turns[:count], steps)

        for place in range(size):
            values[place] = signal[steps[place]]
        top = point = _first_loading(history, steps, values[:size])
        stress[top], strain[top] = _response(model, _step(history, steps[top]), values[top], 1.0)
        tally, index, widest = found[row, TALLY:], as_index(0), 0.0
        scale = model.modulus * model.inverse_square * by_node[GAIN, node] ** 2 / 2
        stack[0], depth = top, as_index(1)
        for _ in range(size):
            point = following(point, size)
            depth = pushed(values, stack, depth, point)
            while closes(values, stack, depth):
                one, other = stack[depth - 3], stack[depth - 2]
                swt = max(stress[one], stress[other]) * abs(strain[one] - strain[other]) * scale
                index, damage = pass_of(ends, point, index), _looked_up(model.damages, swt)
                tally[index] += damage
                widest, depth = max(widest, abs(stress[one] - stress[other])), popped(stack, depth)
                if ledger.size:
                    enter_loop(ledger, entry, stress, strain, one, other)
                    entry = enter(ledger, entry, values[one], values[other], weights[index], damage)
            if depth == 1:
                stress[point], strain[point] = stress[top], strain[top]
                continue
            origin = stack[depth - 2]
            change = plus(_step(history, steps[point]), -1.0, _step(history, steps[origin]))
            rise, stretch = _response(model, change, values[point] - values[origin], 0.5)
            stress[point], strain[point] = stress[origin] + rise, strain[origin] + stretch
        found[row, SIZE], found[row, DAMAGE], found[row, ENTRIES] = widest, miner_sum(weights, tally), entry
