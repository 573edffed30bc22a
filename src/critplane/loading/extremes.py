"""The greatest cycle of each history, however long it rests at one value and wherever it starts."""

import numpy as np

from ..model import TWICE_SHEAR


def means_and_amplitudes(histories: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(nodes, 6) twice, from histories shaped (nodes, steps, 6)."""
    one = _farthest(histories, histories.mean(axis=1))
    other = _farthest(histories, one)
    return (one + other) / 2, (one - other) / 2


def amplitudes(histories: np.ndarray) -> np.ndarray:
    """(nodes,) in the norm sqrt(a : a). Under uniaxial stress it is that stress's amplitude."""
    return np.sqrt(means_and_amplitudes(histories)[1] ** 2 @ TWICE_SHEAR)


def _farthest(histories: np.ndarray, origins: np.ndarray) -> np.ndarray:
    steps = ((histories - origins[:, None]) ** 2 @ TWICE_SHEAR).argmax(axis=1)
    return histories[np.arange(len(histories)), steps]
