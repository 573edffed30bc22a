"""An upper bound on Miner's sum over all planes of a node, for which no cycle is counted.

Take a repeating block of stress, and any constant stress c as its centre. On every plane, let the signal
at row t be within r(t) of the signal of c, and let m be the worst signal that c gives on any plane.

1. Each cycle has two rows of its own. Charge it to the one with the larger r. Both its ends are then
   within r of the signal of c. So its amplitude a is at most r, and its mean no worse than m + r - a.
2. While m + r is below the strength, the equivalent amplitude of (a, m + r - a) rises with a by every
   rule, and damage rises with it by every curve. So the cycle does at most the damage of (r, m).
3. Hence the block does at most the sum over all rows of the damage of (r(t), m). If m + r reaches the
   strength, a small cycle up there could be fatal, and the bound is infinite.

A duty cycle is a weighted sum of such blocks, as `DutyCycle` lays it out: see `repeating_blocks`.
"""

from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple, Self

import numpy as np

from ..loading.duty_cycle import DutyCycle
from .miner import MinerSum, repeating_blocks
from .own_axes import MATRIX

_ROUNDING = 1e-6  # of stress. It also covers the error of the tabulated powers.
_RESOLVED_SHARES = (0, 1 / 32, 1 / 8, 1)  # of the rows, whose r is worked out at each stage
_CLASS_WIDTH = 1.4  # the ratio of the ranks at which two classes of the other rows start
_AT_ONCE = 1 << 13  # nodes times rows, so that the work stays in the cache

# The mean normal stress, and five parts of the deviator whose squares add up to its own.
_PARTS = np.zeros((6, 6))
_PARTS[:3, :3] = np.array([[1, 1, 1], [1, -1, 0], [1, 1, -2]]) / np.sqrt([[9], [2], [6]])
_PARTS[3:, 3:] = sqrt(2) * np.eye(3)


class _RankedRows(NamedTuple):
    """A block of loads as `centre + rows.T @ mixing`, with uncorrelated `rows` and the longest first."""

    centre: np.ndarray
    mixing: np.ndarray
    rows: np.ndarray
    lengths: np.ndarray

    @classmethod
    def of(cls, loads: np.ndarray) -> Self:
        centre, spans = loads.mean(axis=0), np.ptp(loads, axis=0)
        scaled = (loads - centre) / np.where(spans > 0, spans, np.inf)
        rows, sizes, mixing = np.linalg.svd(scaled, full_matrices=False)
        rows = rows[:, sizes > 1e-13 * sizes[0]]  # the rest is rounding
        lengths = np.linalg.norm(rows, axis=1)
        order = np.argsort(-lengths, kind="stable")
        mixing = (sizes[:, None] * mixing * spans)[: rows.shape[1]]
        return cls(centre, mixing, np.ascontiguousarray(rows[order].T), lengths[order])


@dataclass(frozen=True)
class DamageBound:
    """Under one duty cycle, for the signal of `resolved` with this ratio."""

    summed: MinerSum
    ratio: float
    blocks: list[tuple[float, slice]]
    ranked: list[_RankedRows] | None

    @classmethod
    def of(cls, summed: MinerSum, ratio: float, loads: np.ndarray | None, duty: DutyCycle) -> Self:
        blocks = repeating_blocks(duty)
        ranked = None if loads is None else [_RankedRows.of(loads[rows]) for _, rows in blocks]
        return cls(summed, ratio, blocks, ranked)

    def __call__(self, stress: np.ndarray, floor: float) -> np.ndarray:
        """A node's bound is tightened stage by stage, until it is below `floor` or has little to gain."""
        bound, nodes = np.zeros(len(stress)), np.arange(len(stress))
        if self.ranked is None:
            for count, rows in self.blocks:
                centre = stress[:, rows].mean(axis=1)
                parts = _PARTS @ (stress[:, rows] - centre[:, None]).transpose(0, 2, 1)
                bound += count * self._damages(self._reach(parts), self._worst_mean(centre)).sum(axis=1)
            return bound
        means = [self._worst_mean(block.centre @ stress) for block in self.ranked]
        for share in _RESOLVED_SHARES:
            sums = np.zeros((2, len(nodes)))
            for (count, _), block, mean in zip(self.blocks, self.ranked, means, strict=True):
                sums += count * self._sums(block, stress[nodes], mean[nodes], int(share * len(block.lengths)))
            resolved, rest = sums
            bound[nodes] = resolved + rest
            nodes = nodes[(bound[nodes] > floor) & (rest > resolved / 2)]
            if not len(nodes):
                break
        return bound

    def _sums(self, block: _RankedRows, stress: np.ndarray, means: np.ndarray, first: int) -> np.ndarray:
        """(2, nodes): the bound on the `first` rows, and that on the rest from their lengths alone."""
        parts, sums = _PARTS @ (block.mixing @ stress).transpose(0, 2, 1), np.zeros((2, len(stress)))
        at_once = 1 + _AT_ONCE // (first + 1)
        for start in range(0, len(stress), at_once):
            some = slice(start, start + at_once)
            sums[0, some] = self._damages(self._reach(parts[some] @ block.rows[:, :first]), means[some]).sum(axis=1)

        # No row of length 1 gives a larger deviator than the greatest singular value. That is at most the
        # eighth root of the sum of their eighth powers, which is quicker to find.
        size = np.abs(parts).max(axis=(1, 2), initial=1e-200)
        deviators = parts[:, 1:] / size[:, None, None]
        squares = deviators @ deviators.transpose(0, 2, 1)
        largest = np.zeros((len(stress), 2, 1))
        largest[:, 0, 0] = np.linalg.norm(parts[:, 0], axis=1)
        largest[:, 1, 0] = size * ((squares @ squares) ** 2).sum(axis=(1, 2)) ** (1 / 8)
        starts = [first]
        while starts[-1] < len(block.lengths):
            starts.append(min(int(starts[-1] * _CLASS_WIDTH) + 1, len(block.lengths)))
        damages = self._damages(self._reach(largest) * block.lengths[starts[:-1]], means)
        sums[1] = (damages * np.diff(starts)).sum(axis=1)
        return sums

    def _reach(self, parts: np.ndarray) -> np.ndarray:
        """r, from `_PARTS` shaped (nodes, parts, rows). It is exact for uniaxial normal stress.

        The signal is the stress contracted with a tensor, whose trace and deviator are the same on all planes.
        """
        trace = 2 * self.ratio - 1
        deviator = sqrt(self.ratio**2 + (1 - self.ratio) ** 2 - trace**2 / 3)
        sizes = np.sqrt(np.einsum("npr,npr->nr", parts[:, 1:], parts[:, 1:]))
        return (1 + _ROUNDING) * (trace * np.abs(parts[:, 0]) + deviator * sizes)

    def _worst_mean(self, centre: np.ndarray) -> np.ndarray:
        least, _, greatest = np.linalg.eigvalsh(centre[:, MATRIX]).T
        worst = self.ratio * greatest - (1 - self.ratio) * least
        if self.summed.rule.mean_power == 2:  # compression harms as much as tension
            worst = np.maximum(worst, (1 - self.ratio) * greatest - self.ratio * least)
        return worst + _ROUNDING * np.maximum(greatest, -least)

    def _damages(self, reaches: np.ndarray, means: np.ndarray) -> np.ndarray:
        """Of (r, m), for `reaches` shaped (nodes, rows) and each node's worst mean."""
        damages = self.summed.of_cycles(reaches, means[:, None])[1]
        damages[(reaches + means[:, None]) * self.summed.rule.inverse_strength >= 1] = np.inf
        return damages
