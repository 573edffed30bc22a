"""Each node's history in axes of its own, so that the grid of planes turns with the part."""

import numpy as np

from critplane_kernels.counting.signals import Signals, new_signals

from ..loading.duty_cycle import DutyCycle
from ..model import AS_MATRIX, TWICE_SHEAR

_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
_SAMPLED_STEPS = 256


def as_channels(loads: np.ndarray) -> np.ndarray:
    """A load table as `Signals` holds it."""
    return np.ascontiguousarray(np.pad(loads, [(0, 0), (0, -loads.shape[1] % 3)]).T)


def own_axes(stress: np.ndarray, channels: np.ndarray | None) -> np.ndarray:
    """The axes as columns, shaped (nodes, 3, 3).

    They are the principal axes of a large change, so the grid meets a proportional load's peak.
    Without `channels`, `stress` is by step.
    """
    if channels is None:
        changes = (stress[:, :: 1 + stress.shape[1] // _SAMPLED_STEPS] - stress[:, :1]).transpose(0, 2, 1)
    else:
        sampled = channels[:, :: 1 + channels.shape[1] // _SAMPLED_STEPS] - channels[:, :1]
        changes = stress.transpose(0, 2, 1) @ sampled[: stress.shape[1]]
    sizes = np.einsum("c,ncs,ncs->ns", TWICE_SHEAR, changes, changes)
    is_largest = sizes >= (1 - 1e-9) * sizes.max(axis=1, keepdims=True)  # rounding breaks no tie
    _, axes = np.linalg.eigh(changes[np.arange(len(stress)), :, is_largest.argmax(axis=1)][:, AS_MATRIX])
    return axes


def signals_in(
    axes: np.ndarray, stress: np.ndarray, channels: np.ndarray | None, duty: DutyCycle, by_node: np.ndarray
) -> Signals:
    nodes, bounds = len(stress), np.tile(duty.bounds, (len(stress), 1))
    if channels is None:
        channels, tensors = np.ascontiguousarray(stress.reshape(-1, 6).T), np.tile(np.eye(6), (nodes, 1, 1))
        bounds += duty.bounds[-1] * np.arange(nodes)[:, None]
    else:
        tensors = np.pad(stress, [(0, 0), (0, len(channels) - stress.shape[1]), (0, 0)])
    turned = axes.transpose(0, 2, 1)[:, None] @ tensors[:, :, AS_MATRIX] @ axes[:, None]
    return new_signals(
        channels, np.ascontiguousarray(turned[:, :, _ROWS, _COLUMNS]), bounds, duty.weights, by_node
    )


def normals_in_model(own: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """(nodes, 3), each with its largest component positive."""
    normals = (axes * own[:, None]).sum(axis=2)
    return normals * np.copysign(1, normals.max(axis=1) + normals.min(axis=1))[:, None] + 0.0
