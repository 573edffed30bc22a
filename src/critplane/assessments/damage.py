"""Counted damage, on the worst plane of each node."""

import numpy as np

from ..errors import InputError, warn
from ..lives.methods import damage_method
from ..lives.plane_damage import PlaneDamage
from ..lives.stress_life import DECADES
from ..loading.duty_cycle import TRANSITIONS
from ..material import Material
from ..notch.calibration.usage import warn_of_other_criteria
from ..options import Options
from ..result import DamageResult, Flag
from ..study.study import MaterialRegion, Study
from .assessment import Arrays, Assessment, Findings, Found, Sweep, settings_of
from .damage_evaluation import BoundedDamage, CountedDamage
from .merging import worst_at_nodes

# Each is a damage of one repeat.
_LIKE_STRAIN, _NONE = (1e-60, 1e-30), 10.0**-DECADES


class DamageAssessment(Assessment):
    def __init__(self, options: Options, materials: dict[str, Material]) -> None:
        if options.tcd and options.strain:
            raise InputError("critical distances hold for elastic stress. With strain, leave out tcd.")
        self._by_region: dict[str, dict[str, PlaneDamage]] = {}
        for region, material in materials.items():
            methods = [damage_method(name, material, options) for name in options.damage]
            self._by_region[region] = {method.name: method for method in methods}
            self.names = list(self._by_region[region])
            warn_of_other_criteria(material, self.names)
        self.models_yielding = all(method.models_yielding for method in methods)
        for method in methods:
            if options.screen and not method.summed:
                warn(f"{method.name} has no upper bound to screen by, so every node is searched in full.")
        self._bounded: list[BoundedDamage] = []

    def evaluations(self, study: Study, region: MaterialRegion) -> list[CountedDamage]:
        evaluations = []
        for name, method in self._by_region[region.name].items():
            kind = BoundedDamage if study.options.screen and method.summed else CountedDamage
            counter = method.under(study.duty, study.static is not None)
            evaluations.append(kind(name, counter, study.options.repeats))
        self._bounded = [each for each in evaluations if isinstance(each, BoundedDamage)]
        return evaluations

    def complete(self, study: Study, region: MaterialRegion, found: Found, sweep: Sweep) -> None:
        for bounded in self._bounded:
            bounded.count_where_needed(study, region, found[bounded.name], sweep)

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        for name in self.names:
            arrays = worst_at_nodes(study, found, name)
            # A node whose worst side was counted has its true damage.
            arrays["flags"][~np.isnan(arrays["normal"][:, 0])] &= ~np.uint16(Flag.SCREENED)
            findings.results[name] = self._result(study, name, arrays)
            worst = np.fmax.reduce(arrays["damage"], initial=0)
            takes_strain = next(iter(self._by_region.values()))[name].models_yielding
            if takes_strain and not study.options.strain and _LIKE_STRAIN[0] < worst < _LIKE_STRAIN[1]:
                warn(
                    "the stress is so small that it looks like strain. "
                    "If it is, say so with --strain, or strain=."
                )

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
                normal=arrays["normal"],
                flags=arrays["flags"],
                shares=shares,
                miner_damage=miner_damage,
                source=arrays.get("source"),
                method=name,
                settings=settings,
            )
