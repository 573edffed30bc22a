"""The constants of the card's [cast_iron] table, from test data."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, located, unknown, warn
from ..loading.signal import require_plain_strain, signal_array
from ..material.cast_iron_constants import CastIronConstants
from .curves import Branch

MEASURES = ("stress", "energy", "modulus", "crack_length")
_STRAIGHT = (0.0, 0.9)  # of the life. A single large crack governs the rest.
_POOR_FIT = 0.03  # root mean square, over the greatest stress
_LITTLE_YIELD = 0.05  # the power law's share of the greatest strain


def fit_curves(tension: Any, compression: Any, unloading: Any) -> dict[str, float]:
    """Fit the eight stress-strain constants, by least squares in stress.

    Parameters
    ----------
    tension, compression : pair of arrays (points,)
        The strains, and the stresses in MPa, of a monotonic test. Compression may have either sign.
    unloading : pair of arrays (peaks,)
        The peak stresses and the unloading moduli of an incremental tension test, in MPa.

    Returns
    -------
    dict
        Keys of a card's `[cast_iron]` table.

    Examples
    --------
    >>> strain = np.linspace(0, 0.008, 30)
    >>> curves = [(e, cp.cast_iron.monotonic_stress(e, "downing-gray")) for e in (strain, -strain)]
    >>> round(cp.cast_iron.fit_curves(*curves, ([50, 150], [110300, 91800]))["modulus"])
    119550
    """
    return _fit(tension, compression, _pairs(unloading, "unloading", 1), None)


def _fit(tension: Any, compression: Any, unloading: np.ndarray, modulus: float | None) -> dict[str, float]:
    """With `modulus` None, it is fitted along with both curves."""
    from scipy.optimize import least_squares  # late, since every run imports this module

    curves = {"tension": _curve(tension, "tension"), "compression": _curve(compression, "compression")}
    first_modulus = modulus or max(np.max(stress / strain) for strain, stress in curves.values())

    def unpack(x: np.ndarray) -> list[Branch]:
        # The coefficient is fitted as the power law's stress at the last strain, which the data fix well.
        tangent = modulus or x[0] * first_modulus
        return [
            Branch(tangent, -bend * tangent / stress.max(), top * stress.max() / strain.max() ** power, power)
            for (strain, stress), (bend, top, power) in zip(curves.values(), x[1:].reshape(2, 3), strict=True)
        ]

    def misses(x: np.ndarray) -> np.ndarray:
        pairs = zip(unpack(x), curves.values(), strict=True)
        return np.concatenate([(branch.stress(e) - s) / s.max() for branch, (e, s) in pairs])

    bounds = [0.1, *[0, 0.5, 0.01] * 2], [10, *[2, 100, 0.9] * 2]
    fits = [
        least_squares(misses, [1, *[bend, 1.2, 0.12] * 2], bounds=bounds, xtol=1e-12, ftol=1e-12, gtol=1e-14)
        for bend in (0.1, 0.5)
    ]
    fitted = unpack(min(fits, key=lambda fit: fit.cost).x)
    keys = {"modulus": fitted[0].modulus}
    for (name, (strain, stress)), branch in zip(curves.items(), fitted, strict=True):
        _warn_of_doubts(name, branch, strain, stress)
        keys |= {f"{name}_{key}": getattr(branch, key) for key in ("slope", "coefficient", "exponent")}
    peaks, moduli = unloading
    slope = peaks @ (moduli - keys["modulus"]) / (peaks @ peaks)
    if np.abs(keys["modulus"] + min(slope, 0) * peaks - moduli).max() > 0.2 * keys["modulus"]:
        raise InputError(
            f"unloading: the moduli do not fall along a line from the curves' {keys['modulus']:.0f} MPa. "
            "Give the peak stresses first and then the moduli, both in MPa."
        )
    keys["unloading_slope"] = min(slope, 0.0)
    with located("the fit"):
        return CastIronConstants(**{key: float(keys[key]) for key in keys}).model_dump(exclude_defaults=True)


def _warn_of_doubts(name: str, branch: Branch, strain: np.ndarray, stress: np.ndarray) -> None:
    fitted = branch.stress(strain)
    if (miss := np.sqrt(np.mean((fitted - stress) ** 2))) > _POOR_FIT * stress.max():
        warn(f"the fitted curve misses the {name} data by {miss:.3g} MPa on average. Check the data.")
    if (fitted.max() / branch.coefficient) ** (1 / branch.exponent) < _LITTLE_YIELD * strain.max():
        warn(f"the {name} data barely yield, so they do not fix its coefficient and exponent. Test further.")


def _pairs(data: Any, name: str, least: int) -> np.ndarray:
    """(2, points), all above zero."""
    if not hasattr(data, "__len__") or len(data) != 2:
        raise InputError(f"{name} must be two arrays of equal length. For a table of rows, pass table.T.")
    one, other = (signal_array(values, name) for values in data)
    if len(one) != len(other):
        raise InputError(f"{name} has arrays of {len(one)} and {len(other)} values. Give equally many.")
    pairs = np.array([one, other])[:, (one != 0) & (other != 0)]
    if name == "compression" and (pairs < 0).all():
        pairs = -pairs
    if (pairs < 0).any():
        raise InputError(f"{name} holds values of the wrong sign. Remove the offset, or those points.")
    if len(np.unique(pairs[0])) < least:
        raise InputError(f"{name} needs {least} different points or more, besides zero.")
    return pairs


def _curve(data: Any, name: str) -> np.ndarray:
    pairs = _pairs(data, name, 4)
    with located(name):
        require_plain_strain(pairs[0])
    return pairs


class Decay(NamedTuple):
    """How a measure of damage falls in one test."""

    rate: float
    """The damage rate parameter P."""
    initial: float
    """The measure, extrapolated to the first cycle. For crack length, 1 - length / final length."""


def fit_damage_rate(
    cycles: Any,
    values: Any,
    life: float,
    measure: str = "stress",
    *,
    final_length: float | None = None,
    window: tuple[float, float] = _STRAIGHT,
) -> Decay:
    """Fit P to one strain-controlled test, by value = initial (1 - cycles / life)^(1 / (P + 1)).

    Parameters
    ----------
    cycles, values : array (readings,)
        The cycle of each reading, and what was read, in any unit.
    life : float
        The cycles to failure.
    measure : str
        What the values are: peak "stress", hysteresis "energy", unloading "modulus" or "crack_length".
    final_length : float
        The length of the crack at failure, in the unit of the values.
    window : pair of float
        The shares of the life to fit between. Raise the first to leave out early hardening or softening.

    Returns
    -------
    Decay
        P, and the initial value.

    Examples
    --------
    >>> cycles = np.arange(0, 900, 100)
    >>> round(cp.cast_iron.fit_damage_rate(cycles, 150 * (1 - cycles / 1000) ** 0.2, 1000).rate, 6)
    4.0
    """
    if measure not in MEASURES:
        raise InputError(unknown("measure of damage", measure, MEASURES))
    values = signal_array(values, "values")
    if (measure == "crack_length") != (final_length is not None and final_length > 0):
        raise InputError("give a final_length above 0 with the measure crack_length, and only with it.")
    power, initial = _decay(cycles, 1 - values / final_length if final_length else values, life, window)
    if not 1e-9 < power <= 1 + 1e-9:
        raise InputError(
            f"the {measure} gives 1 / (P + 1) = {power:z.3g}, which must lie above 0 and up to 1. "
            "Check that damage grows in this test, and check its life."
        )
    return Decay(max(1 / power - 1, 0.0), initial)


def _decay(cycles: Any, values: np.ndarray, life: float, window: tuple[float, float]) -> tuple[float, float]:
    cycles = signal_array(cycles, "cycles")
    if len(cycles) != len(values) or not 0 < life < np.inf:
        raise InputError("give one value for each count of cycles, and a life above 0.")
    used = (cycles >= window[0] * life) & (cycles <= window[1] * life) & (cycles < life)
    if len(np.unique(cycles[used])) < 2 or (values[used] <= 0).any():
        raise InputError(
            f"from {window[0]:g} to {window[1]:g} of the life there must be two readings or more, "
            "and none of them may show complete damage."
        )
    return _power_law(1 - cycles[used] / life, values[used])


def _power_law(x: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """The exponent and the coefficient of y = coefficient x^exponent."""
    exponent, offset = np.polyfit(np.log(x), np.log(y), 1)
    return float(exponent), float(np.exp(offset))


def fit_life(swt: Any, lives: Any, rates: Any) -> dict[str, float]:
    """Fit the four constants of life and damage rate to fatigue tests.

    Parameters
    ----------
    swt : array (tests,)
        The initial peak stress in MPa times the strain amplitude.
    lives, rates : array (tests,)
        The cycles to failure, and the damage rate parameter P.

    Returns
    -------
    dict
        Keys of a card's `[cast_iron]` table.

    Examples
    --------
    >>> round(cp.cast_iron.fit_life(swt=[1, 0.1], lives=[10, 1e5], rates=[2, 16])["life_exponent"], 3)
    -0.25
    """
    # The life is what scatters, so it is the dependent variable.
    slope, coefficient = _power_law(*_pairs((swt, lives), "swt and lives", 2))
    rate_exponent, rate_coefficient = _power_law(*_pairs((swt, rates), "swt and rates", 2))
    if slope >= 0 or rate_exponent > 1e-9:
        raise InputError("the lives and the rates must both fall as swt rises. Check their order.")
    return {
        "life_coefficient": coefficient ** (-1 / slope),
        "life_exponent": 1 / slope,
        "rate_coefficient": rate_coefficient,
        "rate_exponent": min(rate_exponent, 0.0),
    }


class StrainTest(NamedTuple):
    """A fully reversed, strain-controlled fatigue test, with readings at some of its cycles."""

    strain_amplitude: float
    """As a plain ratio."""
    life: float
    """The cycles to failure."""
    cycles: Any
    """(readings,) the cycle of each reading."""
    stress_max: Any
    """(readings,) the peak stress, in MPa."""
    stress_min: Any
    """(readings,) the valley stress in MPa, with either sign."""
    unloading_modulus: Any
    """(readings,) the modulus of unloading from the peak, in MPa."""


def fit_strain_tests(
    tests: Sequence[StrainTest], measure: str = "modulus", *, window: tuple[float, float] = _STRAIGHT
) -> dict[str, float]:
    """Fit all twelve constants to fatigue tests, by Downing's Appendix C.

    Each test's readings are extrapolated to its first cycle, and those values make the curves.

    Parameters
    ----------
    tests : list of StrainTest
        At four strain amplitudes or more.
    measure : str
        "modulus" or "stress": the reading whose drop gives the damage rate.
    window : pair of float
        The shares of each life to fit between.

    Returns
    -------
    dict
        Keys of a card's `[cast_iron]` table.

    Examples
    --------
    >>> tests, used = [], np.linspace(0, 0.9, 10)
    >>> for strain, life in (0.001, 1e5), (0.002, 2e3), (0.003, 200), (0.004, 50), (0.006, 7):
    ...     peak, valley = cp.cast_iron.monotonic_stress([strain, -strain], "downing-gray")
    ...     left = (1 - used) ** (50 * strain)
    ...     readings = peak * left, np.full(10, valley), (119550 - 185 * peak) * left
    ...     tests.append(cp.cast_iron.StrainTest(strain, life, life * used, *readings))
    >>> round(cp.cast_iron.fit_strain_tests(tests)["modulus"])
    119550
    """
    if measure not in ("modulus", "stress"):
        raise InputError(unknown("measure of damage", measure, ("modulus", "stress")))
    rows = []
    for number, test in enumerate(tests, 1):
        with located(f"test {number}"):
            peaks, moduli = (signal_array(v, "a reading") for v in (test.stress_max, test.unloading_modulus))
            troughs = np.abs(signal_array(test.stress_min, "a reading"))
            initial = [
                _decay(test.cycles, values, test.life, window)[1] for values in (peaks, troughs, moduli)
            ]
            dropping = moduli if measure == "modulus" else peaks
            rate = fit_damage_rate(test.cycles, dropping, test.life, measure, window=window).rate
            rows.append([test.strain_amplitude, *initial, test.life, rate])
    if len({row[0] for row in rows}) < 4:
        raise InputError("the curves need tests at four strain amplitudes or more.")
    strain, peaks, troughs, moduli, lives, rates = np.array(rows).T
    modulus = float(np.polyfit(peaks, moduli, 1)[1])
    curves = _fit((strain, peaks), (strain, troughs), np.array([peaks, moduli]), modulus)
    return curves | fit_life(peaks * strain, lives, rates)
