"""The rows of a load table at which a node's large cycles turn, found for LANES planes at once."""

import numpy as np

from ..compiling import kernel
from ..lanes import LANES, first_lane, lanes_greater, larger, load, smaller, splat

GROUP = 4
"""Rows that are resolved together, and passed over together where they are quiet."""
WORD = 64
"""Rows whose marks are the bits of one integer."""


@kernel
def mark_reversals(
    loads: np.ndarray, bounds: np.ndarray, mixes: np.ndarray, nodes: np.ndarray, gates: np.ndarray,
    is_settled: np.ndarray, marks: np.ndarray, sizes: np.ndarray, pushes: np.ndarray,
) -> None:  # fmt: skip
    """Mark both ends of each cycle whose range exceeds the gate, on any plane of a set.

    The signal drags along a band that is as wide as the gate. It turns where it last pushes one edge of
    the band before it pushes the other.

    loads: (rows + GROUP, channels) in float32.
    mixes: (sets, channels, LANES) in float32, the factors that give each plane's signal.
    nodes, is_settled: (sets,). A settled set passes over the words that have no mark yet.
    gates, sizes: (nodes, events). `sizes` counts the `marks`, which are (nodes, words).
    pushes: (rows, 3) scratch space.
    """
    channels = loads.shape[1]
    for planes in range(len(nodes)):
        node = nodes[planes]
        for event in range(len(bounds) - 1):
            gate, top, bottom = splat(gates[node, event]), splat(-np.inf), splat(np.inf)
            count, end = np.uintp(0), bounds[event + 1]
            for first in range(bounds[event], end, GROUP):
                if is_settled[planes] and not marks[node, np.uintp(first) // np.uintp(WORD)]:
                    continue
                a = b = c = d = splat(0.0)
                i, j, k, m = np.uintp(first), np.uintp(first + 1), np.uintp(first + 2), np.uintp(first + 3)
                for channel in range(channels):
                    mix = load(mixes, (planes * channels + channel) * LANES)
                    a, b = a + mix * loads[i, channel], b + mix * loads[j, channel]
                    c, d = c + mix * loads[k, channel], d + mix * loads[m, channel]
                high, low = larger(larger(a, b), larger(c, d)), smaller(smaller(a, b), smaller(c, d))
                if not lanes_greater(larger(high - top, bottom - low), 0):
                    continue
                for row in range(first, min(first + GROUP, end)):
                    up, down = lanes_greater(a, top), lanes_greater(bottom, a)
                    pushes[count, 0], pushes[count, 1], pushes[count, 2] = row, up, down
                    count += np.uintp((up | down) != 0)
                    top, bottom = smaller(larger(top, a), a + gate), larger(smaller(bottom, a), a - gate)
                    a, b, c = b, c, d

            next_up = next_down = -1  # a bit for each plane
            for push in range(np.intp(count) - 1, -1, -1):
                row, up, down = pushes[push, 0], pushes[push, 1], pushes[push, 2]
                if (up & next_down) | (down & next_up):
                    word, bit = row // WORD, row % WORD
                    sizes[node, event] += ~marks[node, word] >> bit & 1
                    marks[node, word] |= 1 << bit
                next_up, next_down = (next_up & ~down) | up, (next_down & ~up) | down


@kernel
def gather_stress(
    loads: np.ndarray, tensors: np.ndarray, nodes: np.ndarray, marks: np.ndarray, stress: np.ndarray
) -> None:
    """A column of `stress` for each marked row of each of the `nodes` in turn."""
    column = np.uintp(0)
    for place in range(len(nodes)):
        node = np.uintp(nodes[place])
        for word in range(marks.shape[1]):
            bits = marks[node, word]
            while bits:
                row, bits = np.uintp(WORD * word + first_lane(bits)), bits & (bits - 1)
                xx = yy = zz = xy = yz = xz = 0.0
                for channel in range(loads.shape[1]):
                    factor = loads[row, channel]
                    xx, yy = xx + factor * tensors[node, channel, 0], yy + factor * tensors[node, channel, 1]
                    zz, xy = zz + factor * tensors[node, channel, 2], xy + factor * tensors[node, channel, 3]
                    yz, xz = yz + factor * tensors[node, channel, 4], xz + factor * tensors[node, channel, 5]
                stress[0, column], stress[1, column], stress[2, column] = xx, yy, zz
                stress[3, column], stress[4, column], stress[5, column] = xy, yz, xz
                column += np.uintp(1)
