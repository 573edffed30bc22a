"""Cycles to failure from a card that is calibrated at several lives.

Its critical distances change with life, and so does the averaged stress. The whole assessment is
therefore repeated at each life, and a node fails where its index first reaches 1.
"""

from collections.abc import Mapping

import numpy as np

from ..result import Flag
from .stress_life import DECADES, LOW_CYCLE

_FLATTEST = 0.02
"""The least slope of log index over log cycles to extrapolate with: an S-N curve with k = 50."""
_NO_LOAD = 1e-30


def life_arrays(
    own_flags: np.ndarray, by_life: Mapping[float, Mapping[str, np.ndarray]]
) -> dict[str, np.ndarray]:
    """`cycles_to_failure` and `flags`, from one criterion's arrays at each rising life."""
    decades = np.log10(list(by_life))
    levels = np.log10(np.clip([arrays["index"] for arrays in by_life.values()], _NO_LOAD, 1 / _NO_LOAD))
    fails, nodes = levels >= 0, np.arange(levels.shape[1])
    is_short, is_long = levels[0] > 0, ~fails.any(axis=0)
    after = np.where(is_long, len(decades) - 1, np.maximum(fails.argmax(axis=0), 1))
    slope = (levels[after, nodes] - levels[after - 1, nodes]) / (decades[after] - decades[after - 1])
    slope = np.where(fails[0] | is_long, np.maximum(slope, _FLATTEST), slope)
    start = np.where(is_long, after, after - 1)
    found = np.maximum(decades[start] - levels[start, nodes] / slope, 0)
    found[np.isnan(levels).any(axis=0)] = np.nan
    life = np.where(found >= DECADES, np.inf, 10 ** np.minimum(found, DECADES))

    raised = np.array([arrays["flags"] for arrays in by_life.values()])
    flags = own_flags | raised[start, nodes] | raised[np.where(is_short, start, after), nodes]
    flags |= ((is_short | is_long) & (life < np.inf)) * np.uint16(Flag.LIFE_EXTRAPOLATED)
    flags |= (life < LOW_CYCLE) * np.uint16(Flag.LOW_CYCLE_LIFE)
    return {"cycles_to_failure": life, "flags": flags}
