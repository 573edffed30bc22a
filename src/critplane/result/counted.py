"""The cycles behind one node's damage."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False, kw_only=True)
class CountedPlane:
    """The arrays over cycles have the most damaging first."""

    normal: np.ndarray
    signal: np.ndarray
    """(rows,) what is counted, with each event once."""
    signal_name: str
    events: dict[str, int]
    """The row at which each starts. Empty for a plain history."""
    first: np.ndarray
    """The signal at each cycle's first reversal."""
    second: np.ndarray
    counts: np.ndarray
    """How often each cycle occurs in the stated repeats."""
    damages: np.ndarray
    """Of one occurrence."""
    equivalent: np.ndarray
    """The fully reversed amplitude of the same life, and NaN for a cycle that does no damage."""
    details: dict[str, np.ndarray]
    curve: tuple[np.ndarray, np.ndarray]
    """Lives, and the amplitudes that the node bears for so long."""
    load_factor: float
    event_shares: dict[str, float]
    channel_shares: dict[str, float]
    masing: tuple[float, float] | None
    """E and n′, if the details are the tips of Masing's loops."""

    @property
    def amplitudes(self) -> np.ndarray:
        return np.abs(self.first - self.second) / 2

    @property
    def means(self) -> np.ndarray:
        return (self.first + self.second) / 2
