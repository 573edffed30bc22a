"""Slow, plain, double-precision answers for one node's history, shaped (steps, 6).

Every criterion returns utilization: 1 at the fatigue limit. `axial` and `torsion` are the
fully reversed fatigue limits, as amplitudes.
"""

import numpy as np
from scipy.optimize import minimize

from .baseline import hull_turns, on_planes, plane_weights
from .workloads import matrices


def hemisphere(count: int) -> np.ndarray:
    """Evenly spread unit normals."""
    index = np.arange(count) + 0.5
    z, phi = index / count, np.pi * (1 + np.sqrt(5)) * index
    return np.c_[np.sqrt(1 - z * z) * np.cos(phi), np.sqrt(1 - z * z) * np.sin(phi), z]


def shear_and_peak(
    history: np.ndarray, normals: np.ndarray, amplitude: str = "mcc", degrees: float = 0.25
) -> tuple[np.ndarray, np.ndarray]:
    """Shear amplitude and peak normal stress on the given planes."""
    shuffled = np.random.default_rng(0).permutation(history)
    return on_planes(shuffled, plane_weights(np.atleast_2d(normals)), hull_turns(amplitude, degrees))


def best_plane(history: np.ndarray, k: float, amplitude: str = "mcc") -> np.ndarray:
    """The normal that maximises shear amplitude + k * peak normal stress: sweep, then polish."""

    def score(normals: np.ndarray, degrees: float = 0.25) -> np.ndarray:
        shear, peak = shear_and_peak(history, normals, amplitude, degrees)
        return shear + k * peak

    normals = hemisphere(6000)
    ranked = normals[np.argsort(-score(normals, degrees=2))]
    found = []
    for _ in range(6):
        start = ranked[0]
        ranked = ranked[np.abs(ranked @ start) < np.cos(0.1)]
        tangent = np.linalg.svd(start[None])[2][1:]
        options = {"initial_simplex": [[0, 0], [0.02, 0], [0, 0.02]], "xatol": 1e-6, "fatol": 1e-9}
        polish = minimize(
            lambda step, a=start, t=tangent: -score(a + step @ t)[0],
            [0, 0],
            method="Nelder-Mead",
            options=options,
        )
        found.append((polish.fun, start + polish.x @ tangent))
    normal = min(found, key=lambda pair: pair[0])[1]
    return normal / np.linalg.norm(normal)


def findley_constants(axial: float, torsion: float) -> tuple[float, float]:
    """Findley's k and limit; they exist for 1 < axial / torsion <= 2."""
    root = 2 * np.sqrt(axial / torsion - 1)
    return (2 - axial / torsion) / root, axial / root


def findley(history: np.ndarray, axial: float, torsion: float, amplitude: str = "mcc") -> float:
    k, limit = findley_constants(axial, torsion)
    shear, peak = shear_and_peak(history, best_plane(history, k, amplitude), amplitude)
    return (shear[0] + k * peak[0]) / limit


def matake(history: np.ndarray, axial: float, torsion: float, amplitude: str = "mcc") -> float:
    """A faint weight on normal stress picks the worse of planes that tie in shear."""
    shear, peak = shear_and_peak(history, best_plane(history, 1e-3, amplitude), amplitude)
    return (shear[0] + (2 * torsion / axial - 1) * peak[0]) / torsion


def _deviator_centre(history: np.ndarray) -> tuple[np.ndarray, float]:
    """Centre (3, 3) and radius, in sqrt(J2), of the smallest ball around the deviators."""
    full = matrices(history)
    deviators = full - history[:, :3].mean(axis=1)[:, None, None] * np.eye(3)
    points = deviators.reshape(-1, 9) / np.sqrt(2)
    origin = points.mean(axis=0)
    scale = np.abs(points - origin).max() or 1.0
    points = (points - origin) / scale
    inside = {
        "type": "ineq",
        "fun": lambda v: v[9] - ((points - v[:9]) ** 2).sum(axis=1),
        "jac": lambda v: np.c_[2 * (points - v[:9]), np.ones(len(points))],
    }
    ball = minimize(
        lambda v: v[9],
        np.r_[np.zeros(9), 10],
        jac=lambda v: np.eye(10)[9],
        constraints=inside,
        method="SLSQP",
        options={"ftol": 1e-14, "maxiter": 500},
    ).x
    radius = np.linalg.norm(points - ball[:9], axis=1).max() * scale
    return (origin + ball[:9] * scale).reshape(3, 3) * np.sqrt(2), radius


def crossland(history: np.ndarray, axial: float, torsion: float) -> float:
    pressure = history[:, :3].mean(axis=1).max()
    return (_deviator_centre(history)[1] + (3 * torsion / axial - np.sqrt(3)) * pressure) / torsion


def dang_van(history: np.ndarray, axial: float, torsion: float) -> float:
    principal = np.linalg.eigvalsh(matrices(history) - _deviator_centre(history)[0])
    tresca = (principal[:, 2] - principal[:, 0]) / 2
    return (tresca + (3 * torsion / axial - 1.5) * history[:, :3].mean(axis=1)).max() / torsion


def papadopoulos(history: np.ndarray, axial: float, torsion: float) -> float:
    """Root mean square of the resolved shear amplitude over all planes and directions."""
    shear = plane_weights(hemisphere(3000))[:, 1:] @ history.T
    chi = np.linspace(0, np.pi, 45, endpoint=False)
    resolved = np.c_[np.cos(chi), np.sin(chi)] @ shear
    rms = np.sqrt(5 * np.mean((np.ptp(resolved, axis=2) / 2) ** 2))
    pressure = history[:, :3].mean(axis=1).max()
    return (rms + (3 * torsion / axial - np.sqrt(3)) * pressure) / torsion
