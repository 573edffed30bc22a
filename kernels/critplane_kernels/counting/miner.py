"""The damage of single cycles: a mean-stress correction, and then the S-N curve."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from .rainflow import as_index

_CELL_BITS = 9
_CELLS, _EXPONENTS, _FRACTION_BITS = 1 << _CELL_BITS, 2048, 52
_CENTRES = 1 + (np.arange(_CELLS) + 0.5) / _CELLS
_INVERSE_CENTRES = 1 / _CENTRES


class Curve(NamedTuple):
    """A cycle does the damage `at_knee * x**slope`, where x = (amplitude - asymptote) / (knee - asymptote).

    Below the knee it does `below_knee * (amplitude / knee)**lower_slope`.
    """

    knee: float
    asymptote: float
    at_knee: float
    slope: float
    below_knee: float
    lower_slope: float
    has_knee: bool
    powers: np.ndarray
    """`power_table` of each of the two slopes."""


class MeanStress(NamedTuple):
    """The rule (amplitude / equivalent)**amplitude_power + (mean / strength)**mean_power = 1."""

    amplitude_power: int
    """0 stands for Smith, Watson and Topper's rule."""
    mean_power: int
    inverse_strength: float


def power_table(slope: float) -> np.ndarray:
    """The powers of the centres of a float's mantissa cells, and then of its binary exponents."""
    with np.errstate(over="ignore", under="ignore"):
        return np.concatenate([_CENTRES**slope, np.exp2(slope * (np.arange(_EXPONENTS) - 1023.0))])


@inline
def _power(x: float, slope: float, tables: np.ndarray, row: int) -> float:
    """x**slope for x >= 0, within 1e-6 up to a slope of 60, in a fifth of the time of `pow`."""
    bits = np.float64(x).view(np.int64)
    fraction = bits & ((1 << _FRACTION_BITS) - 1)
    cell = np.uintp(fraction >> (_FRACTION_BITS - _CELL_BITS))
    off = np.int64(fraction | (1023 << _FRACTION_BITS)).view(np.float64) * _INVERSE_CENTRES[cell] - 1
    series = 1 + slope * off * (1 + (slope - 1) * 0.5 * off * (1 + (slope - 2) * (1 / 3) * off))
    exponent = (bits >> _FRACTION_BITS) & (_EXPONENTS - 1)
    return series * tables[row, cell] * tables[row, np.uintp(_CELLS + exponent)]


@inline
def equivalent_amplitude(amplitude: float, mean: float, rule: MeanStress) -> float:
    """The fully reversed amplitude of the same life. It is infinite at a mean beyond the strength."""
    if rule.amplitude_power == 0:
        return math.sqrt(amplitude * max(amplitude + mean, 0.0))
    ratio = mean * rule.inverse_strength
    left = max(1 - (ratio * ratio if rule.mean_power == 2 else ratio), 0.0)
    if rule.amplitude_power == 2:
        left = math.sqrt(left)
    return amplitude / left if amplitude > 0 else 0.0


@inline
def cycle_damage(amplitude: float, curve: Curve) -> float:
    if curve.has_knee and amplitude < curve.knee:
        return curve.below_knee * _power(
            amplitude * (1 / curve.knee), curve.lower_slope, curve.powers, as_index(1)
        )
    excess = max(amplitude - curve.asymptote, 0.0) * (1 / (curve.knee - curve.asymptote))
    return curve.at_knee * _power(excess, curve.slope, curve.powers, as_index(0))


@lean
def summed_damage(
    firsts: np.ndarray, seconds: np.ndarray, curve: Curve, rule: MeanStress, gain: float
) -> tuple[float, float]:
    """Of the cycles between these reversals, and their greatest equivalent amplitude. Spoils `firsts`."""
    for cycle in range(len(firsts)):
        first, second = firsts[cycle], seconds[cycle]
        firsts[cycle] = gain * equivalent_amplitude(abs(first - second) * 0.5, (first + second) * 0.5, rule)
    total, greatest = 0.0, 0.0
    for cycle in range(len(firsts)):
        total += cycle_damage(firsts[cycle], curve)
        greatest = max(greatest, firsts[cycle])
    return total, greatest


@kernel
def damage_of_cycles(
    amplitudes: np.ndarray, means: np.ndarray, curve: Curve, rule: MeanStress, found: np.ndarray
) -> None:
    """The rows of `found` get each cycle's equivalent amplitude and its damage."""
    for cycle in range(len(amplitudes)):
        found[0, cycle] = equivalent_amplitude(amplitudes[cycle], means[cycle], rule)
        found[1, cycle] = cycle_damage(found[0, cycle], curve)
