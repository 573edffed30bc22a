"""One history on any planes, in double precision and apart from the search, for the pictures."""

from typing import Any, NamedTuple

import numpy as np

from ..criteria.measures.invariants import invariants
from ..model import AS_MATRIX, Histories

_MOST_STEPS = 400
_COARSE_TURNS, _FINE_TURNS = 30, 1800


class OnPlanes(NamedTuple):
    across: np.ndarray
    """(..., steps) the normal stress."""
    shear: np.ndarray
    """(..., steps, 2) along two axes in the plane."""


def axes_in(normals: np.ndarray) -> np.ndarray:
    """(..., 2, 3) two unit vectors in each plane."""
    first = np.cross(np.eye(3)[np.abs(normals).argmin(axis=-1)], normals)
    first /= np.linalg.norm(first, axis=-1, keepdims=True)
    return np.stack([first, np.cross(normals, first)], axis=-2)


def resolved(history: np.ndarray, normals: np.ndarray) -> OnPlanes:
    """A history (..., steps, 6) on planes (..., 3)."""
    traction = np.einsum("...sij,...j->...si", history[..., AS_MATRIX], normals, optimize=True)
    return OnPlanes((traction @ normals[..., None])[..., 0], traction @ np.swapaxes(axes_in(normals), -1, -2))


def circles(paths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The radii and centres of the smallest circles around shear paths (paths, steps, 2)."""
    # As two shear components of a tensor, a path has its circle for its smallest hypersphere.
    tensors = np.zeros((*paths.shape[:2], 6))
    tensors[..., 4:] = paths
    found = invariants(Histories(tensors, np.empty((0, 0))))
    return found.radius, found.mean_stress[:, 4:]


def _extents(paths: np.ndarray, angle: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The axes of a turned rectangle, and the least and greatest shear along each."""
    axes = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    along = axes @ np.swapaxes(paths, -1, -2)
    return axes, along.min(axis=-1), along.max(axis=-1)


def _half_diagonals(paths: np.ndarray, turns: int) -> np.ndarray:
    extents = (_extents(paths, angle) for angle in np.arange(turns) * np.pi / 2 / turns)
    return np.array([np.linalg.norm(high - low, axis=-1) / 2 for _, low, high in extents])


def rectangle(path: np.ndarray) -> np.ndarray:
    """(4, 2) the corners of the rectangle around a path that has the longest diagonal."""
    axes, low, high = _extents(path, _half_diagonals(path, _FINE_TURNS).argmax() * np.pi / 2 / _FINE_TURNS)
    return np.array([low, [high[0], low[1]], high, [low[0], high[1]]]) @ axes


def shear_amplitudes(paths: np.ndarray, hull: bool) -> np.ndarray:
    return _half_diagonals(paths, _COARSE_TURNS).max(axis=0) if hull else circles(paths)[0]


def outermost(history: np.ndarray) -> np.ndarray:
    """The steps of a long history that are extreme in some direction: enough for a picture."""
    if len(history) <= _MOST_STEPS:
        return np.arange(len(history))
    directions = np.random.default_rng(0).normal(size=(4 * _MOST_STEPS, 6))
    return np.unique([(history @ direction).argmax() for direction in directions])


def measured_on(normals: np.ndarray, history: np.ndarray, like: Any, hull: bool) -> Any:
    """A criterion's measured stresses, `like` those of its own plane, on each of the planes (planes, 3)."""
    history = history[outermost(history)]
    across, shear = resolved(history, normals)
    known = {
        "normal": normals,
        "shear_amplitude": shear_amplitudes(shear, hull),
        "normal_stress_amplitude": np.ptp(across, axis=1) / 2,
        "normal_stress_max": across.max(axis=1),
        "across": across,
        "along": history[:, :3].sum(axis=1) - across,
    }
    return like._replace(**{name: values for name, values in known.items() if name in like._fields})
