"""Cycle spectra that all nodes share, which lead the search near its peaks at a fraction of a count's cost.

A plane's signal is a mix of the load channels, and which instants pair into cycles depends on the mix
alone. So the cycles of one mix, kept as vectors of load, serve nearby mixes at any node. They only
guide: the damage that is reported is always counted in full.
"""

from typing import Self

import numpy as np

from critplane_kernels.counting import rainflow
from critplane_kernels.counting.signals import Signals
from critplane_kernels.counting.spectra import EDGE, estimate, find_cells
from critplane_kernels.counting.stress_life import StressLife

from ..loading.duty_cycle import DutyCycle

_FEWEST_STEPS = 400  # a shorter history is as quickly counted
_MOST_CLASSES = 96
_CLASS_WIDTH, _AMPLITUDE_CLASSES, _MEAN_CLASSES = 0.04, 256, 8  # the width is in the logarithm of amplitude
_LEAST_SLOPE = 4  # ranks the classes that are kept. A flat one spares small cycles that a mean may raise.


class Spectra:
    """Each cell is counted when it is first needed. Threads may do so twice, with the same outcome."""

    def __init__(
        self, loads: np.ndarray, mixing: np.ndarray, independent: np.ndarray, duty: DutyCycle
    ) -> None:
        copies = min(len(duty.weights), 2)
        passes = [np.arange(*duty.bounds[index // copies :][:2]) for index in range(len(duty.weights))]
        steps = np.concatenate(passes)
        self._loads, self._independent = loads[steps], np.ascontiguousarray(independent[steps].T)
        self._counts = np.repeat(duty.weights, list(map(len, passes)))
        self._mixing = mixing
        self._classes = np.zeros((6 * EDGE**2, 1 + 2 * loads.shape[1], _MOST_CLASSES))
        self._sizes = np.full(len(self._classes), -1)

    @classmethod
    def of(cls, loads: np.ndarray, duty: DutyCycle) -> Self | None:
        """None unless the history is long, and has one to three independent channels in up to six cases."""
        if len(loads) < _FEWEST_STEPS or loads.shape[1] > 6:
            return None
        loads = np.pad(loads, [(0, 0), (0, -loads.shape[1] % 3)])
        spans = np.ptp(loads, axis=0)
        scaled = (loads - loads.mean(axis=0)) / np.where(spans > 0, spans, np.inf)
        independent, sizes, rows = np.linalg.svd(scaled, full_matrices=False)
        if not 0 < np.count_nonzero(is_real := sizes > 1e-9 * sizes[0]) <= 3:
            return None
        return cls(
            loads, ((sizes * is_real)[:, None] * rows * spans)[:3], (independent * is_real)[:, :3], duty
        )

    def __call__(
        self, model: StressLife, signals: Signals, planes: np.ndarray, nodes: np.ndarray, found: np.ndarray
    ) -> None:
        factors, cells = np.empty((len(planes), self._loads.shape[1])), np.empty(len(planes), np.intp)
        find_cells(model, signals.tensors, self._mixing, planes, nodes, factors, cells)
        for cell in set(cells[self._sizes[cells] < 0].tolist()):
            self._count(cell)
        estimate(model, self._classes, self._sizes, factors, cells, found)

    def _count(self, cell: int) -> None:
        face, *places = np.unravel_index(cell, (6, EDGE, EDGE))
        centre = np.roll([1 - 2 * (face % 2), *((place + 0.5) * 2 / EDGE - 1 for place in places)], face // 2)
        signal = np.einsum("c,cs", centre, self._independent)
        points = np.empty(len(signal), np.intp)
        points = points[: rainflow.reversals(signal, points)]
        loops = np.empty((3, len(points)), np.intp)
        found = rainflow.count_repeating(signal[points], np.empty(len(points) + 1, np.intp), loops)
        one, other, closer = points[loops[:, :found]]
        top, bottom = np.where(signal[one] > signal[other], [one, other], [other, one])
        ranges, counts, span = signal[top] - signal[bottom], self._counts[closer], np.ptp(signal)

        by_range = np.minimum(np.log(span / ranges) / _CLASS_WIDTH, _AMPLITUDE_CLASSES).astype(int)
        by_mean = ((signal[top] + signal[bottom] - 2 * signal.min()) / (2 * span) * _MEAN_CLASSES).astype(int)
        keys = by_range * (_MEAN_CLASSES + 1) + by_mean
        worth = np.bincount(keys, counts * (ranges / span) ** _LEAST_SLOPE)
        kept = np.argsort(-worth, kind="stable")[: min(np.count_nonzero(worth), _MOST_CLASSES)]
        high, low, totals = self._loads[top].T, self._loads[bottom].T, np.bincount(keys, counts)[kept]
        averages = [
            np.bincount(keys, counts * row)[kept] / (2 * totals) for row in (*(high - low), *(high + low))
        ]
        self._classes[cell, :, : len(kept)] = [totals, *averages]
        self._sizes[cell] = len(kept)
