"""Every distance at which a miss is zero, for many random draws at once."""

from collections.abc import Callable

import numpy as np

_SHORTEST = 1e-4  # mm, and as a share of the longest
_PER_DECADE = 30
_HALVINGS = 10


def trial_distances(longest: float) -> np.ndarray:
    """Shaped (1, trials)."""
    shortest = _SHORTEST * min(longest, 1)
    return np.geomspace(shortest, longest, int(_PER_DECADE * np.log10(longest / shortest)))[None]


def roots(miss: Callable[[np.ndarray], np.ndarray], longest: float) -> tuple[np.ndarray, np.ndarray]:
    """Ascending distances shaped (draws, most roots), and which of them are roots.

    `miss` maps distances shaped (1 or draws, n) to values shaped (draws, n).
    """
    trials = trial_distances(longest)
    is_above = miss(trials) > 0
    crosses = is_above[:, 1:] != is_above[:, :-1]
    cells = np.argsort(~crosses, axis=1, kind="stable")[:, : max(crosses.sum(axis=1).max(), 1)]
    found, starts_above = (np.take_along_axis(each, cells, axis=1) for each in (crosses, is_above))
    low, high = trials[0, cells], trials[0, cells + 1]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_short = (miss(middle) > 0) == starts_above
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    at_low, at_high = miss(low), miss(high)
    share = np.divide(at_low, at_low - at_high, out=np.zeros(low.shape), where=found & (at_low != at_high))
    return low + np.clip(share, 0, 1) * (high - low), found
