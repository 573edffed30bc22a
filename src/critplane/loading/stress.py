"""Checks on the arrays that a caller hands in."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..model import StressArray


def real_array(values: Any, name: str) -> Any:
    """`values` as it is if it slices like an array and may be on disk, otherwise as a NumPy array."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(np.result_type(values, float)), np.nan)
    elif not (hasattr(values, "shape") and hasattr(values, "__getitem__")):
        try:
            values = np.asarray(values)
        except ValueError:
            raise InputError(f"{name} has rows of different lengths. Give a regular array.") from None
    kind = getattr(getattr(values, "dtype", None), "kind", "f")
    if kind not in "fiu":
        raise InputError(f"{name} must hold real numbers, but its type is {values.dtype}.")
    return values


def stress_array(stress: Any, name: str = "stress", middle: str = "steps") -> StressArray:
    stress = real_array(stress, name)
    shape = tuple(stress.shape)
    if len(shape) != 3 or shape[2] != 6 or shape[1] == 0:
        hint = f" For one node, pass {name}[None]." if len(shape) == 2 and shape[1] == 6 else ""
        raise InputError(
            f"{name} is shaped {shape}, but must be (nodes, {middle}, 6), with components "
            f"xx, yy, zz, xy, yz, xz.{hint}"
        )
    return stress
