"""Downing's (1984) model of cast iron: its hysteresis, its continuum damage, and its constants from tests."""

from .curves import monotonic_strain, monotonic_stress
from .fitting import StrainTest, fit_curves, fit_damage_rate, fit_life, fit_strain_tests
from .hysteresis import response, stress_response
from .lives import life
from .sequences import critical_sequence, cycles_left, damage_after

__all__ = [
    "StrainTest",
    "critical_sequence",
    "cycles_left",
    "damage_after",
    "fit_curves",
    "fit_damage_rate",
    "fit_life",
    "fit_strain_tests",
    "life",
    "monotonic_strain",
    "monotonic_stress",
    "response",
    "stress_response",
]
