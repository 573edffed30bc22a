"""How a kernel is called on a block of nodes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from critplane_kernels import status

from ...model import Histories
from ...result import Flag

_FLAGS = {
    status.NOT_FINITE: Flag.INVALID_STRESS,
    status.UNSETTLED: Flag.SEARCH_UNSETTLED,
    status.ILL_DEFINED: Flag.PLANE_ILL_DEFINED,
    status.MISSES_AMPLITUDE: Flag.PLANE_MISSES_AMPLITUDE,
}
_FLAGS_BY_STATUS = np.array(
    [sum(flag for bit, flag in _FLAGS.items() if bits & bit) for bits in range(256)], np.uint16
)


def call(
    kernel: Callable[..., None], histories: Histories, columns: int, *arguments: Any
) -> tuple[np.ndarray, np.ndarray]:
    """What the kernel finds, shaped (columns, nodes) and NaN for invalid stress, and the flags."""
    found, bits = np.full((len(histories), columns), np.nan), np.empty(len(histories), np.uint8)
    kernel(histories.stress, histories.loads, *arguments, found, bits)
    return found.T, _FLAGS_BY_STATUS[bits]


def per_node(value: Any, histories: Histories) -> np.ndarray:
    return np.full(len(histories), value, np.float64)


def shared(histories: Histories, key: Any, compute: Callable[[], Any]) -> Any:
    """What `compute` returns, computed once for all the criteria of a run."""
    if key not in histories.measured:
        histories.measured[key] = compute()
    return histories.measured[key]
