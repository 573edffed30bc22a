"""An upper bound on Miner's sum over all planes of a node, for which no cycle is counted.

Take a repeating block of stress, and any constant stress c as its centre. On every plane, let the signal
at row t be within r(t) of the signal of c, and let m be the worst signal that c gives on any plane.

1. Each cycle has two rows of its own. Charge it to the one with the larger r. Both its ends are then
   within r of the signal of c. So its amplitude a is at most r, and its mean no worse than m + r - a.
2. While m + r is below the strength, the equivalent amplitude of (a, m + r - a) rises with a by every
   rule, and damage rises with it by every curve. So the cycle does at most the damage of (r, m).
3. Hence the block does at most the sum over all rows of the damage of (r(t), m). If m + r reaches the
   strength, a small cycle up there could be fatal, and the bound is infinite.

`splitting` gives r, and c is the mean stress. A duty cycle is a sum of such blocks: see `repeating_blocks`.
"""

from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple, Self

import numpy as np

from critplane_kernels.counting.bound import sum_over_rows
from critplane_kernels.counting.stress_life import StressLife
from critplane_kernels.lanes import LANES

from ..loading.duty_cycle import DutyCycle
from ..model import AS_MATRIX
from .miner import repeating_blocks

_ROUNDING = 1e-4  # of stress: ample for float32 sums of hundreds of channels


class _Block(NamedTuple):
    """A block of loads as `centre + rows @ mixing`. The rows are uncorrelated, and the longest come first."""

    centre: np.ndarray
    mixing: np.ndarray
    rows: np.ndarray
    longest: np.ndarray

    @classmethod
    def of(cls, loads: np.ndarray) -> Self:
        centre, spans = loads.mean(axis=0), np.ptp(loads, axis=0)
        scaled = (loads - centre) / np.where(spans > 0, spans, np.inf)
        rows, sizes, mixing = np.linalg.svd(scaled, full_matrices=False)
        is_real = sizes > 1e-13 * sizes[0]  # the rest is rounding
        lengths = np.linalg.norm(rows[:, is_real], axis=1)
        order = np.argsort(-lengths, kind="stable")
        mixing = sizes[:, None] * mixing * spans
        return cls(
            centre, mixing[is_real], _in_lanes(rows[None, order][..., is_real]), lengths[order[::LANES]]
        )


@dataclass(frozen=True)
class DamageBound:
    """Under one duty cycle. Without a load table, the steps of the stress are its rows."""

    model: StressLife
    blocks: list[tuple[float, slice, _Block | None]]

    @classmethod
    def of(cls, model: StressLife, loads: np.ndarray | None, duty: DutyCycle) -> Self:
        blocks = repeating_blocks(duty)
        return cls(
            model, [(n, rows, None if loads is None else _Block.of(loads[rows])) for n, rows in blocks]
        )

    def __call__(self, stress: np.ndarray, gains: np.ndarray) -> np.ndarray:
        bound, found = np.zeros(len(stress)), np.empty(len(stress))
        for count, steps, block in self.blocks:
            if block is None:
                centre = stress[:, steps].mean(axis=1)
                changes = stress[:, steps] - centre[:, None]
                sizes = np.abs(changes).max(axis=(1, 2), initial=1e-100, keepdims=True)
                rows, tensors = _in_lanes(changes / sizes), sizes * np.eye(6)
                longest = np.full(rows.shape[1], np.inf)
            else:
                centre, tensors = block.centre @ stress, block.mixing @ stress
                rows, longest = block.rows, block.longest
            parts = tensors @ splitting(self.model.ratio)
            squares = np.einsum("ncp,ncp->np", parts, parts)
            scales = np.sqrt(squares[:, 0]) + np.sqrt(squares[:, 1:].sum(axis=1)) + 1e-100
            parts = (parts / scales[:, None, None]).astype(np.float32)
            length, means = steps.stop - steps.start, self._worst_mean(centre)
            sum_over_rows(
                self.model, rows, length, longest, parts, scales * (1 + _ROUNDING), means, gains, found
            )
            bound += count * found
        return bound

    def _worst_mean(self, centre: np.ndarray) -> np.ndarray:
        ratio, (least, _, greatest) = self.model.ratio, np.linalg.eigvalsh(centre[:, AS_MATRIX]).T
        worst = ratio * greatest - (1 - ratio) * least
        if self.model.rule.mean_power == 2:  # compression harms as much as tension
            worst = np.maximum(worst, (1 - ratio) * greatest - ratio * least)
        return worst + _ROUNDING * np.maximum(greatest, -least)


def splitting(ratio: float) -> np.ndarray:
    """With p = stress @ this, no plane's signal exceeds |p[0]| + |p[1:]|. Uniaxial stress reaches that.

    The signal is the stress contracted with a tensor whose trace and size of deviator are the same on all
    planes. So p[0] is that trace times the mean normal stress, and the rest that size times the deviator.
    """
    trace = 2 * ratio - 1
    deviator = sqrt(ratio**2 + (1 - ratio) ** 2 - trace**2 / 3)
    parts = np.diag([0, 0, 0, sqrt(2), sqrt(2), sqrt(2)])
    parts[:3, :3] = np.array([[1, 1, 1], [1, -1, 1], [1, 0, -2]]) / np.sqrt([9, 2, 6])
    return parts * [trace, *[deviator] * 5]


def _in_lanes(rows: np.ndarray) -> np.ndarray:
    """From (tables, rows, channels) to float32 (tables, groups, channels, LANES), filled up with zeros."""
    rows = np.pad(rows, [(0, 0), (0, -rows.shape[1] % LANES), (0, 0)])
    tables, length, channels = rows.shape
    return (
        rows.reshape(tables, length // LANES, LANES, channels)
        .transpose(0, 1, 3, 2)
        .astype(np.float32, order="C")
    )
