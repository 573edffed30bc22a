"""The multiplier on the loads that gives a damage of 1.

Damage is nearly a power of the load, so secants through the logarithms of both need about three trials.
"""

from collections.abc import Callable

import numpy as np

_FARTHEST, _LONGEST_STEP = np.log(1e9), 3.0
_NEAR, _NEAR_IF_SMOOTH = 0.02, 0.15  # in damage: from where a secant is taken on trust
_NARROW = 1e-4  # in load, round a jump
_MOST_ROUNDS = 80


def load_factors(
    damage_at: Callable[[np.ndarray, np.ndarray], np.ndarray],
    damage: np.ndarray,
    slope: float,
    *,
    is_smooth: bool = False,
) -> np.ndarray:
    """For `damage_at(nodes, multipliers)`, which is `damage` at 1 and grows about as the power `slope`.

    Where the damage jumps across 1, it is the multiplier just before the jump.
    """
    found, nodes = np.full(len(damage), np.nan), np.flatnonzero(~np.isnan(damage))
    low, high = np.full(len(nodes), -np.inf), np.full(len(nodes), np.inf)
    trial, earlier, earlier_miss = np.zeros(len(nodes)), np.zeros(len(nodes)), np.full(len(nodes), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        miss = np.log(damage[nodes])
        for done in range(_MOST_ROUNDS):
            low, high = np.where(miss < 0, trial, low), np.where(miss < 0, high, trial)
            rise = (miss - earlier_miss) / (trial - earlier)
            is_secant = (rise > 0) & (rise < np.inf)
            step = miss / np.where(is_secant, rise, slope)
            longest = np.where(is_secant | ~np.isfinite(miss), _LONGEST_STEP, _FARTHEST)
            following = trial - np.clip(step, -longest, longest)
            is_inside = (low <= following) & (following <= high)
            is_near = is_inside & (
                np.abs(miss) < np.where(is_secant, _NEAR_IF_SMOOTH if is_smooth else _NEAR, _NARROW)
            )
            ends = [is_near, high - low < _NARROW, low > _FARTHEST, high < -_FARTHEST]
            found[nodes] = np.exp(np.select(ends, [following, low, np.inf, -np.inf], low))
            if not (waiting := ~np.any(ends, axis=0)).any():
                break
            is_slow = done > 4 and done % 2 == 1
            halves = np.isfinite(high - low) & (~is_inside | ~np.isfinite(miss) | is_slow)
            if is_slow:  # a plateau gives the secants no lead
                following = np.where(miss < 0, trial + _LONGEST_STEP, trial - _LONGEST_STEP)
            earlier, earlier_miss = trial[waiting], miss[waiting]
            trial = np.where(halves, (low + high) / 2, following)[waiting]
            nodes, low, high = nodes[waiting], low[waiting], high[waiting]
            miss = np.log(damage_at(nodes, np.exp(trial)))
    return found
