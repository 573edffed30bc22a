"""S-N curves by maximum likelihood, in which a run-out only says that the specimen was stronger."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize, minimize_scalar
from scipy.special import log_ndtr, ndtri

from ..errors import InputError, unknown
from ..material.sn_curve import SNCurve, amplitude_at

_EXPONENTS = -np.geomspace(0.005, 0.995, 40)


@dataclass(frozen=True, eq=False)
class CurveFit:
    curve: SNCurve
    """At 50 % probability of failure."""
    form: str
    deviation: float
    """Of log10 of the life for Basquin's law, and of the amplitude in MPa for the asymptotic curve."""
    amplitudes: np.ndarray
    cycles: np.ndarray
    failed: np.ndarray

    def amplitude(self, cycles: np.ndarray | float, probability: float = 0.5) -> np.ndarray:
        """The amplitude at which this share of the specimens has failed."""
        shift = ndtri(probability) * self.deviation
        if self.form == "basquin":
            return amplitude_at(self.curve, None, cycles / 10**shift)
        return amplitude_at(self.curve, None, cycles) + shift


def fit_curve(amplitudes: np.ndarray, cycles: np.ndarray, failed: np.ndarray, form: str) -> CurveFit:
    """form: "basquin", with a log-normal life; or "asymptotic", with a normal strength."""
    if form not in _FORMS:
        raise InputError(unknown("form", form, _FORMS))
    fit, parameters = _FORMS[form]
    failures = np.count_nonzero(failed)
    if failures < parameters + 2:
        raise InputError(f"{failures} specimens failed. The {form} curve needs {parameters + 2} or more.")
    if min(len(np.unique(each[failed])) for each in (amplitudes, cycles)) < parameters:
        raise InputError(
            f"the {form} curve needs failures at {parameters} or more amplitudes and lives. Test at others."
        )
    curve, deviation = fit(amplitudes, cycles, failed)
    # Without run-outs this makes it the usual estimate, with n - p degrees of freedom.
    deviation *= np.sqrt(failures / (failures - parameters))
    return CurveFit(curve, form, float(deviation), amplitudes, cycles, failed)


def _basquin(amplitudes: np.ndarray, cycles: np.ndarray, failed: np.ndarray) -> tuple[SNCurve, float]:
    intercept, slope, deviation, _ = _censored_line(np.log10(amplitudes), np.log10(cycles), failed)
    if not -200 < slope < -1:
        raise InputError(
            f"the life goes with the amplitude to the power of {slope:.3g}, which is no S-N curve. "
            "Check the columns, or test over a wider range."
        )
    return SNCurve(coefficient=10 ** (-intercept / slope), exponent=1 / slope), deviation


def _asymptotic(amplitudes: np.ndarray, cycles: np.ndarray, failed: np.ndarray) -> tuple[SNCurve, float]:
    """Benedetti et al. (2022), Eqs 1 and 2. For a given exponent the curve is a line."""

    def misfit(exponent: float) -> float:
        return _censored_line(cycles**exponent, amplitudes, failed)[3]

    best = int(np.argmin([misfit(exponent) for exponent in _EXPONENTS]))
    if 0 < best < len(_EXPONENTS) - 1:
        span = _EXPONENTS[best + 1], _EXPONENTS[best - 1]
        exponent = float(minimize_scalar(misfit, bounds=span, options={"xatol": 1e-9}).x)
        asymptote, coefficient, deviation, _ = _censored_line(cycles**exponent, amplitudes, failed)
        if asymptote > 0 and coefficient > 0:
            return SNCurve(asymptote=asymptote, coefficient=coefficient, exponent=exponent), deviation
    raise InputError("the tests fix no curve that falls to an asymptote. Fit the form basquin.")


def _censored_line(x: np.ndarray, y: np.ndarray, exact: np.ndarray) -> tuple[float, float, float, float]:
    """Intercept, slope, deviation and -log likelihood of y on x. Where not `exact`, y is a lower bound."""
    centre, width, count = x[exact].mean(), x[exact].std(), np.count_nonzero(exact)
    design = np.column_stack([np.ones(len(x)), (x - centre) / width])
    start = np.linalg.lstsq(design[exact], y[exact])[0]
    unit = max(np.std((y - design @ start)[exact]), 1e-6 * y.std())
    # In Olsen's parameters, the coefficients over the deviation and its reciprocal, the cost is convex.
    rows = np.column_stack([-design, (y - design @ start) / unit])

    def cost(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        z = rows @ parameters
        survival = log_ndtr(-z)
        slopes = np.where(exact, z, np.exp(-(z**2) / 2 - survival) / np.sqrt(2 * np.pi)) @ rows
        slopes[2] -= count / parameters[2]
        return np.where(exact, z**2 / 2, -survival).sum() - count * np.log(parameters[2]), slopes

    first = [0, 0, min(1, 3 / max(np.abs(rows[:, 2]).max(), 1e-9))]
    bounds = [(None, None), (None, None), (1e-9, 1e3)]
    found = minimize(cost, first, jac=True, bounds=bounds, options={"ftol": 1e-15, "gtol": 1e-10})
    deviation = unit / found.x[2]
    level, slope = start + found.x[:2] * deviation
    misfit = found.fun + count * np.log(unit)
    return float(level - slope * centre / width), float(slope / width), float(deviation), float(misfit)


_FORMS = {"basquin": (_basquin, 2), "asymptotic": (_asymptotic, 3)}
