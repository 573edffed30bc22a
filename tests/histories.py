"""Stress histories and materials that several test files use."""

import numpy as np

import critplane as cp
from critplane.criteria import criterion

IRON = cp.Material(axial_limit=197, torsion_limit=178, ultimate_strength=689)
STEEL = cp.Material(axial_limit=300, torsion_limit=190, ultimate_strength=700)
CRITERIA = ("findley", "matake", "carpinteri")
"""One for each kind of plane search, all in range for IRON."""
EVERY_CRITERION = sorted(criterion.CRITERIA)
ON_GREATEST_SHEAR = ("matake", "mcdiarmid", "mwcm", "fatemi_socie")
SIX_DIFFERENT = np.array([110.0, 220.0, 330.0, 12.0, 23.0, 13.0])


def suited(name, unit=1.0, **keys):
    """A material within the criterion's range, with all that it needs."""
    torsion = 280 if name in ("swt", "endo") else 190
    limits = {"axial_limit": 300, "torsion_limit": torsion, "ultimate_strength": 700}
    limits |= {"pulsating_axial_limit": 230, "pulsating_torsion_limit": 165}
    return cp.Material(**{key: value * unit for key, value in limits.items()} | keys)


def sinusoid(steps=72, phase=0.0, mean=None, **amplitudes):
    """One node: direct stresses go as the sine, and shear stresses lag by `phase` degrees."""
    angle = np.linspace(0, 2 * np.pi, steps, endpoint=False)
    history = np.zeros((1, steps, 6))
    for index, name in enumerate(("xx", "yy", "zz", "xy", "yz", "xz")):
        lag = np.radians(phase) if index >= 3 else 0
        history[0, :, index] = amplitudes.get(name, 0) * np.sin(angle - lag) + (mean or {}).get(name, 0)
    return history


def degrees_between(normals, others):
    return np.degrees(np.arccos(np.minimum(1, np.abs(np.sum(normals * others, axis=-1)))))
