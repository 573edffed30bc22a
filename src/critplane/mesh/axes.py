"""Local axes, and stress that is given in them."""

import numpy as np

from ..model import AS_MATRIX

_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]


def axes_from(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """(..., 3, 3) unit axes as rows: one along `first`, one towards `second`, and their normal."""
    third = np.cross(first, second)
    axes = np.stack(np.broadcast_arrays(first, np.cross(third, first), third), axis=-2)
    with np.errstate(invalid="ignore"):
        return axes / np.linalg.norm(axes, axis=-1, keepdims=True)


def turn(axis: np.ndarray, degrees: float) -> np.ndarray:
    """The matrix that turns column vectors about `axis`, by the right-hand rule."""
    cross = np.cross(np.eye(3), axis / np.linalg.norm(axis))
    angle = np.radians(degrees)
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def to_global(stress: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Stress (..., 6) in global axes, from that in local `axes` (..., 3, 3), which are rows."""
    return (axes.swapaxes(-1, -2) @ stress[..., AS_MATRIX] @ axes)[..., _ROWS, _COLUMNS]
