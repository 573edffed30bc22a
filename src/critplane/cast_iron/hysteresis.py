"""Stress and strain under a repeating signal, and its closed loops."""

from typing import Any, NamedTuple

import numpy as np

from critplane_kernels.counting import hysteresis

from ..errors import InputError, warn
from ..loading.signal import require_plain_strain, signal_array
from ..material import MaterialLike, as_material
from .curves import monotonic_strain, tabulated

_CONTROLS = {
    "strain": hysteresis.STRAIN,
    "stress": hysteresis.STRESS,
    "elastic_stress": hysteresis.ELASTIC_STRESS,
}
_GREATEST_STRAIN = 0.1
_NEARLY_REVERSED = 0.05  # mean strain over amplitude


class Loops(NamedTuple):
    """Arrays over the closed hysteresis loops, in the order in which they close."""

    strain_min: np.ndarray
    """At the lower tip."""
    strain_max: np.ndarray
    """At the upper tip."""
    stress_min: np.ndarray
    """At the lower tip, in MPa."""
    stress_max: np.ndarray
    """At the upper tip, in MPa."""

    @property
    def swt(self) -> np.ndarray:
        """Smith, Watson and Topper's parameter: peak stress * strain amplitude, or 0 without tension."""
        return np.maximum(self.stress_max, 0) * (self.strain_max - self.strain_min) / 2


class Response(NamedTuple):
    """The settled response to a repeating block."""

    strain: np.ndarray
    """(samples,) as a plain ratio."""
    stress: np.ndarray
    """(samples,) in MPa."""
    loops: Loops
    """The closed hysteresis loops."""


def response(
    material: MaterialLike,
    *,
    strain: Any = None,
    stress: Any = None,
    elastic_stress: Any = None,
    damage: float = 0.0,
) -> Response:
    """Find the settled stress, strain and loops under a repeating block. Give one of the three signals.

    Parameters
    ----------
    material : Material, str or path
        A card with a `[cast_iron]` table, such as "downing-gray".
    strain : array (samples,)
        The local strain, as a plain ratio.
    stress : array (samples,)
        The true stress in MPa, as in a smooth specimen under load control.
    elastic_stress : array (samples,)
        The stress in MPa of an elastic analysis at a notch, for Neuber's rule.
    damage : float
        The damage D, from 0 to 1, for the transient response to a fully reversed strain.

    Returns
    -------
    Response
        The strain and stress at each sample, and the closed loops.

    Examples
    --------
    >>> cp.cast_iron.response("downing-gray", strain=[0.003, -0.001]).loops.swt.round(4)
    array([0.3173])
    """
    material = as_material(material)
    curves = tabulated(material)
    signals = {"strain": strain, "stress": stress, "elastic_stress": elastic_stress}
    given = [name for name, values in signals.items() if values is not None]
    if len(given) != 1:
        raise InputError("give exactly one of strain, stress and elastic_stress.")
    (name,) = given
    signal = signal_array(signals[name], name)
    if name == "strain":
        require_plain_strain(signal)
    elif name == "stress":
        monotonic_strain([signal.min(), signal.max()], material)  # raises beyond a pole
    _check_damage(damage, name, signal)

    size = len(signal)
    states, loops = np.empty((3, size)), np.empty((3, size), np.intp)
    stack = np.empty(size + 1, np.intp)
    count = hysteresis.walk(curves, _CONTROLS[name], float(damage), signal, states, stack, loops)
    strain, stress, _ = states
    if np.abs(strain).max() >= _GREATEST_STRAIN:
        raise InputError(
            f"{name} reaches {np.abs(signal).max():g} MPa, which needs a strain of {_GREATEST_STRAIN:g} or "
            "more. No cast iron bears that. Check the unit."
        )
    closing = (loops[2, :count] - 1) % size  # the first sample is reached again at the block's end
    one, other, _ = loops[:, np.argsort(closing, kind="stable")]
    low, high = np.where(signal[one] < signal[other], [one, other], [other, one])
    return Response(strain, stress, Loops(strain[low], strain[high], stress[low], stress[high]))


def stress_response(strain: Any, material: MaterialLike, damage: float = 0.0) -> np.ndarray:
    """Find the stress at each strain of a repeating block. For first loading, see `monotonic_stress`.

    Parameters
    ----------
    strain : array (samples,)
        As a plain ratio.
    material : Material, str or path
        A card with a `[cast_iron]` table, such as "downing-gray".
    damage : float
        The damage D, as for `response`.

    Returns
    -------
    array (samples,)
        The stress in MPa.

    Examples
    --------
    >>> cp.cast_iron.stress_response([0.003, -0.001, 0.002, -0.003], "downing-gray").round(2)
    array([ 158.65, -121.25,  112.52, -271.17])
    """
    if strain is None:
        raise InputError("strain is None. Give an array of strains.")
    return response(material, strain=strain, damage=damage).stress


def _check_damage(damage: float, name: str, signal: np.ndarray) -> None:
    if not 0 <= damage <= 1:
        raise InputError(f"damage = {damage!r}: give a number from 0 to 1.")
    if damage and name != "strain":
        raise InputError("the transient response is for strain control. Give strain, or leave out damage.")
    if damage and abs(signal.max() + signal.min()) > _NEARLY_REVERSED * np.ptp(signal):
        warn(
            "the transient response holds only for a fully reversed outer loop. With a mean strain it "
            "lacks the relaxation of mean stress, and the least stress may drift the wrong way."
        )
