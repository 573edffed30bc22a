"""One channel of stress or strain."""

from typing import Any

import numpy as np

from ..errors import InputError
from .stress import real_array

_GREATEST_STRAIN = 0.1

AS_TENSOR_STRAIN = {"tensor": np.ones(6), "engineering": np.repeat([1, 0.5], 3)}
"""The factors on the six components, by the kind of shear strain."""


def finite_array(values: Any, name: str) -> np.ndarray:
    """`values` in float64, of any shape."""
    array = np.asarray(real_array(values, name), np.float64)
    if not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(array))[0]
        index = f"[{', '.join(map(str, place))}]" if array.ndim else ""
        raise InputError(f"{name}{index} is {array[tuple(place)]}. Fill the gap, or cut it out.")
    return array


def signal_array(values: Any, name: str = "signal") -> np.ndarray:
    """(samples,) as the kernels take it."""
    array = finite_array(values, name)
    if array.ndim != 1 or not len(array):
        raise InputError(f"{name} is shaped {array.shape}, but must be (samples,), with one sample or more.")
    return np.require(array, requirements=["C", "A", "W", "E"])


def require_plain_strain(strain: np.ndarray) -> None:
    """Refuse per cent, microstrain and stress, which would all pass for enormous strains."""
    greatest = np.max(np.abs(strain), initial=0, where=np.isfinite(strain))
    if greatest >= _GREATEST_STRAIN:
        raise InputError(
            f"the strain reaches {greatest:.4g}, which no cast iron bears. "
            "Give it as a plain ratio, such as 0.003, and not in per cent or microstrain."
        )
