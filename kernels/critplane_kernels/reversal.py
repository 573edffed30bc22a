"""How far a history is from one plane stress that is fully reversed."""

import math

import numpy as np

from .compiling import kernel
from .history import expand, history_length, measure
from .status import NOT_FINITE
from .tensors import contract, plus, principal_values, tensor_at


@kernel
def departures(stress: np.ndarray, loads: np.ndarray, found: np.ndarray, status: np.ndarray) -> None:
    """Fill `found` with the parts that are out of phase, mean and triaxial, as shares of the peak."""
    room = np.empty((history_length(stress, loads), 6))
    for node in range(len(stress)):
        history = expand(stress[node], loads, room)
        if not measure(history).finite:
            status[node] = NOT_FINITE
            continue
        peak, square = tensor_at(history, 0), 1e-300
        for step in range(len(history)):
            tensor = tensor_at(history, step)
            if contract(tensor, tensor) > square:
                peak, square = tensor, contract(tensor, tensor)
        stray, lowest = 0.0, 1.0
        for step in range(len(history)):
            tensor = tensor_at(history, step)
            along = contract(tensor, peak) / square
            across = plus(tensor, -along, peak)
            stray, lowest = max(stray, contract(across, across) / square), min(lowest, along)
        first, second, third = principal_values(peak)
        found[node, 0] = math.sqrt(stray)
        found[node, 1] = (1 + lowest) / 2 if square > 1e-300 else 0.0
        found[node, 2] = min(abs(first), abs(second), abs(third)) / math.sqrt(square)
        status[node] = 0
