"""Counted damage, on the worst plane of each node."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError, warn
from ..lives.plane_damage import DamageCounter, PlaneDamage
from ..lives.stress_life import DECADES
from ..loading.duty_cycle import TRANSITIONS
from ..material import Material
from ..model import Block
from ..notch.calibration.usage import warn_of_other_criteria
from ..options import Options
from ..result import DAMAGE_EXPONENT, DamageResult
from ..study.study import MaterialRegion, Study
from .assessment import Arrays, Assessment, Evaluation, Findings, Found, settings_of
from .merging import worst_at_nodes

# Each is a damage of one repeat.
_LIKE_STRAIN, _NONE = (1e-60, 1e-30), 10.0**-DECADES


@dataclass
class CountedDamage(Evaluation):
    name: str
    counter: DamageCounter
    repeats: float

    def __post_init__(self) -> None:
        self.negligible_share, self.block_nodes = None, self.counter.block_nodes

    def __call__(self, block: Block) -> Arrays:
        arrays = self.counter(block.histories)
        return arrays | {"severity": (self.repeats * arrays["damage"]) ** (1 / DAMAGE_EXPONENT)}


class DamageAssessment(Assessment):
    def __init__(self, options: Options, materials: dict[str, Material]) -> None:
        if options.tcd and options.strain:
            raise InputError("critical distances hold for elastic stress. With strain, leave out tcd.")
        self._by_region: dict[str, dict[str, PlaneDamage]] = {}
        for region, material in materials.items():
            choices = options.miner, options.mean_stress_rule, options.strain
            methods = [PlaneDamage.of(name, material, *choices) for name in options.damage]
            self._by_region[region] = {method.name: method for method in methods}
            self.names = list(self._by_region[region])
            warn_of_other_criteria(material, self.names)

    def evaluations(self, study: Study, region: MaterialRegion) -> list[CountedDamage]:
        return [
            CountedDamage(name, method.under(study.duty, study.static is not None), study.options.repeats)
            for name, method in self._by_region[region.name].items()
        ]

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        for name in self.names:
            arrays = worst_at_nodes(study, found, name)
            findings.results[name] = self._result(study, name, arrays)
            worst = np.fmax.reduce(arrays["damage"], initial=0)
            if name == "downing" and not study.options.strain and _LIKE_STRAIN[0] < worst < _LIKE_STRAIN[1]:
                warn(
                    "the stress is so small that it looks like strain. "
                    "If it is, say so with --strain, or strain=."
                )

    def _result(self, study: Study, name: str, arrays: Arrays) -> DamageResult:
        repeats, duty = float(study.options.repeats), study.duty
        events = dict(zip(duty.names, duty.repeats.tolist(), strict=False))
        settings = settings_of(
            study,
            lambda region: self._by_region[region.name][name].settings,
            {"repeats": repeats, "events": events},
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
