"""Each node's history in axes of its own, so that the grid of planes turns with the part."""

import numpy as np

from critplane_kernels.counting.signals import Signals, new_signals

from ..loading.duty_cycle import DutyCycle

_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
_TWICE_SHEAR = np.array([1.0, 1, 1, 2, 2, 2])
_SAMPLED_STEPS = 256


def in_own_axes(stress: np.ndarray, loads: np.ndarray, duty: DutyCycle) -> tuple[Signals, np.ndarray]:
    """The signals, and the axes as columns, shaped (nodes, 3, 3).

    They are the principal axes of a large change in stress, so the grid meets a proportional load's peak.
    """
    cases = loads.shape[1]
    if 0 < cases <= 6:
        width = 3 if cases <= 3 else 6
        channels, tensors = np.zeros((1, width, len(loads))), np.zeros((len(stress), width, 6))
        channels[0, :cases], tensors[:, :cases] = loads.T, stress
    else:
        channels = np.ascontiguousarray((loads @ stress if cases else stress).transpose(0, 2, 1))
        tensors = np.broadcast_to(np.eye(6), (len(stress), 6, 6))
    sampled = channels[:, :, :: 1 + channels.shape[2] // _SAMPLED_STEPS]
    changes = (sampled - sampled[:, :, :1]).transpose(0, 2, 1) @ tensors
    sizes = changes**2 @ _TWICE_SHEAR
    largest = (sizes >= (1 - 1e-9) * sizes.max(axis=1, keepdims=True)).argmax(
        axis=1
    )  # rounding breaks no tie
    _, axes = np.linalg.eigh(changes[np.arange(len(stress)), largest][:, _MATRIX])
    turned = axes.transpose(0, 2, 1)[:, None] @ tensors[:, :, _MATRIX] @ axes[:, None]
    return new_signals(
        channels, np.ascontiguousarray(turned[:, :, _ROWS, _COLUMNS]), duty.bounds, duty.weights
    ), axes


def normals_in_model(own: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """(nodes, 3), each with its largest component positive."""
    normals = (axes * own[:, None]).sum(axis=2)
    return normals * np.copysign(1, normals.max(axis=1) + normals.min(axis=1))[:, None] + 0.0
