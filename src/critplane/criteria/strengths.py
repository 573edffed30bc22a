"""The strengths that a criterion is calibrated on: the fatigue limits, or those at given lives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any, TypeAlias

import numpy as np

from ..errors import InputError, note, warn
from ..material import Material, called, require
from ..material.mean_stress import pulsating_limit, stated_pulsating_limit
from ..material.sn_curve import amplitude_at

Value: TypeAlias = Any
"""A number, or an array with one for each node."""

ANY_RATIO = (0.0, inf)


@dataclass(frozen=True)
class Strengths:
    """Each is an amplitude, and raises InputError if the card cannot give it."""

    material: Material
    purpose: str
    cycles: np.ndarray | None = None
    ratios: tuple[float, float] = ANY_RATIO
    """At a life where torsion / axial leaves this range, the higher strength is lowered to meet it."""
    scale: Value = None
    """Multiplies the fatigue limits and the S-N curves. Static strengths stay."""
    curves: Mapping[str, Callable[[np.ndarray], np.ndarray]] | None = None
    """The amplitudes at given lives, for "axial" and "torsion", in place of the card's curves."""

    @cached_property
    def axial(self) -> Value:
        if self.cycles is None or self.ratios[0] == 0:
            return self._stated("axial")
        return np.minimum(self._stated("axial"), self._stated("torsion") / self.ratios[0])

    @cached_property
    def torsion(self) -> Value:
        if self.cycles is None or self.ratios[1] == inf:
            return self._stated("torsion")
        return np.minimum(self._stated("torsion"), self._stated("axial") * self.ratios[1])

    @property
    def lowered(self) -> Value:
        if self.ratios == ANY_RATIO:
            return False
        return (self.axial < self._stated("axial")) | (self.torsion < self._stated("torsion"))

    @property
    def ultimate(self) -> float:
        return require(self.material, self.purpose, "ultimate_strength")[0]

    @cached_property
    def pulsating_axial(self) -> Value:
        stated = stated_pulsating_limit(self.material)
        if stated and self.cycles is None:
            return self._scaled(stated)
        estimate, source = pulsating_limit(self.material, self.axial, self.purpose)
        if stated:
            at_limit = self._scaled(self._at_limit.axial)
            return estimate * self._scaled(stated) / pulsating_limit(self.material, at_limit, self.purpose)[0]
        return self._estimated("pulsating_axial_limit", estimate, source)

    @cached_property
    def pulsating_torsion(self) -> Value:
        if stated := self.material.pulsating_torsion_limit:
            return self.like_torsion(stated)
        estimate = 2 * self.torsion / (self.axial / self.pulsating_axial + 1)
        return self._estimated("pulsating_torsion_limit", estimate, "Liu and Zenner's relation")

    def like_torsion(self, limit: float) -> Value:
        """A limit that changes with life in proportion to the torsional strength."""
        return limit * (self.torsion / self._at_limit.torsion)

    @property
    def _at_limit(self) -> "Strengths":
        return Strengths(self.material, self.purpose)

    def _stated(self, loading: str) -> Value:
        if self.cycles is None:
            return self._scaled(require(self.material, self.purpose, f"{loading}_limit")[0])
        if self.curves:
            return self.curves[loading](self.cycles)
        if (curve := getattr(self.material, f"{loading}_curve")) is None:
            raise InputError(
                f"a life by {self.purpose} needs the S-N curve [{loading}_curve], which "
                f"{called(self.material)} lacks. Add it to the card."
            )
        return self._scaled(amplitude_at(curve, getattr(self.material, f"{loading}_limit"), self.cycles))

    def _scaled(self, limit: Value) -> Value:
        return limit if self.scale is None else limit * self.scale

    def _estimated(self, key: str, value: Value, source: str) -> Value:
        if self.cycles is None and self.scale is None:
            tell = note if self.material.group else warn  # a card with a group asks for its estimates
            tell(
                f"{self.purpose} needs {key}, which {called(self.material)} lacks. "
                f"It is estimated as {value:.4g} by {source}."
            )
        return value
