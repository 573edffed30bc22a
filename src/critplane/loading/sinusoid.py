"""Sinusoidal histories."""

from collections.abc import Mapping
from fractions import Fraction
from math import isfinite, lcm
from numbers import Integral, Real

import numpy as np

from ..errors import InputError, unknown
from ..model import COMPONENTS

ByComponent = Mapping[str, float]
_PERIODS_THAT_MIX_PHASES, _FEW_PERIODS, _MOST_PERIODS = 50, 100, 2100


def sinusoid(
    amplitude: ByComponent,
    *,
    mean: ByComponent | None = None,
    phase: ByComponent | None = None,
    frequency: ByComponent | None = None,
    steps: int = 360,
) -> np.ndarray:
    """Make one node's history, in which each component is mean + amplitude sin(frequency ωt - phase).

    Parameters
    ----------
    amplitude, mean : dict
        In MPa, by component, such as "xx" or "xy".
    phase : dict
        Lags in degrees, by component.
    frequency : dict
        Ratios by component, 1 by default. The history runs until all components repeat together.
    steps : int
        In each period of the fastest component. The default misses a peak by 0.004 % at most.

    Returns
    -------
    array (1, steps, 6)
        In MPa, as xx, yy, zz, xy, yz, xz.

    Examples
    --------
    >>> cp.sinusoid({"xx": 200, "xy": 100}, phase={"xy": 90})[0, 0]
    array([   0.,    0.,    0., -100.,    0.,    0.])
    """
    if not isinstance(steps, Integral) or steps < 4:
        raise InputError(f"steps = {steps!r}: give a whole number, 4 or more.")
    amplitudes, means = _by_column(amplitude, "amplitude", 0), _by_column(mean, "mean", 0)
    lags, frequencies = np.radians(_by_column(phase, "phase", 0)), _by_column(frequency, "frequency", 1)
    periods = np.ones(6)
    periods[amplitudes != 0] = _whole_periods(frequencies[amplitudes != 0])
    angle = np.linspace(0, 2 * np.pi, steps * int(periods.max()), endpoint=False)
    return (means + amplitudes * np.sin(np.outer(angle, periods) - lags))[None]


def _by_column(values: ByComponent | None, name: str, default: float) -> np.ndarray:
    if not isinstance(values, Mapping | None):
        raise InputError(f"{name} = {values!r}: give a number for each component, as in {{'xx': 100}}.")
    columns: dict[str, float] = {}
    for key, value in (values or {}).items():
        component = "".join(sorted(str(key).lower()))
        if component not in COMPONENTS or component in columns:
            raise InputError(f"{name}: {unknown('or repeated component', key, COMPONENTS)}")
        if not (isinstance(value, Real) and isfinite(value)):
            raise InputError(f"the {name} of {key} is {value!r}. Give a finite number.")
        columns[component] = float(value)
    return np.array([columns.get(component, default) for component in COMPONENTS], float)


def _whole_periods(frequencies: np.ndarray) -> list[int]:
    """How often each component repeats in the shortest cycle of all."""
    if (frequencies <= 0).any():
        raise InputError("a frequency must be above 0. For a static stress, give a mean.")
    if not len(frequencies):
        return []
    for most in (_FEW_PERIODS, _MOST_PERIODS):
        ratios = frequencies / frequencies.max()
        fractions = [Fraction(ratio).limit_denominator(most) for ratio in ratios]
        common = lcm(*(fraction.denominator for fraction in fractions))
        if common > most or not np.allclose(np.array(fractions, float), ratios, rtol=2e-3, atol=0):
            continue
        periods = [int(fraction * common) for fraction in fractions]
        # Rounding to a simple ratio locks the phases, which drift through every value if it is a little off.
        is_mixed = common >= _PERIODS_THAT_MIX_PHASES and len(set(periods)) == len(set(frequencies))
        if is_mixed or _is_as_written(frequencies, np.array(periods)):
            return periods
    raise InputError(
        f"the frequencies {', '.join(f'{value:.9g}' for value in frequencies)} do not repeat together "
        f"within {_MOST_PERIODS} periods. Give a simpler ratio, such as 2 to 3, or 1 to 1.01 for a phase "
        "that drifts."
    )


def _is_as_written(frequencies: np.ndarray, periods: np.ndarray) -> bool:
    """Whether the ratio holds to the last digit of each frequency: 0.333 is a third, but 1.001 is not 1."""
    decimals = np.array([len(np.format_float_positional(value).partition(".")[2]) for value in frequencies])
    roundest = decimals.argmin()
    exact = periods * frequencies[roundest] / periods[roundest]
    return bool((np.abs(exact - frequencies) < 0.9 * 10.0**-decimals + 1e-7 * frequencies).all())
