"""The multiplier on a history that brings an index to 1."""

from collections.abc import Callable

import numpy as np

_SMALLEST, _LARGEST = 1e-9, 1e9
_SETTLED = 2e-5
_MOST_ROUNDS = 120


def quadratic_utilization(linear: np.ndarray, square: np.ndarray) -> np.ndarray:
    """The reciprocal of the least λ > 0 with linear λ + square λ² = 1, or 0 if there is none."""
    discriminant = linear**2 + 4 * square
    return np.where(discriminant < 0, 0.0, np.maximum(linear + np.sqrt(np.abs(discriminant)), 0) / 2)


def searched_utilization(
    index_at: Callable[[np.ndarray, np.ndarray], np.ndarray],
    index: np.ndarray,
    smallest: np.ndarray | float = 0,
) -> np.ndarray:
    """The same for any `index_at(nodes, multipliers)`, which is `index` at a multiplier of 1.

    It is infinite where the index reaches 1 without the multiplied part. Secants are exact for
    most criteria within a few rounds; halving takes over where an index jumps. No multiplier below
    `smallest` is tried.
    """
    utilization = np.where(np.isnan(index), np.nan, 0.0)
    nodes = np.flatnonzero(~np.isnan(index))
    low, high = np.maximum(smallest, np.full(len(index), _SMALLEST))[nodes], np.full(len(nodes), np.inf)
    earlier, earlier_miss = low, index_at(nodes, low) - 1
    trial, miss = np.ones(len(nodes)), index[nodes] - 1
    waiting = earlier_miss < 0
    utilization[nodes[~waiting]] = np.inf
    for round_number in range(_MOST_ROUNDS):
        low, high = np.where(miss < 0, trial, low), np.where(miss < 0, high, trial)
        with np.errstate(divide="ignore", invalid="ignore"):
            secant = trial - miss * (trial - earlier) / (miss - earlier_miss)
        on_target = (np.abs(miss) < _SETTLED) & (np.abs(secant - trial) < _SETTLED * trial)
        settled = waiting & (on_target | (high - low < _SETTLED * low))
        utilization[nodes[settled]] = 1 / np.where(on_target, secant, high)[settled]
        waiting &= ~settled & (low < _LARGEST)
        if not waiting.any():
            break
        is_slow = round_number > 5 and round_number % 3 != 0
        usable = (low < secant) & (secant < np.minimum(high, 100 * np.maximum(low, 1))) & (not is_slow)
        following = np.where(
            usable, secant, np.where(high == np.inf, 8 * low, np.sqrt(np.maximum(low, high / 64) * high))
        )
        nodes, low, high = nodes[waiting], low[waiting], high[waiting]
        earlier, earlier_miss, trial = trial[waiting], miss[waiting], following[waiting]
        miss, waiting = index_at(nodes, trial) - 1, np.ones(len(nodes), bool)
    return utilization
