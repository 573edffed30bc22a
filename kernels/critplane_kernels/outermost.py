"""Each node's outermost rows of a long load table, and an ellipsoid that holds all its other rows.

The ellipsoid has the shape of the node's own scatter of stress. It is thickened, so that no row
counts as far out for a stress that is too small to matter.
"""

import math
from typing import NamedTuple

import numpy as np

from .compiling import kernel, lean
from .history import put, superposed
from .lanes import LANES, first_lane, greatest, lane_count, lanes_greater, larger, load, splat, store
from .tensors import ZERO, Tensor, contract, plus, tensor_at, times

_ROUNDING = 2e-7  # of float32, for each product in a sum


class Table(NamedTuple):
    """A load table, made ready for all nodes."""

    loads: np.ndarray
    means: np.ndarray
    """(1, channels)."""
    spans: np.ndarray
    scaled: np.ndarray
    """(batches, channels, LANES) in float32: (loads - means) / spans, within ±1, and then zeros."""
    covariance: np.ndarray
    """Roughly that of `scaled`. It only gives the shape, and any shape gives an ellipsoid that holds."""


@lean
def _fit_axes(stress: np.ndarray, table: Table, thickness: float, axes: np.ndarray) -> None:
    """Fill `axes`, which come as zeros, with Cholesky's factor of the thickened covariance of the stress."""
    variance = 0.0
    for one in range(len(stress)):
        mixed: Tensor = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        for other in range(len(stress)):
            covariance = table.covariance[one, other] * table.spans[one] * table.spans[other]
            mixed = plus(mixed, covariance, tensor_at(stress, other))
        for i in range(6):
            put(axes, i, plus(tensor_at(axes, i), stress[one, i], mixed))
        variance += contract(mixed, tensor_at(stress, one))
    for i in range(6):
        axes[i, i] += thickness**2 * variance * (1.0 if i < 3 else 0.5) + 1e-300  # alike in any frame
        rest = tensor_at(axes, i)
        for j in range(i):
            rest = plus(rest, -axes[j, i], tensor_at(axes, j))
        put(axes, i, times(1 / math.sqrt(rest[i]), rest))


@lean
def _distances(
    stress: np.ndarray, table: Table, axes: np.ndarray, weights: np.ndarray, squares: np.ndarray
) -> tuple[float, float]:
    """Fill `squares` with each row's |z|², for a stress of mean + sum of z[i] axis[i].

    Returns the greatest, and the most by which rounding can shorten |z|.
    """
    channels, total, top = len(stress), 0.0, splat(0.0)
    for channel in range(channels):
        rest = times(table.spans[channel], tensor_at(stress, channel))
        for i in range(6):
            z = rest[i] / axes[i, i]
            weights[channel, i], rest, total = z, plus(rest, -z, tensor_at(axes, i)), total + abs(z)
    for batch in range(len(table.scaled)):
        a = b = c = d = e = f = splat(0.0)
        for channel in range(channels):
            x, w = load(table.scaled, (batch * channels + channel) * LANES), tensor_at(weights, channel)
            a, b, c = a + x * w[0], b + x * w[1], c + x * w[2]
            d, e, f = d + x * w[3], e + x * w[4], f + x * w[5]
        square = a * a + b * b + c * c + d * d + e * e + f * f
        store(squares, batch * LANES, square)
        top = larger(top, square)
    return greatest(top), _ROUNDING * (channels + 6) * total


@lean
def _threshold(squares: np.ndarray, high: float, count: int) -> float:
    """A value up to `high`, the greatest of the squares, that `count` of them exceed, or a few less."""
    low = 0.0
    for _ in range(16):
        middle, above = float(np.float32((low + high) / 2)), 0
        for at in range(0, len(squares), LANES):
            above += lane_count(lanes_greater(load(squares, at), middle))
        if above > count:
            low = middle
        else:
            high = middle
            if above > 0.95 * count:
                break
    return high


@kernel
def outermost_rows(
    stress: np.ndarray,
    table: Table,
    thickness: float,
    kept: np.ndarray,
    ellipsoids: np.ndarray,
    shares: np.ndarray,
) -> None:
    """Fill `kept`, shaped (nodes, count, 6), and `ellipsoids`, which come as zeros. `shares` gets each
    ellipsoid's size over that of one round all the rows.

    `thickness` is added to each semi-axis in quadrature, as a share of their root sum of squares.
    """
    weights = np.empty((stress.shape[1], 6), np.float32)
    squares = np.empty(len(table.scaled) * LANES, np.float32)
    for node in range(len(stress)):
        cases, rows, axes = stress[node], kept[node], ellipsoids[node][1:]
        _fit_axes(cases, table, thickness, axes)
        top, rounding = _distances(cases, table, axes, weights, squares)
        threshold, count = _threshold(squares, top, len(rows)), 0
        for at in range(0, len(squares), LANES):
            outside = lanes_greater(load(squares, at), threshold)
            while outside:
                put(rows, count, superposed(cases, table.loads, at + first_lane(outside)))
                outside, count = outside & (outside - 1), count + 1
        # The mean lies within the history, so it fills what room is left without changing a result.
        mean = superposed(cases, table.means, ZERO)
        for step in range(count, len(rows)):
            put(rows, step, mean)
        put(ellipsoids[node], ZERO, mean)
        for i in range(6):
            put(axes, i, times(math.sqrt(threshold) + rounding, tensor_at(axes, i)))
        shares[node] = math.sqrt(threshold / top)
