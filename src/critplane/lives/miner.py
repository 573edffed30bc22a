"""A card's S-N curve and mean-stress rule, as Miner's sum needs them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from critplane_kernels.counting.miner import Curve, MeanStress, damage_of_cycles, power_table

from ..errors import InputError, unknown
from ..files.schema import as_key
from ..loading.duty_cycle import DutyCycle
from ..material import MEAN_STRESS_RULES, Material, MaterialLike, as_material, called, require
from ..material.mean_stress import RULES
from ..material.sn_curve import amplitude_at
from .counting import Cycles, rainflow

MINER_RULES = ("elementary", "haibach", "original")
CORRECTIONS = (*MEAN_STRESS_RULES, "swt", "none")
_ROUNDING = 1e-9  # an amplitude at the knee does damage in every frame
_GUIDING_SLOPE = 10.0


@dataclass(frozen=True)
class MinerSum:
    curve: Curve
    rule: MeanStress
    settings: dict[str, Any]
    is_stand_in: bool = False
    """For a method that is no such sum."""

    @classmethod
    def of(cls, material: Material, loading: str, miner: str | None, mean_stress_rule: str | None) -> Self:
        """loading: "axial" or "torsion", for the curve."""
        variant = as_key("elementary" if miner is None else miner)
        correction = as_key(material.mean_stress_rule if mean_stress_rule is None else mean_stress_rule)
        if variant not in MINER_RULES:
            raise InputError(unknown("variant of Miner's rule", miner, MINER_RULES))
        if correction not in CORRECTIONS:
            raise InputError(unknown("mean-stress rule", mean_stress_rule, CORRECTIONS))
        curve = _curve(material, loading, variant)
        knee = {"knee_amplitude": curve.knee, "knee_cycles": 1 / curve.at_knee} if curve.has_knee else {}
        return cls(
            curve, _rule(material, correction), {"miner": variant, "mean_stress_rule": correction, **knee}
        )

    @classmethod
    def of_slope(cls, slope: float) -> Self:
        """Of any one size. By Smith, Watson and Topper's rule, a cycle in compression counts for nothing."""
        return cls(_tabulated(1.0, 0.0, 1.0, slope), MeanStress(0, 1, 0.0), {}, is_stand_in=True)

    @property
    def steepest_slope(self) -> float:
        """Of life against stress. Towards an asymptote it grows without end."""
        curve = self.curve
        return max(curve.slope, curve.lower_slope, 4 * curve.slope * bool(curve.asymptote))

    def amplitude_at(self, cycles: np.ndarray) -> np.ndarray:
        """The curve as this variant of Miner's rule takes it."""
        curve, lives = self.curve, cycles * self.curve.at_knee
        above = curve.asymptote + (curve.knee - curve.asymptote) * lives ** (-1 / curve.slope)
        if not curve.has_knee:
            return above
        return np.where(lives > 1, curve.knee * lives ** (-bool(curve.below_knee) / curve.lower_slope), above)

    @property
    def guide(self) -> Curve | None:
        """For a curve that spares small cycles altogether, one that does not."""
        if self.curve.below_knee if self.curve.has_knee else not self.curve.asymptote:
            return None
        return _tabulated(self.curve.knee, 0.0, self.curve.at_knee, max(self.curve.slope, _GUIDING_SLOPE))

    def of_cycles(self, amplitudes: np.ndarray, means: np.ndarray) -> np.ndarray:
        """Two arrays in the shape of `amplitudes`: each cycle's equivalent amplitude, and its damage."""
        found = np.empty((2, amplitudes.size))
        means = np.broadcast_to(means, amplitudes.shape).flatten()
        damage_of_cycles(amplitudes.ravel(), means, self.curve, self.rule, found)
        return found.reshape(2, *amplitudes.shape)


def repeating_blocks(duty: DutyCycle) -> list[tuple[float, slice]]:
    """Counts and rows whose Miner sums add up to the duty cycle's: all events once, and their repeats."""
    whole = slice(0, duty.bounds[-1])
    if len(duty.repeats) == 1:
        return [(float(duty.repeats[0]), whole)]
    events = zip(duty.repeats.tolist(), pairwise(duty.bounds), strict=True)
    return [(1.0, whole), *((repeats - 1, slice(*ends)) for repeats, ends in events if repeats > 1)]


def _curve(material: Material, loading: str, variant: str) -> Curve:
    stated, limit = getattr(material, f"{loading}_curve"), getattr(material, f"{loading}_limit")
    if stated is None:
        cure = " Its [cast_iron] table serves the method downing." if material.cast_iron else ""
        raise InputError(
            f"Miner's sum needs the S-N curve [{loading}_curve], which {called(material)} lacks. "
            f"Add it to the card.{cure}"
        )
    slope, asymptote = -1 / stated.exponent, stated.asymptote
    if variant == "elementary":
        return _tabulated(float(amplitude_at(stated, limit, 1e6)), asymptote, 1e-6, slope)
    knee = float(amplitude_at(stated, limit, stated.knee_cycles)) if stated.knee_cycles else limit
    if not knee or knee <= asymptote:
        raise InputError(
            f"the {variant} rule needs a knee, which {called(material)} lacks. "
            f"Add knee_cycles to [{loading}_curve], or a {loading}_limit above its asymptote."
        )
    knee -= _ROUNDING * (knee - asymptote)
    at_knee = float((knee - asymptote) / (amplitude_at(stated, limit, 1.0) - asymptote)) ** slope
    lower_slope = 2 * slope * knee / (knee - asymptote) - 1 if variant == "haibach" else 1.0
    powers = np.array([power_table(slope), power_table(lower_slope)])
    return Curve(knee, asymptote, at_knee, slope, at_knee * (variant == "haibach"), lower_slope, True, powers)


def _tabulated(amplitude: float, asymptote: float, damage: float, slope: float) -> Curve:
    """A curve without a knee, through one point."""
    return Curve(amplitude, asymptote, damage, slope, 0.0, 1.0, False, power_table(slope)[None])


def _rule(material: Material, name: str) -> MeanStress:
    if name not in RULES:
        return MeanStress(0 if name == "swt" else 1, 1, 0.0)
    amplitude_power, mean_power, key = RULES[name]
    (strength,) = require(material, f"the {name} mean-stress rule", key)
    return MeanStress(amplitude_power, mean_power, 1 / strength)


class SignalDamage(NamedTuple):
    """Miner's sum of one block of stress."""

    cycles: Cycles
    """The counted cycles."""
    equivalent_amplitude: np.ndarray
    """(cycles,) the fully reversed amplitude of the same life, in MPa."""
    cycle_damage: np.ndarray
    """(cycles,) the damage of each."""
    damage: float
    """Of one block."""
    repeats_to_failure: float
    """The life, in blocks."""
    settings: dict[str, Any]
    """The rules and constants behind the numbers."""


def signal_damage(
    stress: Any, material: MaterialLike, *, miner: str | None = None, mean_stress_rule: str | None = None
) -> SignalDamage:
    """Find Miner's sum of a repeating block of uniaxial stress, cycle by cycle.

    Parameters
    ----------
    stress : array (samples,)
        In MPa.
    material : Material, str or path
        A card with an `axial_curve`.
    miner, mean_stress_rule : str
        As for `damage`.

    Returns
    -------
    SignalDamage
        The damage of each cycle and of the block, and the life.

    Examples
    --------
    >>> round(cp.life.signal_damage([173, -173], "EN-GJS-400-18").repeats_to_failure)
    2000000
    """
    summed = MinerSum.of(as_material(material), "axial", miner, mean_stress_rule)
    cycles = rainflow(stress, repeating=True)
    amplitudes, damages = summed.of_cycles(cycles.range / 2, cycles.mean)
    total = float(damages.sum())
    return SignalDamage(cycles, amplitudes, damages, total, 1 / total if total else np.inf, summed.settings)
