"""An upper bound on the damage by a criterion over all planes of a node, for which no cycle is counted.

A block of n rows has at most n / 2 cycles. None has a greater shear amplitude than the block's √J2 about any
centre, a greater normal amplitude than its principal stresses about that centre, or a greater peak than its
first principal stress. A duty cycle is a sum of such blocks: see `repeating_blocks`.
"""

import numpy as np

from critplane_kernels.counting.criterion_life import DAMAGES, CriterionLife

from ..criteria.measures.peaks import PeakFinder
from ..loading.duty_cycle import DutyCycle
from ..loading.envelope import envelope
from .miner import repeating_blocks

_ROUNDING = 1e-3  # of the greatest stress


class EnvelopeBound:
    def __init__(self, model: CriterionLife, loads: np.ndarray | None, duty: DutyCycle) -> None:
        self._model, self._has_steps, self._blocks = model, loads is None, []
        for count, rows in repeating_blocks(duty):
            corners = np.empty((0, 0)) if loads is None else envelope(loads[rows], 0)
            centre = 0 if loads is None else loads[rows].mean(axis=0)
            cycles = count * ((rows.stop - rows.start) // 2)
            self._blocks.append((cycles, PeakFinder(corners), PeakFinder(corners - centre)))

    def __call__(self, stress: np.ndarray, gains: np.ndarray) -> np.ndarray:
        stress, bound = stress * gains[:, None, None], np.zeros(len(stress))
        changes = stress - stress.mean(axis=1, keepdims=True) if self._has_steps else stress
        for cycles, peaks, reaches in self._blocks:
            (peak, greatest), (upward, mises), downward = (
                peaks(stress),
                reaches(changes),
                reaches(-changes)[0],
            )
            peak = np.maximum(peak, 0) + _ROUNDING * (greatest + np.abs(peak))
            shear, normal = (1 + _ROUNDING) * np.array([mises / 3**0.5, np.maximum(upward, downward)])
            terms = [shear**2, normal * peak] if self._model.is_quadratic else [shear, peak]
            fails = self._model.weights @ terms >= 1
            just_before = np.append(np.inf, DAMAGES)[fails.argmax(axis=0)]
            bound += cycles * np.where(fails.any(axis=0), just_before, 0)
        return bound
