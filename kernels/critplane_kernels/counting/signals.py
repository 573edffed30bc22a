"""A node's history, and the signal that it gives on a plane.

A duty cycle is counted in passes. Each event is laid out twice: the loops that close in its first pass
occur once, and those in its second occur at every further repeat. A lone event needs one pass.

Each method's kernel takes `Signals`, rows of planes and the node of each. It fills a row of `found` for
each, and enters the cycles in the ledger if there is one.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..compiling import inline, lean
from ..tensors import Tensor, Vector, tensor_at
from .rainflow import as_index

SIZE, DAMAGE, ENTRIES, IS_TWIN, TALLY = range(5)
"""The columns of `found`: a size that guides the search where there is no damage, the damage, the length of
the ledger so far, whether the damage is on the plane's twin, and from TALLY on Miner's sum of each pass."""
FIRST, SECOND, WEIGHT, CYCLE_DAMAGE, DETAILS, LEDGER_ROWS = 0, 1, 2, 3, 4, 8
"""The rows of the ledger: a cycle's two reversals, how often it occurs, its damage, and the method's own."""
GAIN, GATE = 0, 1
"""The rows of `by_node`: the reciprocal of the strength factor, and a range of stress that is mere noise."""


class Signals(NamedTuple):
    """A node's stress at a step is the sum over c of `channels[c, step] * tensors[node, c]`."""

    channels: np.ndarray
    """(a multiple of 3, steps). Nodes may share their steps, or each have their own."""
    tensors: np.ndarray
    bounds: np.ndarray
    """(nodes, events + 1) the step at which each event starts."""
    weights: np.ndarray
    """(passes,) how often each occurs."""
    by_node: np.ndarray
    ledger: np.ndarray
    """(LEDGER_ROWS, room), without room while planes are only compared."""
    rows: np.ndarray
    """Scratch space for numbers, in rows that can hold all passes."""
    indices: np.ndarray
    """The same for indices."""
    ends: np.ndarray
    """(passes,) scratch space for where each stops in such a row."""


def new_signals(
    channels: np.ndarray, tensors: np.ndarray, bounds: np.ndarray, weights: np.ndarray, by_node: np.ndarray
) -> Signals:
    size = np.ptp(bounds, axis=1).max(initial=0) * min(len(weights), 2) + 2
    scratch = np.empty((7, size)), np.empty((4, size), np.intp), np.empty(len(weights), np.intp)
    return Signals(channels, tensors, bounds, weights, by_node, np.empty((LEDGER_ROWS, 0)), *scratch)


def with_ledger(signals: Signals) -> Signals:
    """With room for the cycles of one plane of each node."""
    return signals._replace(
        ledger=np.empty((LEDGER_ROWS, len(signals.bounds) * (signals.rows.shape[1] // 2)))
    )


@inline
def enter(ledger: np.ndarray, entry: int, first: float, second: float, weight: float, damage: float) -> int:
    """Returns the next entry."""
    ledger[FIRST, entry], ledger[SECOND, entry] = first, second
    ledger[WEIGHT, entry], ledger[CYCLE_DAMAGE, entry] = weight, damage
    return entry + 1


@inline
def enter_loop(
    ledger: np.ndarray, entry: int, stress: np.ndarray, strain: np.ndarray, a: int, b: int
) -> None:
    """The details of a hysteresis loop: the stress at its upper and its lower tip, and then the strain."""
    upper, lower = (a, b) if stress[a] > stress[b] else (b, a)
    ledger[DETAILS, entry], ledger[DETAILS + 1, entry] = stress[upper], stress[lower]
    ledger[DETAILS + 2, entry], ledger[DETAILS + 3, entry] = strain[upper], strain[lower]


@inline
def _across(s: Tensor, n: Vector) -> float:
    direct = s[0] * n[0] * n[0] + s[1] * n[1] * n[1] + s[2] * n[2] * n[2]
    return direct + 2 * (s[3] * n[0] * n[1] + s[4] * n[1] * n[2] + s[5] * n[0] * n[2])


@inline
def resolved(s: Tensor, first: Vector, second: Vector, ratio: float) -> float:
    """With a ratio of 1, the normal stress along `first`. Otherwise a sum of shear and normal stress:

        2 sqrt(ratio (1 - ratio)) shear + (2 ratio - 1) normal stress

    on the plane whose normal is sqrt(ratio) first + sqrt(1 - ratio) second. Written in these two axes,
    a proportional load has its peak on the principal axes, and twin planes are searched once.
    """
    return ratio * _across(s, first) - (1 - ratio) * _across(s, second)


@lean
def project(
    channels: np.ndarray, tensors: np.ndarray, start: int, end: int, n: Vector, d: Vector, ratio: float,
    signal: np.ndarray,
) -> None:  # fmt: skip
    """Fill `signal` with that stress at each step from `start` to `end`."""
    for first in range(0, len(channels), 3):
        a, b, c = channels[first][start:end], channels[first + 1][start:], channels[first + 2][start:]
        p = resolved(tensor_at(tensors, first), n, d, ratio)
        q = resolved(tensor_at(tensors, first + 1), n, d, ratio)
        r = resolved(tensor_at(tensors, first + 2), n, d, ratio)
        for step in range(len(a)):
            signal[step] = p * a[step] + q * b[step] + r * c[step] + (signal[step] if first else 0.0)


@intrinsic
def _lowest_bit(_: Any, bits: Any) -> Any:
    return types.uint64(types.uint64), lambda _, builder, __, values: builder.cttz(
        values[0], cgutils.true_bit
    )


@lean
def turning_values(signal: np.ndarray, found: np.ndarray) -> int:
    """Both ends and each reversal. A plateau may leave a cycle of no range.

    The rises of 64 samples are packed into a word, so that only the reversals are visited one by one.
    """
    found[0] = signal[0]
    count, one = np.uintp(1), np.uint64(1)
    carried = np.uint64(len(signal) > 1 and signal[1] > signal[0])
    for start in range(0, len(signal) - 1, 64):
        part, rises = signal[start:], np.uint64(0)
        width = min(len(part) - 1, 64)
        for sample in range(width):
            rises |= np.uint64(part[sample + 1] > part[sample]) << np.uint64(sample)
        turns = (rises ^ (rises << one | carried)) & (~np.uint64(0) >> np.uint64(64 - width))
        carried = rises >> np.uint64(63)
        while turns:
            found[count] = part[_lowest_bit(turns)]
            count, turns = count + one, turns & (turns - one)
    found[count] = signal[-1]
    return as_index(count) + (len(signal) > 1)


@lean
def lay_out(ends: np.ndarray, event: int, values: np.ndarray, row: np.ndarray) -> int:
    """Add an event's passes to `row`, after those of the events before it. Returns the row's length."""
    copies = min(len(ends), 2)
    size = ends[event * copies - 1] if event else 0
    for copy in range(copies):
        place = row[size:]
        for point in range(len(values)):
            place[point] = values[point]
        size += len(values)
        ends[event * copies + copy] = size
    return size


@inline
def pass_of(ends: np.ndarray, point: int, latest: int) -> int:
    """The pass that holds a point, given that of the point before it in the count."""
    found = 0 if latest and point < ends[latest - 1] else latest
    while point >= ends[found]:
        found += 1
    return found


@inline
def miner_sum(weights: np.ndarray, tally: np.ndarray) -> float:
    total = 0.0
    for index in range(len(weights)):
        if weights[index] > 0:
            total += weights[index] * tally[index]
    return total
