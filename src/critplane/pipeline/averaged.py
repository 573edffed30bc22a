"""Applying a critical-distance operator: to the stress before assessment, and to the results after."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..model import StressArray
from ..result import Flag, Result, arrays_of
from .chunks import CHUNK_TENSORS

if TYPE_CHECKING:
    from ..notch.averaging import Averaging


@dataclass(frozen=True)
class AveragedStress:
    """Stress that is averaged along each node's path as it is read. It slices by node only."""

    stress: StressArray
    averaging: "Averaging"

    @property
    def shape(self) -> tuple[int, ...]:
        return self.stress.shape

    def __getitem__(self, nodes: slice) -> np.ndarray:
        own = np.asarray(self.stress[nodes])
        weights = self.averaging.weights[nodes].tocsc()
        needed = np.flatnonzero(np.diff(weights.indptr))
        averaged = np.zeros((len(own), own.shape[1] * 6))
        # The paths of one chunk can touch many times as many nodes, so those come in chunks too.
        at_once = max(1, CHUNK_TENSORS // self.shape[1])
        for start in range(0, len(needed), at_once):
            columns = needed[start : start + at_once]
            values = np.asarray(self.stress[columns]).reshape(len(columns), -1)
            with np.errstate(invalid="ignore"):
                averaged += weights[:, columns] @ values
        averaged[~np.isfinite(own).all(axis=(1, 2))] = np.nan
        return averaged.reshape(own.shape)


def spread_beneath_surface(result: Result, averaging: "Averaging") -> Result:
    """Flag the paths that left the body, and give shallow nodes their surface node's result."""
    flags = result.flags | averaging.leaves_body * np.uint16(Flag.PATH_LEAVES_BODY)
    invalid = (flags & Flag.INVALID_STRESS) != 0
    source = np.where(invalid, np.arange(len(flags)), averaging.source)
    arrays = {**arrays_of(result), "flags": flags}
    return replace(result, source=source, **{name: values[source] for name, values in arrays.items()})
