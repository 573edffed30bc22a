"""Stress beside a hole in a wide plate, whose line and point values have closed forms."""

import numpy as np

import critplane as cp

DEPTH = np.concatenate([[0], np.geomspace(1e-4, 0.7, 400)])


def hole_path(radius, loading="axial", depth=DEPTH):
    """Kirsch's solution in tension, and the same hole in anti-plane shear."""
    near, stress = (radius / (radius + depth)) ** 2, np.zeros((len(depth), 6))
    if loading == "axial":
        stress[:, 0], stress[:, 2] = 1.5 * (near - near**2), 1 + near / 2 + 1.5 * near**2
        stress[:, 1] = 0.3 * (stress[:, 0] + stress[:, 2])
    else:
        stress[:, 4] = 1 + near
    return cp.notch.BisectorStress(depth, stress)


def hole_factor(radius, distance, loading="axial", method="line"):
    """Kf. In tension, these are the average-stress and point-stress formulas of Whitney and Nuismer."""
    near = radius / (radius + distance * {"line": 2, "point": 0.5}[method])
    if loading == "torsion":
        return 1 + near if method == "line" else 1 + near**2
    if method == "line":
        return (2 - near**2 - near**4) / (2 * (1 - near))
    return 1 + near**2 / 2 + 1.5 * near**4


def holes(radii, limit, distance, loading="axial", method="line"):
    """Specimens with the strengths that a known limit and distance give them."""
    return [(hole_path(r, loading), limit / hole_factor(r, distance, loading, method)) for r in radii]
