"""The greatest stresses of each node's history."""

import numpy as np

from critplane_kernels.lanes import LANES
from critplane_kernels.peaks import peak_stresses


class PeakFinder:
    """Under one load table, which is empty if the stress holds the steps themselves."""

    def __init__(self, loads: np.ndarray) -> None:
        self._sizes = np.abs(loads).max(axis=0, initial=1e-300)
        self._scaled = np.ascontiguousarray(loads / self._sizes)
        rows = np.concatenate([self._scaled, self._scaled[-1:].repeat(-len(loads) % LANES, axis=0)])
        batches = rows.reshape(len(rows) // LANES, LANES, len(self._sizes)).transpose(0, 2, 1)
        self._batches = np.ascontiguousarray(batches, np.float32)

    def __call__(self, stress: np.ndarray) -> np.ndarray:
        """(2, nodes): the first principal stress and von Mises stress, each to about 1e-4."""
        found = np.empty((len(stress), 2))
        tensors = stress * self._sizes[:, None] if len(self._scaled) else np.ascontiguousarray(stress)
        peak_stresses(tensors, self._scaled, self._batches, found)
        return found.T
