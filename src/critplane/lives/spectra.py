"""Cycle spectra that all nodes share, which lead the search near its peaks at a fraction of a count's cost.

A plane's signal is a mix of the load channels, and which instants pair into cycles depends on the mix
alone. So the cycles of one mix, kept as vectors of load, serve nearby mixes at any node. They only
guide: the damage that is reported is always counted in full.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from critplane_kernels.counting import rainflow
from critplane_kernels.counting.signals import GAIN, Signals
from critplane_kernels.counting.spectra import EDGE, estimate, find_cells
from critplane_kernels.counting.stress_life import StressLife

from ..loading.duty_cycle import DutyCycle
from .miner import repeating_blocks

_FEWEST_STEPS = 400  # a shorter history is as quickly counted
_MOST_TABLES = 40  # each takes up to 15 MB
_MOST_CLASSES = 96
_CLASS_WIDTH, _AMPLITUDE_CLASSES, _MEAN_CLASSES = 0.04, 256, 8  # the width is in the logarithm of amplitude
_LEAST_SLOPE = 4  # ranks the classes that are kept. A flat one spares small cycles that a mean may raise.


@dataclass(frozen=True)
class Spectra:
    """Of a duty cycle: all its events once through, and then each event's further repeats."""

    parts: list[tuple[float, "_Spectrum"]]

    @classmethod
    def of(cls, loads: np.ndarray, duty: DutyCycle) -> Self | None:
        """None unless the history is long, and has one to three independent channels in up to six cases."""
        if len(loads) < _FEWEST_STEPS or loads.shape[1] > 6 or len(duty.repeats) >= _MOST_TABLES:
            return None
        loads = np.pad(loads, [(0, 0), (0, -loads.shape[1] % 3)])
        blocks = [(count, loads[rows]) for count, rows in repeating_blocks(duty)]
        parts = [(count, _Spectrum(rows)) for count, rows in blocks if np.ptp(rows, axis=0).any()]
        return cls(parts) if parts and all(part.rank <= 3 for _, part in parts) else None

    def __call__(
        self, model: StressLife, signals: Signals, planes: np.ndarray, nodes: np.ndarray, found: np.ndarray
    ) -> None:
        for count, part in self.parts:
            part.add(count, model, signals, planes, nodes, found)


class _Spectrum:
    """Of one repeating block. A cell is counted when it is first needed: by two threads, to the same end."""

    def __init__(self, loads: np.ndarray) -> None:
        # In uncorrelated channels of equal size, the cycles change evenly from cell to cell.
        spans = np.ptp(loads, axis=0)
        scaled = (loads - loads.mean(axis=0)) / np.where(spans > 0, spans, np.inf)
        independent, sizes, rows = np.linalg.svd(np.pad(scaled, [(0, 1), (0, 0)]), full_matrices=False)
        is_real = sizes > 1e-9 * sizes[0]
        self.rank = np.count_nonzero(is_real)
        self._loads, self._independent = loads, np.ascontiguousarray((independent * is_real)[:-1, :3].T)
        self._mixing = ((sizes * is_real)[:, None] * rows * spans)[:3]
        shape = 6 * EDGE**2, 1 + 2 * loads.shape[1], min(_MOST_CLASSES, len(loads))
        self._classes, self._sizes = np.zeros(shape), np.full(shape[0], -1)

    def add(
        self, count: float, model: StressLife, signals: Signals, planes: np.ndarray, nodes: np.ndarray,
        found: np.ndarray,
    ) -> None:  # fmt: skip
        factors, cells = np.empty((len(planes), self._loads.shape[1])), np.empty(len(planes), np.intp)
        find_cells(model, signals.tensors, self._mixing, planes, nodes, factors, cells)
        for cell in set(cells[self._sizes[cells] < 0].tolist()):
            self._count(cell)
        estimate(
            model,
            self._classes,
            self._sizes,
            factors,
            cells,
            signals.by_node[GAIN, nodes],
            float(count),
            found,
        )

    def _count(self, cell: int) -> None:
        face, *places = np.unravel_index(cell, (6, EDGE, EDGE))
        centre = np.roll([1 - 2 * (face % 2), *((place + 0.5) * 2 / EDGE - 1 for place in places)], face // 2)
        signal = np.einsum("c,cs", centre, self._independent)
        points = np.empty(len(signal), np.intp)
        points = points[: rainflow.reversals(signal, points)]
        loops = np.empty((3, len(points)), np.intp)
        found = rainflow.count_repeating(signal[points], np.empty(len(points) + 1, np.intp), loops)
        one, other, _ = points[loops[:, :found]]
        top, bottom = np.where(signal[one] > signal[other], [one, other], [other, one])
        ranges, span = signal[top] - signal[bottom], np.ptp(signal)

        by_range = np.minimum(np.log(span / ranges) / _CLASS_WIDTH, _AMPLITUDE_CLASSES).astype(int)
        by_mean = ((signal[top] + signal[bottom] - 2 * signal.min()) / (2 * span) * _MEAN_CLASSES).astype(int)
        keys = by_range * (_MEAN_CLASSES + 1) + by_mean
        worth = np.bincount(keys, (ranges / span) ** _LEAST_SLOPE)
        kept = np.argsort(-worth, kind="stable")[: min(np.count_nonzero(worth), _MOST_CLASSES)]
        high, low, totals = self._loads[top].T, self._loads[bottom].T, np.bincount(keys)[kept]
        averages = [np.bincount(keys, row)[kept] / (2 * totals) for row in (*(high - low), *(high + low))]
        self._classes[cell, :, : len(kept)] = [totals, *averages]
        self._sizes[cell] = len(kept)
