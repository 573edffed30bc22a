"""Unit load cases, scaled and summed by a load table."""

from typing import Any

import numpy as np

from ..errors import InputError
from .stress import real_array, stress_array


class Superposition:
    """The history `loads @ unit_stress` at every node, which is never built as an array.

    Parameters
    ----------
    unit_stress : array (nodes, cases, 6)
        The stress in MPa under one unit of each load.
    loads : array (steps, cases)
        The size of each load at each instant.

    Examples
    --------
    >>> cp.Superposition(np.ones((1000, 2, 6)), [[1, 0], [0, 1], [-1, 0], [0, -1]]).shape
    (1000, 4, 6)
    """

    def __init__(self, unit_stress: Any, loads: Any) -> None:
        self.unit_stress = stress_array(unit_stress, "unit_stress", "cases")
        self.loads = np.array(real_array(loads, "loads"), dtype=np.float64, order="C")
        cases = self.unit_stress.shape[1]
        if self.loads.ndim == 1 and cases == 1:
            self.loads = self.loads.reshape(-1, 1)
        if self.loads.ndim != 2 or self.loads.shape[1] != cases or not len(self.loads):
            raise InputError(
                f"loads is shaped {self.loads.shape}, but must be (steps, {cases}): "
                "one row per instant, and one column per unit load case."
            )
        if not np.isfinite(self.loads).all():
            row, column = np.argwhere(~np.isfinite(self.loads))[0]
            raise InputError(f"loads[{row}, {column}] is {self.loads[row, column]}. Give finite numbers.")

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.unit_stress.shape[0], len(self.loads), 6

    def __repr__(self) -> str:
        return f"<Superposition: {self.shape[0]} nodes, {self.loads.shape[1]} cases, {self.shape[1]} steps>"
