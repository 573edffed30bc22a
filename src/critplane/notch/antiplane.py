"""The part of the stress that has a critical distance of its own."""

import numpy as np

from ..model import AS_MATRIX

_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]


def antiplane_part(stress: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """Of stress (nodes, steps, 6), the shear that acts along each node's root (nodes, 3): mode III.

        t ⊗ τ + τ ⊗ t,  τ = σ t - (t · σ t) t

    >>> antiplane_part(np.array([[[1.0, 2, 3, 4, 5, 6]]]), np.array([[0.0, 0, 1]]))
    array([[[0., 0., 0., 0., 5., 6.]]])
    """
    along = roots[:, None]
    traction = (stress[..., AS_MATRIX] * along[:, :, None]).sum(axis=-1)
    shear = traction - (traction * along).sum(axis=-1, keepdims=True) * along
    return along[..., _ROWS] * shear[..., _COLUMNS] + shear[..., _ROWS] * along[..., _COLUMNS]


def in_axes(stress: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Stress (..., 6) in the frame whose axes are the rows of `axes`."""
    return (axes @ stress[..., AS_MATRIX] @ axes.T)[..., _ROWS, _COLUMNS]
