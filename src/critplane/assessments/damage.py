"""Counted damage, on the worst plane of each node."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..criteria.explanation import Explanation
from ..errors import InputError, warn
from ..files.schema import as_key
from ..lives.counted_plane import counted_plane
from ..lives.damage_counter import DamageCounter
from ..lives.methods import damage_method
from ..lives.plane_damage import PlaneDamage, Yielding
from ..lives.stress_life import DECADES
from ..loading.duty_cycle import TRANSITIONS
from ..material import Material
from ..notch.calibration.usage import warn_of_other_criteria
from ..options import Options
from ..result import DAMAGE_EXPONENT, DamageResult, Flag, damage_choices
from ..study.study import MaterialRegion, Study
from .assessment import Arrays, Assessment, Findings, Found, Sweep, settings_of
from .damage_evaluation import BoundedDamage, CountedDamage
from .merging import worst_at_nodes
from .tracing import traced

# Each is a damage of one repeat.
_LIKE_STRAIN, _NONE = (1e-60, 1e-30), 10.0**-DECADES


class DamageAssessment(Assessment):
    def __init__(self, options: Options, materials: dict[str, Material]) -> None:
        if options.tcd and "strain_life" in map(as_key, options.damage):
            raise InputError(
                "critical distances are calibrated on elastic stress at long lives, and strain_life starts "
                "from the stress at the notch root itself. Leave out tcd, or count by an S-N method."
            )
        if options.tcd and options.strain:
            raise InputError("critical distances hold for elastic stress. With strain, leave out tcd.")
        self._by_region: dict[str, dict[str, PlaneDamage]] = {}
        self.yielding: dict[str, list[Yielding]] = {}
        for region, material in materials.items():
            methods = [damage_method(name, material, options) for name in options.damage]
            self._by_region[region] = {method.name: method for method in methods}
            self.names = list(self._by_region[region])
            warn_of_other_criteria(material, self.names)
            if all(method.yielding for method in methods):
                self.yielding[region] = [method.yielding for method in methods if method.yielding]
        for method in methods:
            if options.screen and not method.bound:
                warn(f"{method.name} has no upper bound to screen by, so every node is searched in full.")
        self._counters: dict[tuple[str, str], DamageCounter] = {}

    def evaluations(self, study: Study, region: MaterialRegion) -> list[CountedDamage]:
        evaluations = []
        for name, method in self._by_region[region.name].items():
            kind = BoundedDamage if study.options.screen and method.bound else CountedDamage
            evaluations.append(kind(name, self._counter(study, region, name), study.options.repeats))
        return evaluations

    def complete(self, study: Study, region: MaterialRegion, found: Found, sweep: Sweep) -> None:
        for each in self.evaluations(study, region):
            if isinstance(each, BoundedDamage):
                each.count_where_needed(study, region, found[each.name], sweep)

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        for name in self.names:
            arrays = worst_at_nodes(study, found, name)
            # A node whose worst side was counted has its true damage.
            arrays["flags"][~np.isnan(arrays["normal"][:, 0])] &= ~np.uint16(Flag.SCREENED)
            findings.results[name] = self._result(study, name, arrays)
            worst = np.fmax.reduce(arrays["damage"], initial=0)
            takes_strain = next(iter(self._by_region.values()))[name].is_continuum
            if takes_strain and not study.options.strain and _LIKE_STRAIN[0] < worst < _LIKE_STRAIN[1]:
                warn(
                    "the stress is so small that it looks like strain. "
                    "If it is, say so with --strain, or strain=."
                )

    def explain(self, study: Study, name: str, node: int, stored: dict[str, Any]) -> Explanation:
        repeats = study.options.repeats
        by_region = {
            region.name: [CountedDamage(name, self._counter(study, region, name), repeats)]
            for region in study.regions
        }
        explanation, side = traced(study, by_region, name, node, stored, "damage", DAMAGE_EXPONENT)
        if side is None:
            return explanation
        counter = self._counter(study, side.region, name)
        remarks = list(explanation.remarks)
        if rules := damage_choices(counter.method.settings):
            remarks.append(f"{rules[0].upper()}{rules[1:]}.")
        return replace(explanation, remarks=remarks, counted=counted_plane(counter, side.block, repeats))

    def _counter(self, study: Study, region: MaterialRegion, name: str) -> DamageCounter:
        if (region.name, name) not in self._counters:
            method, has_static = self._by_region[region.name][name], study.static is not None
            self._counters[region.name, name] = DamageCounter.under(method, study.duty, has_static)
        return self._counters[region.name, name]

    def _result(self, study: Study, name: str, arrays: Arrays) -> DamageResult:
        repeats, duty, screen = float(study.options.repeats), study.duty, study.options.screen
        events = dict(zip(duty.names, duty.repeats.tolist(), strict=False))
        settings = settings_of(
            study,
            lambda region: self._by_region[region.name][name].settings,
            {"repeats": repeats, "events": events} | ({"screen": screen} if screen else {}),
        )
        # Rounding leaves a trace of tension on the free planes of a compressed node.
        counts = ~(arrays["damage"] < _NONE)
        damage, shares, miner_damage = arrays["damage"] * counts, {}, None
        with np.errstate(divide="ignore", over="ignore"):
            if events:
                shares = dict(zip([*events, TRANSITIONS], arrays["shares"].T * counts, strict=True))
            if "miner_damage" in arrays:
                miner_damage = repeats * arrays["miner_damage"] * counts
            return DamageResult(
                damage=repeats * damage,
                repeats_to_failure=1 / damage,
                load_factor=arrays["load_factor"],
                normal=arrays["normal"],
                flags=arrays["flags"],
                shares=shares,
                miner_damage=miner_damage,
                source=arrays.get("source"),
                method=name,
                settings=settings,
            )
