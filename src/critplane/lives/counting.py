"""Rainflow counting of one signal."""

from typing import Any, NamedTuple

import numpy as np

from critplane_kernels.counting import rainflow as kernels

from ..loading.signal import signal_array


class Cycles(NamedTuple):
    """Arrays over the counted cycles."""

    range: np.ndarray
    """From valley to peak, in the unit of the signal."""
    mean: np.ndarray
    """Halfway between the two."""
    weight: np.ndarray
    """1, or 0.5 for a half cycle."""
    start: np.ndarray
    """The index of the sample at the first reversal."""
    end: np.ndarray
    """The same at the second."""


def rainflow(signal: Any, *, repeating: bool = False) -> Cycles:
    """Count a signal into cycles as ASTM E1049 does. Plateaus and samples between reversals are passed over.

    Parameters
    ----------
    signal : array (samples,)
        In any unit.
    repeating : bool
        Whether the signal is a block whose end leads back to its start, so that all cycles close. Otherwise
        it occurs once, and what stays open counts as half cycles.

    Returns
    -------
    Cycles
        The range, mean and weight of each cycle.

    Examples
    --------
    >>> cp.life.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2], repeating=True).range
    array([4., 3., 7., 9.])
    """
    signal = signal_array(signal)
    points = np.empty(len(signal), np.intp)
    points = points[: kernels.reversals(signal, points)]
    size = len(points)
    if repeating:
        loops = np.empty((3, size), np.intp)
        count = kernels.count_repeating(signal[points], np.empty(size + 1, np.intp), loops)
        start, end = points[loops[0, :count]], points[loops[1, :count]]
        first, second = signal[start], signal[end]
        return Cycles(np.abs(first - second), (first + second) / 2, np.ones(count), start, end)
    columns = [np.empty(size, kind) for kind in (float, float, float, np.intp, np.intp)]
    count = kernels.count_once(signal, points, *columns)
    return Cycles(*(column[:count] for column in columns))
