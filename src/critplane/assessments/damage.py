"""Counted damage in place of the criteria. Sets, sides, averaging and merging stay the assessor's."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import isfinite
from numbers import Real
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from .._version import __version__
from ..options import CriterionOptions
from ..errors import InputError, warn
from ..life.damage_result import DamageResult, severity
from ..life.plane_damage import DamageCounter, PlaneDamage
from ..life.stress_life import DECADES
from ..loading.duty_cycle import TRANSITIONS, DutyCycle
from ..material import as_material
from ..model import Model
from ..notch.calibration.usage import warn_of_other_criteria
from ..result import Result
from .assessor import Assessor, Materials, Scope
from .chunks import BLOCK_TENSORS, Loading, thread_count
from .evaluation import Arrays, Block
from .notches import Notches
from .plausibility import warn_of_doubts
from .sets import REST
from .zone import Zone

# Each is a damage of one repeat.
_ABSURD, _LIKE_STRAIN, _NONE = 1e6, (1e-60, 1e-30), 10.0**-DECADES


@dataclass(frozen=True)
class _Counting:
    """Stands where a criterion's Evaluation does."""

    method: PlaneDamage
    counter: DamageCounter | None = None
    repeats: float = 1.0
    criterion = SimpleNamespace(uses_surface=False, surface_notes=list)

    def __call__(self, block: Block) -> Arrays:
        assert self.counter is not None
        arrays = self.counter(block.histories)
        # The pipeline ranks nodes by this key, and takes 1 for the limit.
        return arrays | {"utilization": severity(self.repeats * arrays["damage"])}


@dataclass(frozen=True)
class _InBlocks(Loading):
    """The counters know best how many nodes a block should hold."""

    block_nodes: int = 1

    @property
    def steps(self) -> int:
        return max(1, BLOCK_TENSORS // self.block_nodes)


@dataclass(frozen=True)
class DamageAssessor(Assessor):
    repeats: float = 1.0
    duty: DutyCycle | None = None

    @classmethod
    def counting(
        cls,
        materials: Materials,
        methods: str | Iterable[str],
        *,
        miner: str | None,
        mean_stress_rule: str | None,
        strain: str | None,
        repeats: float,
        threads: int | None,
        progress: bool,
    ) -> Self:
        if not (isinstance(repeats, Real) and isfinite(repeats) and repeats > 0):
            raise InputError(f"repeats = {repeats!r}: give a number above 0, such as 1000.")
        entries = methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
        names = [name for entry in entries for name in str(entry).split(",")]
        zones = {}
        for name, given in (materials if isinstance(materials, Mapping) else {REST: materials}).items():
            material = as_material(given)
            counted = [PlaneDamage.of(method, material, miner, mean_stress_rule, strain) for method in names]
            evaluations: dict[str, Any] = {method.name: _Counting(method) for method in counted}
            warn_of_other_criteria(material, list(evaluations))
            zones[name] = Zone(material, evaluations)
        if not (zones and names):
            raise InputError("give a material and a damage method, such as EN-GJS-400-18 and tension.")
        return cls(zones, CriterionOptions(), thread_count(threads), progress, repeats=float(repeats))

    def damage_on_stress(self, loading: Loading, duty: DutyCycle) -> dict[str, DamageResult]:
        results: Any = self._under(duty, loading.static is not None).on_stress(loading)
        return results

    def damage_on_model(
        self, model: Model, duty: DutyCycle, static: Model | None, notches: Notches, scope: Scope
    ) -> dict[str, DamageResult]:
        if notches.method and any(method.strain for method in _methods(self._first)):
            raise InputError("critical distances hold for elastic stress. With strain, leave out tcd.")
        results: Any = self._under(duty, static is not None).on_model(
            model, duty.loads, static, notches, scope
        )
        return results

    def reduced(self, zone: Zone, loading: Loading) -> Loading:
        """Counting needs every row."""
        return loading

    def _under(self, duty: DutyCycle, has_static: bool) -> Self:
        zones = {}
        for name, zone in self.zones.items():
            counted: Any = {
                method.name: _Counting(method, method.under(duty, has_static), self.repeats)
                for method in _methods(zone)
            }
            zones[name] = replace(zone, criteria=counted)
        return replace(self, zones=zones, duty=duty)

    def _assess(self, zone: Zone, loading: Loading, nodes: np.ndarray | None) -> dict[str, Arrays]:
        counted: Any = zone.criteria
        block_nodes = min(each.counter.block_nodes for each in counted.values())
        return super()._assess(zone, _InBlocks(**vars(loading), block_nodes=block_nodes), nodes)

    def _results(
        self, found: Mapping[str, Mapping[str, Any]], loading: Loading, by_zone: dict[str, Any]
    ) -> dict[str, Any]:
        results = {name: self._result(name, arrays, by_zone) for name, arrays in found.items()}
        flags = next(iter(results.values())).flags
        blank = Result(utilization=np.zeros(len(flags)), flags=flags, settings={"hold": None})
        warn_of_doubts(blank, self._first.material, loading)
        for method in _methods(self._first):
            _warn_of_units(method, np.fmax.reduce(found[method.name]["damage"], initial=0))
        return results

    def _result(self, name: str, arrays: Mapping[str, Any], by_zone: dict[str, Any]) -> DamageResult:
        assert self.duty is not None
        zones = {
            key: {
                "material": zone.material.model_dump(exclude_defaults=True),
                **next(method.settings for method in _methods(zone) if method.name == name),
                **by_zone.get(key, {}),
            }
            for key, zone in self.zones.items()
        }
        events = dict(zip(self.duty.names, self.duty.repeats.tolist(), strict=False))
        settings = {"critplane_version": __version__, "repeats": self.repeats, "events": events}
        # Rounding leaves a trace of tension on the free planes of a compressed node.
        counts = ~(arrays["damage"] < _NONE)
        damage, shares = arrays["damage"] * counts, arrays["shares"].T * counts if events else ()
        with np.errstate(divide="ignore", over="ignore"):
            return DamageResult(
                damage=self.repeats * damage,
                repeats_to_failure=1 / damage,
                normal=arrays["normal"],
                flags=arrays["flags"],
                shares=dict(zip([*events, TRANSITIONS], shares, strict=True)) if events else {},
                miner_damage=self.repeats * arrays["miner_damage"] * counts
                if "miner_damage" in arrays
                else None,
                source=arrays.get("source"),
                method=name,
                settings=settings | (zones[REST] if list(zones) == [REST] else {"sets": zones}),
            )


def _methods(zone: Zone) -> list[PlaneDamage]:
    counted: Any = zone.criteria
    return [each.method for each in counted.values()]


def _warn_of_units(method: PlaneDamage, worst: float) -> None:
    if worst > _ABSURD:
        warn(
            f"the {method.name} damage of one repeat reaches {worst:.3g}, so the stress is beyond the static "
            "strength. If it is in pascals, declare that with --stress-unit Pa, or stress_unit in a job."
        )
    elif method.name == "downing" and not method.strain and _LIKE_STRAIN[0] < worst < _LIKE_STRAIN[1]:
        warn("the stress is so small that it looks like strain. If it is, say so with --strain, or strain=.")
