"""The rows of a load table at which a node's large cycles turn, found for LANES planes at once."""

import numpy as np

from ..compiling import kernel
from ..lanes import LANES, lanes_greater, larger, load, smaller, splat

GROUP = 4
"""Rows that are resolved together, and passed over together where they are quiet."""


@kernel
def mark_reversals(
    loads: np.ndarray, bounds: np.ndarray, mixes: np.ndarray, nodes: np.ndarray, gates: np.ndarray,
    marks: np.ndarray, pushes: np.ndarray,
) -> None:  # fmt: skip
    """Mark both ends of each cycle whose range exceeds the gate, on any plane of a set.

    The signal drags along a band that is as wide as the gate. It turns where it last pushes one edge of
    the band before it pushes the other. `loads` is (rows + GROUP, channels) and `mixes` (sets, channels,
    LANES), in float32. `nodes` is (sets,), `gates` (nodes, events) and `marks` (nodes, rows).
    `pushes` is scratch space.
    """
    channels = loads.shape[1]
    for planes in range(len(nodes)):
        node = nodes[planes]
        for event in range(len(bounds) - 1):
            gate, top, bottom = splat(gates[node, event]), splat(-np.inf), splat(np.inf)
            count, end = np.uintp(0), bounds[event + 1]
            for first in range(bounds[event], end, GROUP):
                a = b = c = d = splat(0.0)
                rows = loads[first:]
                for channel in range(channels):
                    mix = load(mixes, (planes * channels + channel) * LANES)
                    a, b = a + mix * rows[0, channel], b + mix * rows[1, channel]
                    c, d = c + mix * rows[2, channel], d + mix * rows[3, channel]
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
                marks[node, row] |= ((up & next_down) | (down & next_up)) != 0
                next_up, next_down = (next_up & ~down) | up, (next_down & ~up) | down


@kernel
def gather_stress(
    loads: np.ndarray, tensors: np.ndarray, nodes: np.ndarray, rows: np.ndarray, stress: np.ndarray
) -> None:
    """A column of `stress` for each pair of a node and a row."""
    for column in range(len(rows)):
        node, row = np.uintp(nodes[column]), np.uintp(rows[column])
        xx = yy = zz = xy = yz = xz = 0.0
        for channel in range(loads.shape[1]):
            factor = loads[row, channel]
            xx += factor * tensors[node, channel, 0]
            yy += factor * tensors[node, channel, 1]
            zz += factor * tensors[node, channel, 2]
            xy += factor * tensors[node, channel, 3]
            yz += factor * tensors[node, channel, 4]
            xz += factor * tensors[node, channel, 5]
        stress[0, column], stress[1, column], stress[2, column] = xx, yy, zz
        stress[3, column], stress[4, column], stress[5, column] = xy, yz, xz
