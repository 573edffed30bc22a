"""Applying a critical-distance operator: to the stress before assessment, and to the results after."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..model import StressArray
from ..notch.antiplane import antiplane_part
from .loading import CHUNK_TENSORS, Loading

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from ..notch.averaging import Averaging, Torsion


@dataclass(frozen=True)
class AveragedStress:
    """Stress that is averaged along each node's path as it is read. It slices by node only."""

    stress: StressArray
    weights: "csr_array"
    torsion: "Torsion | None"
    in_torsion: np.ndarray
    """(steps,) bool if the steps have modes, and otherwise empty."""

    @property
    def shape(self) -> tuple[int, ...]:
        return self.stress.shape

    def __getitem__(self, nodes: slice | np.ndarray) -> np.ndarray:
        own, torsion = np.asarray(self.stress[nodes]), self.torsion
        with np.errstate(invalid="ignore"):
            averaged = self._weighted(self.weights[nodes])
            if torsion is not None:
                rows = torsion.difference[nodes]
                changed = np.flatnonzero(np.diff(rows.indptr))
                change = self._weighted(rows[changed])
                if torsion.roots is not None:
                    averaged[changed] += antiplane_part(change, torsion.roots[nodes][changed])
                else:
                    averaged[changed] += np.where(self.in_torsion[:, None], change, 0)
        averaged[~np.isfinite(own).all(axis=(1, 2))] = np.nan
        return averaged

    def _weighted(self, rows: "csr_array") -> np.ndarray:
        weights = rows.tocsc()
        needed = np.flatnonzero(np.diff(weights.indptr))
        total = np.zeros((rows.shape[0], self.shape[1] * 6))
        # The paths of one chunk can touch many times as many nodes, so those come in chunks too.
        at_once = max(1, CHUNK_TENSORS // self.shape[1])
        for start in range(0, len(needed), at_once):
            columns = needed[start : start + at_once]
            total += weights[:, columns] @ np.asarray(self.stress[columns]).reshape(len(columns), -1)
        return total.reshape(len(total), self.shape[1], 6)


@dataclass(frozen=True)
class Averaged:
    """One material's averaging."""

    averaging: "Averaging"
    spans: dict[str, float]
    """The lengths of the paths, by names such as "2 L". That for torsion is the second, if there is one."""
    modes: tuple[str, ...] = ()
    """Of each load case, and then of the static case."""

    def loading(self, raw: Loading) -> Loading:
        in_torsion, cases = np.array([mode == "torsion" for mode in self.modes], bool), raw.stress.shape[1]
        operator = self.averaging.weights, self.averaging.torsion
        static = None if raw.static is None else AveragedStress(raw.static, *operator, in_torsion[cases:])
        return replace(raw, stress=AveragedStress(raw.stress, *operator, in_torsion[:cases]), static=static)

    def spans_at(self, side: int) -> dict[str, float]:
        """Of the paths that start there."""
        if self.averaging.weights[side, side] == 1:
            return {}
        torsion = self.averaging.torsion
        if torsion and torsion.difference[[side]].count_nonzero():
            return self.spans
        return dict(list(self.spans.items())[:1])
