"""The equations of one calibration, and their solution for one set of strengths or for many."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ...criteria.strengths import Value
from ...errors import InputError, located
from ...material import Material
from ..bisector_stress import reach_of
from .constants import RULES, Trial, principal_stress
from .formulas import crack_distance
from .roots import roots
from .specimen import Specimen

DISTANCE_KEYS = {"axial": "critical_distance", "torsion": "critical_distance_torsion"}


class Search(NamedTuple):
    """The equation for one distance, with its roots."""

    loading: str
    trial: Callable[[np.ndarray], Trial]
    longest: float
    distances: np.ndarray
    """(draws, most roots)."""
    is_root: np.ndarray
    is_valid: np.ndarray
    """Whether it is a root at which the constants exist."""


class Solution(NamedTuple):
    values: dict[str, np.ndarray]
    """(draws, 1) by the keys of a card. NaN where there is no root."""
    searches: list[Search]


@dataclass(frozen=True)
class Problem:
    axial: tuple[Specimen, ...]
    torsion: tuple[Specimen, ...]
    method: str
    criterion: str | None
    material: Material
    """For the static properties that a criterion needs."""

    def __post_init__(self) -> None:
        reach_of(self.method)
        if self.criterion not in (None, *RULES):
            raise InputError(
                f"there is no calibration for {self.criterion!r}. Choose from: {', '.join(RULES)}. "
                "For the other criteria, leave it out: they derive their constants from the two limits."
            )
        for loading in DISTANCE_KEYS:
            if self._equations(loading) > 2:
                raise InputError(
                    f"{self._equations(loading)} {loading} results are given for two unknowns. Keep two: "
                    "two notches, or the plain limit with one notch or with a threshold."
                )
        if self.criterion and any(specimen.threshold_range is not None for specimen in self.specimens):
            raise InputError("a threshold gives no criterion's constants. Give a notch, or no criterion.")
        if self.criterion and (len(self.axial) < 2 or not self.torsion):
            raise InputError(
                f"{self.criterion} needs two axial specimens, and one in torsion (3p) or two (4p). "
                "Add those missing."
            )
        if self._equations("axial") == 1 or max(map(self._equations, DISTANCE_KEYS)) < 2:
            raise InputError(
                "a critical distance needs two results under the same loading: two notches, or the plain "
                "limit with one notch or with a threshold. Add those missing."
            )

    @property
    def specimens(self) -> tuple[Specimen, ...]:
        return *self.axial, *self.torsion

    def under(self, loading: str) -> list[Specimen]:
        """The sharper first."""
        return sorted(getattr(self, loading), key=lambda specimen: -specimen.kt)

    def changed(self, change: Callable[[Specimen], Specimen]) -> Self:
        return replace(self, axial=tuple(map(change, self.axial)), torsion=tuple(map(change, self.torsion)))

    def solve(self) -> Solution:
        """Torsion comes first: two states of pure shear are equally severe by any criterion."""
        values: dict[str, np.ndarray] = {}
        searches: list[Search] = []
        for loading in ("torsion", "axial"):
            if self._equations(loading) < 2:
                continue
            first = self.under(loading)[0]
            if first.threshold_range is None:
                searches.append(search := self._search(loading, values.get("torsion_limit")))
                shortest = search.is_valid.argmax(axis=1, keepdims=True)
                distance = np.take_along_axis(search.distances, shortest, axis=1)
                found = {DISTANCE_KEYS[loading]: distance, **search.trial(distance).constants}
                gap = np.where(search.is_valid.any(axis=1, keepdims=True), 0, np.nan)
            else:
                distance, gap = crack_distance(first.strength, first.threshold_range), np.zeros((1, 1))
                found = {DISTANCE_KEYS[loading]: distance, f"{loading}_limit": first.strength}
                if loading == "axial" and self._equations("torsion") == 1:
                    found["torsion_limit"] = self._shear_at(distance)
            if loading == "axial" and self.criterion:
                values.pop("torsion_limit", None)  # it gives way to the criterion's constants
            values = {key: value + gap for key, value in found.items()} | values
        return Solution(values, searches)

    def _equations(self, loading: str) -> int:
        return sum(1 + (specimen.threshold_range is not None) for specimen in getattr(self, loading))

    def _shear_at(self, distance: Value) -> Value:
        """In the one torsion specimen. Beyond its path, a draw is NaN and a single value is an error."""
        (specimen,) = self.torsion
        is_within = (distance <= specimen.longest_distance(self.method)) | (np.ndim(distance) == 0)
        with located(specimen.name):
            shear = specimen.stress(
                np.where(is_within, distance, specimen.longest_distance(self.method)), self.method
            )
        return np.where(is_within, shear, np.nan)

    def _search(self, loading: str, shear: Value) -> Search:
        """`shear` is the strength in pure shear, if torsion has a distance of its own."""
        (sharp, blunt), method = self.under(loading), self.method
        sharing = self.torsion if loading == "axial" and shear is None else ()
        rule = RULES[self.criterion] if self.criterion else principal_stress

        def trial(distance: np.ndarray) -> Trial:
            if loading == "torsion":
                limit = blunt.stress(distance, method)
                return Trial({"torsion_limit": limit}, sharp.stress(distance, method) / limit - 1, {})
            twist = sharing[0].stress(distance, method) if sharing else shear
            return rule(sharp.circle(distance, method), blunt.circle(distance, method), twist, self.material)

        longest = min(specimen.longest_distance(method) for specimen in (sharp, blunt, *sharing))
        distances, is_root = roots(lambda distance: trial(distance).miss, longest)
        is_valid = is_root.copy()
        for holds in trial(distances).faults.values():
            is_valid &= ~holds
        return Search(loading, trial, longest, distances, is_root, is_valid)
